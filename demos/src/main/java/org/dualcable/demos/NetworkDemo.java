package org.dualcable.demos;

import static org.dualcable.demos.HomeostaticCell.soma;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.dualcable.formats.figure.Chart;
import org.dualcable.solver.Model;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.Setup;
import org.dualcable.solver.SpikeSource;

/** Ten cells excite each other, and each tunes itself with no gradient through spikes. */
final class NetworkDemo implements Demo {
  private static final List<String> CELLS = HomeostaticCell.names("cell", 10);
  private static final int INPUTS = 3;

  @Override
  public String name() {
    return "network";
  }

  @Override
  public String summary() {
    return "Ten cells with three random inputs each all tune themselves to one rate";
  }

  @Override
  public List<Setting> settings() {
    return List.of(Firing.TARGET, Firing.LEARNING_RATE, Firing.duration(1000, 240));
  }

  @Override
  public void run(DemoRun run) {
    Model.Builder model = HomeostaticCell.model(CELLS);
    Random random = new Random(run.seed());
    for (String cell : CELLS) {
      List<String> others = new ArrayList<>(CELLS);
      others.remove(cell);
      Collections.shuffle(others, random);
      for (String source : others.subList(0, INPUTS)) {
        model.synapse(
            new SpikeSource.Threshold(soma(source), Quantity.of(-10)),
            soma(cell),
            Setup.of("expsyn").with("tau", 2),
            Quantity.of(random.nextDouble(0.02, 0.1) * HomeostaticCell.PER_AREA),
            Quantity.of(10));
      }
    }
    Firing firing = Firing.run(run, Firing.start(run, model, List.of(Firing.rule(run))));

    Chart rates = Firing.rateChart(run, "Firing rates").horizontal("target", run.value("target"));
    Chart sodium = run.chart("Each cell's factor on gNa", "time (s)", "factor");
    for (String cell : CELLS) {
      firing.plotCounted(rates, cell, List.of(cell));
      firing.plotProbe(sodium, cell, cell + ".gna");
      run.measure(
          "rate_hz." + cell,
          "counted rate of " + cell + " in the second half",
          firing.secondHalf(cell),
          "Hz");
    }
  }
}
