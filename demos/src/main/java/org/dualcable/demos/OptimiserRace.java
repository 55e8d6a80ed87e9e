package org.dualcable.demos;

import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.dualcable.demos.Demo.Setting;
import org.dualcable.formats.figure.Chart;
import org.dualcable.solver.Model;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Simulator;
import org.dualcable.solver.Traces;
import org.dualcable.tuning.fit.FitOptions;
import org.dualcable.tuning.fit.FitProblem;
import org.dualcable.tuning.fit.FitSweep;
import org.dualcable.tuning.fit.Fitter;
import org.dualcable.tuning.fit.Objective;
import org.dualcable.tuning.fit.Optimiser;
import org.dualcable.tuning.fit.Progress;
import org.dualcable.tuning.fit.StartResult;
import org.dualcable.tuning.fit.Target;

/** Fits a model's probe {@code soma} to one trace with our default, Adam and CMA-ES in turn. */
final class OptimiserRace {
  private OptimiserRace() {}

  /** A demo's own settings, then the duration and each optimiser's limit. */
  static List<Setting> settings(int adamSimulations, Setting... own) {
    return Stream.concat(
            Stream.of(own),
            Stream.of(
                new Setting("duration", "ms", 1000, 400, 100, 10_000),
                new Setting("default_simulations", "", 150, 40, 2, 1e6),
                new Setting("adam_simulations", "", adamSimulations, 15, 2, 1e6),
                new Setting("cma_es_simulations", "", 1000, 60, 2, 1e6)))
        .toList();
  }

  /** Sampled every millisecond. */
  static RunSettings steps(DemoRun run) {
    return run.settings(run.value("duration"), run.quick() ? 0.1 : 0.025).withSampleInterval(1);
  }

  static void run(DemoRun run, Model model, RunSettings settings, double[] times, double[] target) {
    FitProblem problem =
        FitProblem.of(
            model, settings, List.of(FitSweep.of("target", Target.of("soma", times, target))));

    Chart losses =
        run.chart("Loss against time", "time (s)", "mean squared error (mV²)").logX().logY();
    Chart traces = run.chart("The fitted somatic voltage", "time (ms)", "mV");
    // Without this, whichever optimiser went first would pay for compiling the model.
    Objective warm = Objective.of(problem);
    run.measure(
        "loss_at_start", "mean squared error at the start", warm.loss(problem.start()), "mV²");
    warm.gradient(problem.start());
    List<Optimiser> optimisers = List.of(Optimiser.AUTO, Optimiser.ADAM, Optimiser.CMA_ES);
    for (int i = 0; i < optimisers.size(); i++) {
      Optimiser optimiser = optimisers.get(i);
      String label = List.of("default", "Adam", "CMA-ES").get(i);
      String key = label.toLowerCase(Locale.ROOT).replace('-', '_');
      double budget = run.value(key + "_simulations");
      int done = i;
      FitOptions options =
          FitOptions.defaults()
              .withOptimiser(optimiser)
              .withSeed(run.seed())
              .withMaxSimulations((int) budget)
              .withListener(
                  now -> run.progress((done + now.simulations() / budget) / optimisers.size()));
      StartResult result = Fitter.runStart(problem, options, 0);
      Model fitted = model.withValues(result.values());
      Traces free =
          Simulator.run(
              fitted, optimiser == Optimiser.AUTO ? settings : settings.withoutSensitivities());
      if (optimiser == Optimiser.AUTO) {
        run.keep(fitted, free);
      }
      traces.line(label, free.times(), free.values("soma"));
      losses.line(
          label,
          result.history().stream().mapToDouble(Progress::seconds).toArray(),
          result.history().stream().mapToDouble(Progress::loss).toArray());
      run.measure("loss." + key, label + ": final mean squared error", result.loss(), "mV²");
      run.measure("simulations." + key, label + ": simulations", result.simulations(), "");
      run.measure("seconds." + key, label + ": time", result.seconds(), "s");
    }
    traces.dashed("target", times, target);
  }
}
