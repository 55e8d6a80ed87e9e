package org.dualcable.benchmarks.speed;

import java.nio.file.Path;
import org.dualcable.formats.model.ModelFile;
import org.dualcable.solver.Backend;
import org.dualcable.solver.Reading;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Simulation;

/** A model file's last sweep and first probe, compiled once and run again and again. */
final class Workload {
  private final Simulation simulation;
  private final Reading probe;
  private final int samples;

  Workload(Path file, boolean sensitivities, Backend backend) {
    var sweeps = ModelFile.read(file).sweeps();
    ModelFile.Sweep sweep = sweeps.get(sweeps.size() - 1);
    RunSettings settings = sweep.settings().withBackend(backend);
    simulation =
        Simulation.start(sweep.model(), sensitivities ? settings : settings.withoutSensitivities());
    probe = simulation.probe(sweep.model().probes().keySet().iterator().next());
    samples = (int) Math.round(settings.duration() / settings.sampleInterval()) + 1;
  }

  Simulation simulation() {
    return simulation;
  }

  /** A whole run: the probe's samples, and then a row for each parameter. */
  double[][] trace() {
    double[][] rows = new double[1 + simulation.parameters().size()][samples];
    simulation.restart();
    for (int sample = 0; sample < samples; sample++) {
      advanceTo(sample);
      rows[0][sample] = probe.value();
      for (int row = 1; row < rows.length; row++) {
        rows[row][sample] = probe.sensitivity(row - 1);
      }
    }
    return rows;
  }

  /** A whole run: the gradient of the probe's mean square. */
  double[] gradient() {
    double[] gradient = new double[simulation.parameters().size()];
    simulation.restart();
    for (int sample = 0; sample < samples; sample++) {
      advanceTo(sample);
      for (int p = 0; p < gradient.length; p++) {
        gradient[p] += 2 * probe.value() * probe.sensitivity(p) / samples;
      }
    }
    return gradient;
  }

  private void advanceTo(int sample) {
    simulation.advanceTo(sample * simulation.settings().sampleInterval());
  }
}
