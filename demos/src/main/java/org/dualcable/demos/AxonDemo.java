package org.dualcable.demos;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.dualcable.formats.figure.Chart;
import org.dualcable.solver.Cell;
import org.dualcable.solver.Model;
import org.dualcable.solver.Place;
import org.dualcable.solver.Probe;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Section;
import org.dualcable.solver.Setup;
import org.dualcable.solver.Simulator;
import org.dualcable.solver.Stimuli;
import org.dualcable.solver.Traces;

/** A spike runs down an axon, with every state's sensitivity to the stimulus. */
final class AxonDemo implements Demo {
  private static final int COMPARTMENTS = 11;

  /** In µm. */
  private static final double LENGTH = 1100;

  private static final List<String> STATES = List.of("v", "m", "h", "n");

  @Override
  public String name() {
    return "axon";
  }

  @Override
  public String summary() {
    return "A spike in an 11-compartment axon, and every state's sensitivity to the stimulus";
  }

  @Override
  public List<Setting> settings() {
    return List.of(new Setting("w", "nA", 0.3, 0.001, 10));
  }

  @Override
  public void run(DemoRun run) {
    Model model = model(run.value("w"));
    RunSettings settings = run.settings(20, run.quick() ? 0.025 : 0.005).withSampleInterval(0.025);
    Traces traces = run.keep(model, Simulator.run(model, settings));

    double step = 1e-5 * run.value("w");
    Traces above = Simulator.run(model(run.value("w") + step), settings.withoutSensitivities());
    Traces below = Simulator.run(model(run.value("w") - step), settings.withoutSensitivities());
    for (String state : STATES) {
      String unit = state.equals("v") ? "mV" : "fraction";
      Chart values = run.chart(state + " in each compartment", "time (ms)", unit);
      Chart slopes = run.chart("d" + state + "/dw in each compartment", "time (ms)", unit + "/nA");
      double largest = 0;
      double gap = 0;
      for (int i = 0; i < COMPARTMENTS; i++) {
        double[] slope = traces.sensitivities(state + i, "w");
        double[] up = above.values(state + i);
        double[] down = below.values(state + i);
        values.line(Integer.toString(i), traces.times(), traces.values(state + i));
        slopes.line(Integer.toString(i), traces.times(), slope);
        for (int t = 0; t < slope.length; t++) {
          largest = Math.max(largest, Math.abs(slope[t]));
          gap = Math.max(gap, Math.abs(slope[t] - (up[t] - down[t]) / (2 * step)));
        }
      }
      run.measure(
          "largest_sensitivity." + state,
          "largest sensitivity of " + state + " to the pulse",
          largest,
          state.equals("v") ? "mV/nA" : "1/nA");
      run.measure(
          "error_against_differences." + state,
          "its largest gap to central differences, over that peak",
          gap / largest,
          "");
    }
    double[] tip = traces.values("v" + (COMPARTMENTS - 1));
    run.measure(
        "tip_peak_mv",
        "peak of the spike at the tip",
        Arrays.stream(tip).max().orElseThrow(),
        "mV");
    run.measure("tip_peak_ms", "time of that peak", traces.times()[highest(tip)], "ms");
  }

  private static int highest(double[] values) {
    return IntStream.range(0, values.length).reduce(0, (a, b) -> values[b] > values[a] ? b : a);
  }

  private static Model model(double amplitude) {
    Cell axon =
        Cell.of(Section.of("axon", LENGTH, 1).withCompartments(COMPARTMENTS))
            .withRa(Quantity.of(100))
            .paint(Cell.ALL, Setup.of("hh"));
    Model.Builder model =
        Model.builder()
            .parameter("w", amplitude)
            .cell(axon)
            .place(compartment(0), Stimuli.step(2, 0.5, Quantity.named("w")));
    for (String state : STATES) {
      for (int i = 0; i < COMPARTMENTS; i++) {
        model.probe(state + i, new Probe(compartment(i), state.equals("v") ? "v" : "hh." + state));
      }
    }
    return model.build();
  }

  private static Place compartment(int index) {
    return new Place("", "axon", (index + 0.5) / COMPARTMENTS);
  }
}
