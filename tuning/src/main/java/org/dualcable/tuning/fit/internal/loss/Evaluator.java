package org.dualcable.tuning.fit.internal.loss;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.DoubleAdder;
import java.util.function.BooleanSupplier;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.dualcable.solver.DivergenceException;
import org.dualcable.solver.Model;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.internal.support.Parallel;
import org.dualcable.tuning.fit.FitProblem;
import org.dualcable.tuning.fit.FitSweep;
import org.dualcable.tuning.fit.internal.features.TargetTrace;
import org.dualcable.tuning.fit.internal.features.Tracker;

/** Turns parameter values into a loss. Sums go in the order of the sweeps, whatever the threads. */
public final class Evaluator {
  /** The longest steps that still give the rough shape of a trace with and without spikes, ms. */
  private static final double COARSE_SPIKING = 0.025;

  private static final double COARSE_SMOOTH = 0.2;

  public final FitProblem problem;

  /** The targets of the sweeps that are fitted. */
  public final List<TargetLoss> targets;

  /** Whether a coarse stage takes longer steps than any other. */
  public final boolean canCoarsen;

  /** Whether every target leaves the choice of loss to us. */
  public final boolean isPlain;

  public final boolean hasSpikes;

  private final List<SweepRunner> runners = new ArrayList<>();
  private final List<SweepRunner> fitted = new ArrayList<>();
  private final int threads;

  public Evaluator(FitProblem problem, int threads) {
    this.problem = problem;
    this.threads = threads;
    List<Model> models = problem.sweeps().stream().map(s -> s.applyTo(problem.model())).toList();
    List<List<TargetTrace>> bySweep = new ArrayList<>();
    List<TargetTrace> counted = new ArrayList<>();
    for (FitSweep sweep : problem.sweeps()) {
      Model model = models.get(bySweep.size());
      RunSettings settings = sweep.applyTo(problem.settings());
      List<TargetTrace> own =
          sweep.targets().stream().map(t -> new TargetTrace(t, model, settings)).toList();
      bySweep.add(own);
      counted.addAll(sweep.heldOut() ? List.of() : own);
    }
    isPlain = counted.stream().allMatch(TargetTrace::isPlain);
    hasSpikes = counted.stream().anyMatch(series -> series.spikes.length > 0);
    double coarseDt = coarseDt(counted, problem.settings().dt());
    canCoarsen = coarseDt > problem.settings().dt();
    for (int i = 0; i < models.size(); i++) {
      List<TargetLoss> terms =
          bySweep.get(i).stream().map(s -> new TargetLoss(s, share(s, counted))).toList();
      RunSettings settings = problem.sweeps().get(i).applyTo(problem.settings());
      runners.add(new SweepRunner(models.get(i), settings, terms, coarseDt));
      if (!problem.sweeps().get(i).heldOut()) {
        fitted.add(runners.get(i));
      }
    }
    targets = fitted.stream().flatMap(runner -> runner.targets.stream()).toList();
  }

  /** Throws {@link ModelException} or {@link DivergenceException} for bad values. */
  public Score score(Stage stage, double[] values, Detail detail) {
    return score(stage, values, detail, Double.POSITIVE_INFINITY);
  }

  /** The same, but {@link Score#FAILED} if the loss exceeds the limit, which saves time. */
  public Score score(Stage stage, double[] values, Detail detail, double limit) {
    int width = detail == Detail.LOSS ? 0 : values.length;
    List<LossTerm> terms =
        run(stage, values, detail, hasResiduals() ? limit : Double.MAX_VALUE, false);
    double loss = 0;
    double[] gradient = new double[width];
    double[] curvature = new double[detail == Detail.CURVATURE ? width * width : 0];
    for (LossTerm term : terms) {
      loss += term.sums().loss();
      term.sums().addGradientTo(gradient);
      term.sums().addProductsTo(curvature, 2 * term.sums().weight);
    }
    return terms.isEmpty() || loss > limit ? Score.FAILED : new Score(loss, gradient, curvature);
  }

  /** Every weighted residual with its slopes. */
  public List<double[]> rows(double[] values) {
    return run(Stage.FREE, values, Detail.GRADIENT, Double.POSITIVE_INFINITY, true).stream()
        .flatMap(term -> term.sums().rows().stream())
        .toList();
  }

  /** A free run of one sweep at its targets' times. Different sweeps may run side by side. */
  public Map<TargetTrace, double[]> traces(int sweep, double[] values) {
    Map<TargetTrace, double[]> traces = new LinkedHashMap<>();
    List<List<Tracker>> trackers = new ArrayList<>();
    for (TargetLoss target : runners.get(sweep).targets) {
      double[] trace = new double[target.series.times.length];
      traces.put(target.series, trace);
      trackers.add(List.of((sample, row) -> trace[sample] = row[0]));
    }
    runners.get(sweep).run(Stage.FREE, values, false, trackers, () -> false);
    return traces;
  }

