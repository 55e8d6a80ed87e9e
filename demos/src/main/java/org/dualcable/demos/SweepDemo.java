package org.dualcable.demos;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.dualcable.formats.figure.Chart;
import org.dualcable.tuning.homeostasis.Homeostasis;

/** Targets and learning rates side by side, as unconnected cells of one model. */
final class SweepDemo implements Demo {
  private static final List<Trial> TARGETS =
      Stream.of(1, 2, 3, 4, 5)
          .map(hz -> new Trial("target_" + hz, hz, HomeostaticCell.LEARNING_RATE))
          .toList();
  private static final List<Trial> LEARNING_RATES =
      List.of(
          new Trial("alpha_1e-3", 3, 0.001),
          new Trial("alpha_3e-2", 3, 0.03),
          new Trial("alpha_1e-1", 3, 0.1),
          new Trial("alpha_3e-1", 3, 0.3),
          new Trial("alpha_1", 3, 1));

  private record Trial(String cell, double target, double learningRate) {}

  @Override
  public String name() {
    return "homeostasis-sweep";
  }

  @Override
  public String summary() {
    return "Targets from 1 to 5 Hz, and learning rates up to an unstable one";
  }

  @Override
  public List<Setting> settings() {
    return List.of(Firing.duration(2000, 200));
  }

  @Override
  public void run(DemoRun run) {
    List<Trial> trials = Stream.concat(TARGETS.stream(), LEARNING_RATES.stream()).toList();
    List<Homeostasis> rules = new ArrayList<>();
    for (Trial trial : trials) {
      Homeostasis rule = HomeostaticCell.rule(trial.target).withLearningRate(trial.learningRate);
      rules.add(rule.inCells(List.of(trial.cell)));
    }
    List<String> cells = trials.stream().map(Trial::cell).toList();
    Firing firing = Firing.run(run, Firing.start(run, HomeostaticCell.model(cells), rules));

    for (Trial trial : trials) {
      String words = "counted rate for a target of %s Hz and a learning rate of %s";
      run.measure(
          trial.cell + ".rate_hz",
          words.formatted(trial.target, trial.learningRate),
          firing.secondHalf(trial.cell),
          "Hz");
      run.measure(
          trial.cell + ".final_gk",
          "its final factor on the potassium conductance",
          firing.last(trial.cell + ".gk"),
          "");
    }
    Chart targets = Firing.rateChart(run, "Targets, at a learning rate of 0.01");
    for (Trial trial : TARGETS) {
      firing.plotCounted(targets, (int) trial.target + " Hz", List.of(trial.cell));
    }
    Chart rates = Firing.rateChart(run, "Learning rates, at a target of 3 Hz");
    Chart potassium = run.chart("The factor on gK, by learning rate", "time (s)", "factor");
    for (Trial trial : LEARNING_RATES) {
      firing.plotCounted(rates, "α = " + trial.learningRate, List.of(trial.cell));
      // The fastest swings so widely that it would hide the others.
      if (trial.learningRate < 1) {
        firing.plotProbe(potassium, "α = " + trial.learningRate, trial.cell + ".gk");
      }
    }
  }
}
