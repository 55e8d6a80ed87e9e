package org.dualcable.demos;

import static org.dualcable.solver.Quantity.named;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.dualcable.solver.Cell;
import org.dualcable.solver.Model;
import org.dualcable.solver.Morphology;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Setup;
import org.dualcable.solver.Simulation;
import org.dualcable.solver.Traces;
import org.dualcable.tuning.homeostasis.Homeostasis;
import org.dualcable.tuning.homeostasis.HomeostaticSimulation;

/** A synapse's weight follows a homeostatic rule while its input is paired with a pulse. */
final class StdpDemo implements Demo {
  private static final double[] FORGETTING = {0.001, 0.1, 1};

  /** In ms. Learning rates grow by 1 + λ times this, to make up for what is forgotten. */
  private static final double MEMORY = 1000;

  /** {@code from} and {@code to} are its part of the demo's work. */
  private record Experiment(
      String name, String title, Model model, double duration, double from, double to) {}

  @Override
  public String name() {
    return "stdp";
  }

  @Override
  public String summary() {
    return "Weight change against input timing, as a by-product of holding a rate or calcium";
  }

  @Override
  public boolean takesMorphology() {
    return true;
  }

  @Override
  public void run(DemoRun run) {
    hodgkinHuxley(run);
    olive(run);
  }

  private static void hodgkinHuxley(DemoRun run) {
    Cell cell =
        HomeostaticCell.BARE
            .paint(Cell.ALL, Setup.of("hh"))
            .paint(Cell.ALL, Setup.of("firing_rate").with("tau", MEMORY));
    // The weight is in mS/cm², and the pulse 10 µA/cm².
    double unit = HomeostaticCell.PER_AREA;
    int pairs = run.quick() ? 20 : 100;
    Pairing pairing =
        new Pairing(cell, "soma", "soma", named("w").mul(unit), 10 * unit, 1, 100, pairs);
    int[] delays = run.quick() ? delays(-11, 19, 2) : delays(-20, 43, 1);
    Model model = pairing.model(Model.builder().parameter("w", 0.01), delays);
    sweep(
        run,
        new Experiment("hh", "Hodgkin-Huxley, towards 10 Hz", model, pairing.duration(), 0, 0.2),
        Homeostasis.towards("firing_rate.f", 10),
        1e-9,
        delays);
  }

  private static void olive(DemoRun run) {
    Morphology shape = run.morphology().orElseGet(OliveCell::morphology);
    Cell cell = OliveCell.cell(shape);
    String soma = OliveCell.soma(shape, "").section();
    String dendrite = OliveCell.dendrite(shape);
    int pairs = run.quick() ? 2 : 10;
    Pairing pairing = new Pairing(cell, soma, dendrite, named("w").mul(1e-3), 0.3, 5, 1000, pairs);
    int[] delays = run.quick() ? delays(-100, 250, 50) : delays(-150, 320, 10);
    Model model = pairing.model(OliveCell.parameters().parameter("w", 0.1), delays);
    sweep(
        run,
        new Experiment(
            "olive", "Olive cell, towards a calcium of 3", model, pairing.duration(), 0.2, 1),
        Homeostasis.towards("cai", 3).measuredIn("dend"),
        1e-9,
        delays);
  }

  private static void sweep(
      DemoRun run, Experiment experiment, Homeostasis goal, double learningRate, int[] delays) {
    RunSettings settings =
        run.settings(experiment.duration, 0.025).withSampleInterval(100).withoutSensitivities();
    double done = experiment.from;
    double share = (experiment.to - done) / FORGETTING.length;
    for (double forgetting : FORGETTING) {
      Homeostasis rule =
          goal.tuning("w", 0, Double.POSITIVE_INFINITY)
              .withForgetting(forgetting)
              .withLearningRate(learningRate * (1 + forgetting * MEMORY));
      Simulation simulation =
          HomeostaticSimulation.start(experiment.model, settings, List.of(rule)).simulation();
      Traces traces = run.keep(simulation.model(), run.simulate(simulation, done, done + share));
      done += share;
      double[] changes =
          Arrays.stream(delays)
              .mapToObj(delay -> traces.values(Pairing.name(delay)))
              .mapToDouble(w -> 100 * (w[w.length - 1] / w[0] - 1))
              .toArray();
      double[] xs = Arrays.stream(delays).asDoubleStream().toArray();
      run.chart(
              experiment.title + ", λ = " + forgetting,
              "pulse after input (ms)",
              "weight change (%)")
          .horizontal("", 0)
          .line("", xs, changes)
          .points("", xs, changes);
      String key = experiment.name + ".lambda_" + Double.toString(forgetting).replace('.', '_');
      for (int sign : new int[] {1, -1}) {
        int best =
            IntStream.range(0, delays.length)
                .reduce(0, (a, b) -> sign * changes[b] > sign * changes[a] ? b : a);
        String end = sign > 0 ? "highest" : "lowest";
        String words =
            "%s, λ = %s/ms: %s change of weight".formatted(experiment.title, forgetting, end);
        run.measure(key + "." + end + "_percent", words, changes[best], "%");
        run.measure(
            key + "." + end + "_at_ms", "its delay from input to pulse", delays[best], "ms");
      }
    }
  }

  private static int[] delays(int from, int to, int step) {
    return IntStream.iterate(from, delay -> delay <= to, delay -> delay + step).toArray();
  }
}
