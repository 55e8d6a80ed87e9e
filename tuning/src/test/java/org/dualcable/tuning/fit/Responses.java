package org.dualcable.tuning.fit;

import java.util.Map;
import org.dualcable.ad.Dual;
import org.dualcable.solver.Model;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Simulation;
import org.dualcable.tuning.fit.internal.features.FeatureLibrary;
import org.dualcable.tuning.fit.internal.features.Measurement;
import org.dualcable.tuning.fit.internal.features.Response;
import org.dualcable.tuning.fit.internal.features.TraceRecorder;

/** Runs a model of {@link Synthetic} again and again, for its features. */
final class Responses {
  private final Model model;
  private final Simulation simulation;
  private final double start;
  private final double end;

  /** The times are those of the model's step. */
  Responses(Model model, RunSettings settings, double start, double end) {
    this.model = model;
    this.start = start;
    this.end = end;
    simulation = Simulation.start(model, settings);
  }

  static Measurement measure(String feature, Response response) {
    return FeatureLibrary.named(feature).measure(response);
  }

  /** At the model's own values, but for some. */
  Response at(Map<String, Double> changes) {
    model.parameters().forEach(simulation::set);
    model.constants().forEach(simulation::set);
    changes.forEach(simulation::set);
    simulation.restart();
    Dual zero = Dual.zero(simulation.parameters().size());
    TraceRecorder recorder = new TraceRecorder(simulation, simulation.probe("v"), zero);
    double duration = simulation.settings().duration();
    recorder.record();
    while (simulation.time() < duration - 1e-9) {
      simulation.step();
      recorder.record();
    }
    return new Response(recorder.trace(duration), start, end, -20, simulation.value("amplitude"));
  }
}