  /** Throws {@link ModelException} unless the loss is a sum of squares. */
  public void requireResiduals() {
    if (!hasResiduals()) {
      throw new ModelException(
          "a TraceLoss has no residuals; use a SampleResidual, or an optimiser for any loss");
    }
  }

  /** The stage that compares every sample of a free run. */
  public Stage freeTrace(boolean coarse) {
    return isPlain && !coarse ? Stage.FREE : new Stage(Stage.Terms.TRACE, 0, 1, coarse);
  }

  public double work(Stage stage, Detail detail) {
    return fitted.stream().mapToDouble(runner -> runner.work(stage, detail != Detail.LOSS)).sum();
  }

  /** Whether a free run has each of the data's spikes, close enough to overlap it, and no other. */
  public boolean followsSpikes(double[] values) {
    return IntStream.range(0, runners.size())
        .filter(sweep -> fitted.contains(runners.get(sweep)))
        .allMatch(
            sweep ->
                traces(sweep, values).entrySet().stream()
                    .allMatch(each -> each.getKey().hasSpikesOf(each.getValue())));
  }

  public boolean hasResiduals() {
    return targets.stream().allMatch(each -> each.series.target.loss().isEmpty());
  }

  /** The terms of all fitted sweeps, or none if their loss passed the limit on the way. */
  public List<LossTerm> run(
      Stage stage, double[] values, Detail detail, double limit, boolean keepRows) {
    int width = detail == Detail.LOSS ? 0 : values.length;
    // Squares only add up, so whichever thread sees the limit passed, the outcome is the same.
    DoubleAdder spent = new DoubleAdder();
    double certainlyOver = limit * (1 + 1e-9);
    IntFunction<Optional<List<LossTerm>>> runSweep =
        sweep -> {
          SweepRunner runner = fitted.get(sweep);
          List<LossTerm> terms = new ArrayList<>();
          List<List<Tracker>> trackers = new ArrayList<>();
          for (TargetLoss target : runner.targets) {
            List<LossTerm> own = target.create(stage.terms(), width, detail, keepRows);
            terms.addAll(own);
            trackers.add(own.stream().map(LossTerm::tracker).toList());
          }
          double[] told = {0};
          BooleanSupplier hopeless =
              () -> {
                double loss = 0;
                for (LossTerm term : terms) {
                  loss += term.sums().loss();
                }
                spent.add(loss - told[0]);
                told[0] = loss;
                return spent.sum() > certainlyOver;
              };
          boolean whole =
              !hopeless.getAsBoolean()
                  && runner.run(stage, values, width > 0, trackers, hopeless)
                  && !hopeless.getAsBoolean();
          return whole ? Optional.of(terms) : Optional.empty();
        };
    List<Optional<List<LossTerm>>> bySweep = Parallel.map(fitted.size(), threads, runSweep);
    return bySweep.contains(Optional.<List<LossTerm>>empty())
        ? List.of()
        : bySweep.stream().flatMap(terms -> terms.orElseThrow().stream()).toList();
  }

  /**
   * A target's part of the loss, by its weight and samples. Where variables are mixed, each is
   * scaled to the spread of the first kind, voltage if there is any, so that units play no part.
   */
  private static double share(TargetTrace series, List<TargetTrace> all) {
    double total = all.stream().mapToDouble(s -> s.target.weight() * s.times.length).sum();
    TargetTrace reference =
        all.stream().filter(TargetTrace::isVoltage).findFirst().orElse(all.get(0));
    double scale = variance(reference, all) / variance(series, all);
    boolean usable = scale > 0 && Double.isFinite(scale);
    return series.target.weight() * series.times.length / total * (usable ? scale : 1);
  }

  private static double variance(TargetTrace like, List<TargetTrace> all) {
    return all.stream()
        .filter(each -> each.probe.variable().equals(like.probe.variable()))
        .mapToDouble(each -> each.spread * each.spread)
        .average()
        .orElse(0);
  }

  private static double coarseDt(List<TargetTrace> all, double dt) {
    double longest = COARSE_SMOOTH;
    for (TargetTrace series : all) {
      boolean fast = !series.isVoltage() || series.spikes.length > 0;
      longest = Math.min(longest, Math.min(series.span() / 2000, fast ? COARSE_SPIKING : longest));
    }
    return longest >= 2 * dt ? longest : dt;
  }
}
