package org.dualcable.demos;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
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

/** Fits the olive cell's 17 parameters to a sine, with our default, Adam and CMA-ES. */
final class OliveFitDemo implements Demo {
  /** The sine swings about the voltage that the cell starts at, mV. */
  private static final double MIDDLE = -60;

  @Override
  public String name() {
    return "olive-fit";
  }

  @Override
  public String summary() {
    return "The olive cell fitted to a sine: Adam, CMA-ES and the default, loss against time";
  }

  @Override
  public List<Setting> settings() {
    return List.of(
        new Setting("frequency", "Hz", 6, 1, 20),
        new Setting("amplitude", "mV", 5, 0.1, 20),
        new Setting("duration", "ms", 1000, 400, 100, 10_000),
        new Setting("default_simulations", "", 150, 40, 2, 1e6),
        new Setting("adam_simulations", "", 150, 15, 2, 1e6),
        new Setting("cma_es_simulations", "", 1000, 60, 2, 1e6));
  }

  @Override
  public boolean takesMorphology() {
    return true;
  }

  @Override
  public void run(DemoRun run) {
    Model model = OliveCell.model(run.morphology().orElseGet(OliveCell::morphology));
    double duration = run.value("duration");
    RunSettings settings = run.settings(duration, run.quick() ? 0.1 : 0.025).withSampleInterval(1);
    double[] times = IntStream.rangeClosed(0, (int) duration).asDoubleStream().toArray();
    double turn = 2e-3 * Math.PI * run.value("frequency");
    double[] sine =
        Arrays.stream(times)
            .map(t -> MIDDLE + run.value("amplitude") * Math.sin(turn * t))
            .toArray();
    FitProblem problem =
        FitProblem.of(
            model, settings, List.of(FitSweep.of("sine", Target.of("soma", times, sine))));

    Chart losses =
        run.chart("Loss against time", "time (s)", "mean squared error (mV²)").logX().logY();
    Chart traces = run.chart("The fitted somatic voltage", "time (ms)", "mV");
    // Without this, whichever optimiser went first would pay for compiling the model.
    Objective warm = Objective.of(problem);
    run.measure("loss_at_start", warm.loss(problem.start()));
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
        run.keep(free);
      }
      traces.line(label, free.times(), free.values("soma"));
      losses.line(
          label,
          result.history().stream().mapToDouble(Progress::seconds).toArray(),
          result.history().stream().mapToDouble(Progress::loss).toArray());
      run.measure("loss." + key, result.loss());
      run.measure("simulations." + key, result.simulations());
      run.measure("seconds." + key, result.seconds());
    }
    traces.dashed("target", times, sine);
  }
}
