package org.dualcable.demos;

import static org.dualcable.demos.HomeostaticCell.soma;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.dualcable.formats.figure.Chart;
import org.dualcable.solver.Model;
import org.dualcable.solver.Probe;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Spike;
import org.dualcable.solver.Traces;
import org.dualcable.tuning.homeostasis.Homeostasis;
import org.dualcable.tuning.homeostasis.HomeostaticSimulation;

/** What the experiments on {@link HomeostaticCell}s share. Times here are in seconds. */
final class Firing {
  static final Demo.Setting TARGET = new Demo.Setting("target", "Hz", 3, 0.01, 1000);
  static final Demo.Setting LEARNING_RATE =
      new Demo.Setting("learning_rate", "", HomeostaticCell.LEARNING_RATE, 0, 1e6);

  private static final int SAMPLES = 2000;
  private static final int BINS = 40;

  private final Traces traces;
  private final double duration;

  Firing(Traces traces, double duration) {
    this.traces = traces;
    this.duration = duration;
  }

  static Demo.Setting duration(double full, double quick) {
    return new Demo.Setting("seconds", "", full, quick, 1, 1e6);
  }

  static Homeostasis rule(DemoRun run) {
    return HomeostaticCell.rule(run.value("target")).withLearningRate(run.value("learning_rate"));
  }

  /** Starts the model with probes of each cell's estimated rate and its three factors. */
  static HomeostaticSimulation start(DemoRun run, Model.Builder model, List<Homeostasis> rules) {
    for (String cell : model.build().cells().keySet()) {
      model.probe(cell + ".f", new Probe(soma(cell), "firing_rate.f"));
      for (String factor : HomeostaticCell.FACTORS) {
        model.probe(cell + "." + factor, new Probe(soma(cell), factor));
      }
    }
    double duration = run.value("seconds") * 1000;
    RunSettings settings =
        run.settings(duration, HomeostaticCell.DT).withSampleInterval(duration / SAMPLES);
    return HomeostaticSimulation.start(model.build(), settings, rules);
  }

  static Firing run(DemoRun run, HomeostaticSimulation tuning) {
    Traces traces = run.simulate(tuning.simulation(), 0, 1);
    return new Firing(run.keep(tuning.simulation().model(), traces), run.value("seconds"));
  }

  /** Takes an action once, when this fraction of the run has passed. */
  static void at(double fraction, HomeostaticSimulation tuning, Runnable action) {
    RunSettings settings = tuning.simulation().settings();
    long step = Math.round(fraction * settings.duration() / settings.dt());
    tuning
        .simulation()
        .every(
            step,
            () -> {
              if (tuning.simulation().steps() == step) {
                action.run();
              }
            });
  }

  /** The cells' mean rate in Hz, from spikes counted between two fractions of the run. */
  double counted(List<String> cells, double from, double to) {
    long spikes =
        traces.spikes().stream()
            .filter(spike -> cells.contains(spike.cell()))
            .mapToDouble(Spike::time)
            .filter(time -> time > from * duration * 1000 && time <= to * duration * 1000)
            .count();
    return spikes / ((to - from) * duration * cells.size());
  }

  double secondHalf(String cell) {
    return counted(List.of(cell), 0.5, 1);
  }

  /** Adds the cells' counted rate over time to a chart from {@link #rateChart}. */
  void plotCounted(Chart chart, String label, List<String> cells) {
    double[] middles = IntStream.range(0, BINS).mapToDouble(i -> (i + 0.5) / BINS).toArray();
    chart.line(
        label,
        Arrays.stream(middles).map(middle -> middle * duration).toArray(),
        Arrays.stream(middles).map(m -> counted(cells, m - 0.5 / BINS, m + 0.5 / BINS)).toArray());
  }

  void plotProbe(Chart chart, String label, String probe) {
    double[] seconds = Arrays.stream(traces.times()).map(time -> time / 1000).toArray();
    chart.line(label, seconds, traces.values(probe));
  }

  static Chart rateChart(DemoRun run, String title) {
    return run.chart(title, "time (s)", "counted rate (Hz)");
  }

  double last(String probe) {
    double[] values = traces.values(probe);
    return values[values.length - 1];
  }
}
