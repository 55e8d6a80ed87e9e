package org.dualcable.demos;

import java.util.List;
import org.dualcable.formats.figure.Chart;

/** One cell tunes itself to a firing rate. */
final class HomeostasisDemo implements Demo {
  private static final String CELL = "cell";

  @Override
  public String name() {
    return "homeostasis";
  }

  @Override
  public String summary() {
    return "A Hodgkin-Huxley cell under noise tunes itself to a firing rate";
  }

  @Override
  public List<Setting> settings() {
    return List.of(Firing.TARGET, Firing.LEARNING_RATE, Firing.duration(2000, 200));
  }

  @Override
  public void run(DemoRun run) {
    Firing firing =
        Firing.run(
            run,
            Firing.start(run, HomeostaticCell.model(List.of(CELL)), List.of(Firing.rule(run))));
    run.measure("target_hz", "target rate", run.value("target"), "Hz");
    run.measure("rate_hz", "counted rate in the second half", firing.secondHalf(CELL), "Hz");
    run.measure(
        "relative_error",
        "its relative error",
        firing.secondHalf(CELL) / run.value("target") - 1,
        "");

    Chart rate = run.chart("Firing rate", "time (s)", "rate (Hz)");
    firing.plotProbe(rate, "the cell's estimate", CELL + ".f");
    firing.plotCounted(rate, "counted spikes", List.of(CELL));
    rate.horizontal("target", run.value("target"));
    Chart factors = run.chart("Tuned factors", "time (s)", "factor");
    for (String factor : HomeostaticCell.FACTORS) {
      firing.plotProbe(factors, factor, CELL + "." + factor);
      run.measure(
          "final_factors." + factor,
          "final factor on " + HomeostaticCell.describe(factor),
          firing.last(CELL + "." + factor),
          "");
    }
  }
}
