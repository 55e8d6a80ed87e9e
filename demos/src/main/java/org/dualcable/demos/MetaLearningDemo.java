package org.dualcable.demos;

import static org.dualcable.demos.HomeostaticCell.soma;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.dualcable.formats.figure.Chart;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.solver.Cell;
import org.dualcable.solver.Model;
import org.dualcable.solver.Probe;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.Reading;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Setup;
import org.dualcable.solver.Simulation;
import org.dualcable.solver.Simulator;
import org.dualcable.solver.Traces;

/** Trains the six coefficients of a {@link RateController}, an episode with fresh noise a step. */
final class MetaLearningDemo implements Demo {
  private static final double EPISODE = 10_000;
  private static final double CLIP = 10;
  private static final String LOSS = "rate_controller.squares";

  /** Noise goes by a cell's name, so these never see that of the training. */
  private static final List<String> HELD_OUT = HomeostaticCell.names("held_out", 8);

  /** The rate's own sensitivity and the controller's are kept, so that credit lasts an episode. */
  private static final Set<String> FORGOTTEN =
      Set.of("v", "hh", "firing_rate.last_x", "firing_rate.last_y");

  @Override
  public String name() {
    return "meta-learning";
  }

  @Override
  public String summary() {
    return "A controller of conductances and gain is trained to hold 5 Hz";
  }

  @Override
  public List<Setting> settings() {
    return List.of(
        new Setting("iterations", "", 200, 15, 1, 1e5),
        new Setting("learning_rate", "", 0.01, 0.04, 0, 100));
  }

  @Override
  public void run(DemoRun run) {
    RunSettings settings = run.settings(EPISODE, HomeostaticCell.DT).withSampleInterval(10);
    Simulation episode =
        Simulation.start(model(List.of("cell")), settings.withForgetting(1, FORGOTTEN));
    double[] losses = train(run, episode);
    double[] iterations = IntStream.range(0, losses.length).asDoubleStream().toArray();
    run.chart("Training", "iteration", "mean (f - 5)² (Hz²)").logY().line("", iterations, losses);

    Simulation heldOut = Simulation.start(model(HELD_OUT), settings.withoutSensitivities());
    double before = show(run, "before", Simulator.run(heldOut));
    for (String name : episode.parameters()) {
      heldOut.set(name, episode.value(name));
      run.measure(
          "coefficients." + name,
          describe(name),
          episode.value(name),
          name.startsWith("kp") ? "1/s" : "");
    }
    heldOut.restart();
    double after = show(run, "after", run.keep(heldOut.model(), Simulator.run(heldOut)));
    run.measure("held_out_loss.fold", "held-out loss before, over that after", before / after, "");
  }

  private static String describe(String coefficient) {
    String[] parts = coefficient.split("_", 2);
    return "learnt %s of %s"
        .formatted(parts[0].equals("kp") ? "Kp" : "Kd", HomeostaticCell.describe(parts[1]));
  }

  private static double[] train(DemoRun run, Simulation episode) {
    List<String> names = episode.parameters();
    Reading squares = episode.probe("cell.squares");
    Adam adam = new Adam(names.size(), run.value("learning_rate"));
    double[] losses = new double[(int) run.value("iterations")];
    for (int iteration = 0; iteration < losses.length; iteration++) {
      episode.reseed(run.seed() * 1_000_003 + iteration);
      episode.restart();
      episode.advanceTo(EPISODE);
      losses[iteration] = squares.value() / EPISODE;
      double[] gradient = new double[names.size()];
      Arrays.setAll(gradient, i -> squares.sensitivity(i) / EPISODE);
      double norm = Math.sqrt(Arrays.stream(gradient).map(slope -> slope * slope).sum());
      Arrays.setAll(gradient, i -> gradient[i] * CLIP / Math.max(CLIP, norm));
      double[] step = adam.step(gradient);
      for (int i = 0; i < step.length; i++) {
        episode.set(names.get(i), episode.value(names.get(i)) + step[i]);
      }
      run.progress((iteration + 1.0) / losses.length);
    }
    return losses;
  }

  /** Plots the held-out episodes, and returns their mean loss. */
  private static double show(DemoRun run, String when, Traces traces) {
    Chart chart = run.chart("Held-out episodes " + when + " training", "time (ms)", "f (Hz)");
    chart.horizontal("target", RateController.TARGET).yRange(0, Double.NaN);
    double loss = 0;
    for (String cell : HELD_OUT) {
      chart.line("", traces.times(), traces.values(cell + ".f"));
      double[] squares = traces.values(cell + ".squares");
      loss += squares[squares.length - 1] / EPISODE / HELD_OUT.size();
    }
    run.measure("held_out_loss." + when, "held-out loss " + when + " training", loss, "Hz²");
    return loss;
  }

  private static Model model(List<String> cells) {
    Model.Builder model = Model.builder();
    Setup controller = Setup.of(new RateController());
    for (Parameter coefficient : controller.mechanism().parameters()) {
      model.parameter(coefficient.name(), 0);
      controller = controller.with(coefficient.name(), Quantity.named(coefficient.name()));
    }
    Setup rate =
        Setup.of("firing_rate")
            .with("tau", 1000)
            .startingAt("f", Quantity.of(RateController.TARGET));
    // The gates and the noise run with no current of their own: the controller carries it.
    Cell cell =
        HomeostaticCell.BARE
            .paint(Cell.ALL, Setup.of("hh").with("gnabar", 0).with("gkbar", 0))
            .paint(Cell.ALL, rate)
            .paint(Cell.ALL, controller);
    for (String name : cells) {
      model
          .cell(name, cell)
          .place(soma(name), HomeostaticCell.noise(Quantity.of(0)))
          .probe(name + ".f", new Probe(soma(name), "firing_rate.f"))
          .probe(name + ".squares", new Probe(soma(name), LOSS));
    }
    return model.build();
  }

  /** Kingma and Ba's method, with their usual decay rates. */
  private static final class Adam {
    private final double[] mean;
    private final double[] meanSquare;
    private final double rate;
    private int steps;

    Adam(int size, double rate) {
      mean = new double[size];
      meanSquare = new double[size];
      this.rate = rate;
    }

    double[] step(double[] gradient) {
      steps++;
      double[] step = new double[gradient.length];
      for (int i = 0; i < step.length; i++) {
        mean[i] += 0.1 * (gradient[i] - mean[i]);
        meanSquare[i] += 0.001 * (gradient[i] * gradient[i] - meanSquare[i]);
        double spread = Math.sqrt(meanSquare[i] / (1 - Math.pow(0.999, steps)));
        step[i] = -rate * mean[i] / (1 - Math.pow(0.9, steps)) / (spread + 1e-8);
      }
      return step;
    }
  }
}
