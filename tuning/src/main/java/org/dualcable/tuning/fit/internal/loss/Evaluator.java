package org.dualcable.tuning.fit.internal.loss;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.DoubleAdder;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.dualcable.solver.DivergenceException;
import org.dualcable.solver.ErrorEstimate;
import org.dualcable.solver.Model;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.internal.support.Parallel;
import org.dualcable.tuning.fit.FitProblem;
import org.dualcable.tuning.fit.FitSweep;
import org.dualcable.tuning.fit.internal.parameters.DerivedBounds;
import org.jspecify.annotations.Nullable;

/** Turns parameter values into a loss. Sums go in the order of the sweeps, whatever the threads. */
public final class Evaluator {
  public final FitProblem problem;

  /** The targets of the sweeps that are fitted. */
  public final List<TargetLoss> targets;

  /** Whether a coarse stage takes longer steps than any other. */
  public final boolean canCoarsen;

  /** Whether every target leaves the choice of loss to us. */
  public final boolean isPlain;

  public final boolean hasSpikes;

  /** Whether the data have whole spikes where the model has only threshold events. */
  public final boolean hasEventsForSpikes;

  /** Whether some of the loss is a sum of z-scores, and not of squares. */
  public final boolean hasZScores;

  /** Whether some target compares its recorded spikes with the model's, one by one. */
  public final boolean comparesFiring;

  private final Stepping stepping;
  private final CurrentSolver currents;

  /** The fitted sweeps by position, the shortest first: they may spare the others their runs. */
  private final int[] order;

  private final List<SweepRunner> runners = new ArrayList<>();
  private final List<SweepRunner> fitted = new ArrayList<>();
  private int threads;

  /** The last prediction's, whose currents need not be solved for again. */
  private SweepRunner.@Nullable Request predicted;

  private final Optional<WithinBounds> derivedBounds;

  /**
   * With {@code maySlide}, which is for a fit, fixed steps slide for spiking traces whatever the
   * settings say, and scores keep {@link WithinBounds}.
   */
  public Evaluator(FitProblem problem, int threads, boolean maySlide) {
    this.problem = problem;
    this.threads = threads;
    derivedBounds =
        maySlide && DerivedBounds.exist(problem)
            ? Optional.of(new WithinBounds(problem))
            : Optional.empty();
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
    isPlain =
        counted.stream().allMatch(TargetTrace::isPlain)
            && problem.solved().stream().allMatch(each -> each.wanted().isEmpty());
    hasSpikes = counted.stream().anyMatch(series -> series.spikes.length > 0);
    Map<String, String> eventCells = EventCells.of(problem.model(), problem.settings());
    currents = new CurrentSolver(problem, eventCells);
    hasZScores =
        currents.hasScores()
            || counted.stream().anyMatch(series -> !series.target.namedFeatures().isEmpty());
    stepping = new Stepping(counted, maySlide);
    canCoarsen = stepping.canCoarsen(problem.settings());
    hasEventsForSpikes =
        counted.stream()
            .anyMatch(
                s ->
                    s.spikes.length > 0
                        && !s.hasResets
                        && eventCells.containsKey(s.target.probe()));
    for (int i = 0; i < models.size(); i++) {
      List<TargetLoss> terms =
          bySweep.get(i).stream()
              .map(
                  s ->
                      new TargetLoss(
                          s,
                          Shares.of(s, counted, hasZScores),
                          Optional.ofNullable(eventCells.get(s.target.probe()))))
              .toList();
      RunSettings settings = problem.sweeps().get(i).applyTo(problem.settings());
      runners.add(new SweepRunner(models.get(i), settings, terms, stepping, currents));
      if (!problem.sweeps().get(i).heldOut()) {
        fitted.add(runners.get(i));
      }
    }
    targets = fitted.stream().flatMap(runner -> runner.targets.stream()).toList();
    comparesFiring =
        hasSpikes
            && targets.stream().anyMatch(each -> each.firingFactor(Stage.Terms.OWN).isPresent());
    order =
        IntStream.range(0, fitted.size())
            .boxed()
            .sorted(Comparator.comparingDouble(i -> fitted.get(i).duration))
            .mapToInt(i -> i)
            .toArray();
  }

  /** Throws {@link ModelException} or {@link DivergenceException} for bad values. */
  public Score score(Stage stage, double[] values, Detail detail) {
    return score(stage, values, detail, Double.POSITIVE_INFINITY);
  }

  /** The same, but {@link Score#FAILED} if the loss exceeds the limit, which saves time. */
  public Score score(Stage stage, double[] values, Detail detail, double limit) {
    if (derivedBounds.isEmpty()) {
      return unbounded(stage, values, detail, limit);
    }
    Score score =
        derivedBounds
            .get()
            .score(values, detail, inside -> unbounded(stage, inside, detail, limit));
    return score.loss > limit ? Score.FAILED : score;
  }

  private Score unbounded(Stage stage, double[] values, Detail detail, double limit) {
    int width = detail == Detail.LOSS ? 0 : values.length;
    List<LossTerm> terms =
        run(stage, values, detail, hasResiduals() ? limit : Double.MAX_VALUE, false);
    return terms.isEmpty() || Scoring.loss(terms, stage) > limit
        ? Score.FAILED
        : Scoring.of(terms, stage, width, detail, error(terms));
  }

  /** See {@link Score#error}. */
  private double error(List<LossTerm> terms) {
    if (isPlain) {
      return Scoring.rmsError(terms, targets.stream().anyMatch(each -> each.series.isVoltage()));
    }
    boolean isNamed =
        hasZScores
            && !comparesFiring
            && targets.stream().noneMatch(each -> each.series.comparesSamples());
    return isNamed ? Scoring.sumOfScores(terms) : Double.NaN;
  }

  /** Settles each fitted sweep's tolerance at some values, and gives the errors that are left. */
  public List<ErrorEstimate> settleTolerances(double[] values) {
    SweepRunner.Request request = request(Stage.FREE, values, false);
    return Parallel.map(
            fitted.size(),
            threads,
            i -> fitted.get(i).settleTolerance(request, 1.0 / fitted.size()))
        .stream()
        .flatMap(Optional::stream)
        .toList();
  }

  /** For the runs to come. */
  public void useThreads(int count) {
    threads = count;
  }

  /** Whether a stage has the problem's own loss, on coarse steps or not. */
  public boolean isProblemsLoss(Stage stage) {
    return stage.pull() == 0
        && (stage.terms() == Stage.Terms.OWN || (isPlain && stage.terms() == Stage.Terms.TRACE));
  }

  /** Every weighted residual with its slopes. */
  public List<double[]> rows(double[] values) {
    return run(Stage.FREE, values, Detail.GRADIENT, Double.POSITIVE_INFINITY, true).stream()
        .flatMap(term -> term.sums().rows().stream())
        .toList();
  }

  /** The solved currents by their constants, nA; those of the last prediction if it was here. */
  public Map<String, Double> currents(double[] values) {
    boolean isKnown = predicted != null && Arrays.equals(predicted.values(), values);
    Map<String, Double> solved =
        (isKnown ? Objects.requireNonNull(predicted) : request(Stage.FREE, values, false)).solved();
    Map<String, Double> named = new LinkedHashMap<>();
    problem
        .solved()
        .forEach(
            each ->
                named.put(each.constant(), Objects.requireNonNull(solved.get(each.constant()))));
    return named;
  }

  /**
   * Free runs of some sweeps, with the features that a stage compares.
   *
   * @param onDivergence what to do about a sweep that diverges, which is then left out
   */
  public Map<Integer, List<Prediction>> predict(
      Stage stage,
      double[] values,
      List<Integer> sweeps,
      Consumer<DivergenceException> onDivergence) {
    Map<Integer, List<Prediction>> all = new ConcurrentSkipListMap<>();
    try {
      SweepRunner.Request request =
          request(new Stage(Stage.Terms.OWN, 0, stage.steps()), values.clone(), false);
      predicted = request;
      Parallel.map(
          sweeps.size(),
          threads,
          i -> {
            try {
              all.put(
                  sweeps.get(i), Prediction.of(runners.get(sweeps.get(i)), stage.terms(), request));
            } catch (DivergenceException e) {
              onDivergence.accept(e);
            }
            return i;
          });
      List<Prediction> first = all.get(runners.indexOf(fitted.get(0)));
      if (first != null && currents.hasScores()) {
        first
            .get(0)
            .add(currents.scores(request.solved()), ofCurrents(request, 0, Detail.LOSS, false));
      }
    } catch (DivergenceException e) {
      onDivergence.accept(e);
    }
    return all;
  }

  private SweepRunner.Request request(Stage stage, double[] values, boolean differentiated) {
    Stage free = new Stage(Stage.Terms.OWN, 0, stage.steps());
    RunSettings settings = stepping.of(free, problem.settings());
    return new SweepRunner.Request(
        stage, values, currents.solve(values, settings, differentiated), differentiated);
  }

  private LossTerm ofCurrents(
      SweepRunner.Request request, int width, Detail detail, boolean keepRows) {
    return currents.term(
        request.solved(), targets.get(0).series, new NormalEquations(1, width, detail, keepRows));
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
    return isPlain && !coarse ? Stage.FREE : new Stage(Stage.Terms.TRACE, 0, coarse);
  }

  /** Whether a free run has each of the data's spikes, close enough to overlap it, and no other. */
  public boolean followsSpikes(double[] values) {
    List<Integer> sweeps =
        IntStream.range(0, runners.size())
            .filter(i -> fitted.contains(runners.get(i)))
            .boxed()
            .toList();
    return predict(Stage.FREE, values, sweeps, diverged -> {}).values().stream()
        .flatMap(List::stream)
        .allMatch(each -> each.series().hasSpikesOf(each.spikes()));
  }

  public boolean hasResiduals() {
    return targets.stream().allMatch(each -> each.series.target.loss().isEmpty());
  }

  /** The terms of all fitted sweeps, or none if their loss passed the limit on the way. */
  public List<LossTerm> run(
      Stage stage, double[] values, Detail detail, double limit, boolean keepRows) {
    int width = detail == Detail.LOSS ? 0 : values.length;
    Stage.Terms kind = stage.terms() == Stage.Terms.SCORES ? Stage.Terms.OWN : stage.terms();
    // Squares only add up, so whichever thread sees the limit passed, the outcome is the same.
    DoubleAdder spent = new DoubleAdder();
    double certainlyOver = limit * (1 + 1e-9);
    SweepRunner.Request request = request(stage, values, width > 0);
    IntFunction<Optional<List<LossTerm>>> runSweep =
        sweep -> {
          SweepRunner runner = fitted.get(order[sweep]);
          List<LossTerm> terms = new ArrayList<>();
          List<List<LossTerm>> byTarget = new ArrayList<>();
          for (TargetLoss target : runner.targets) {
            List<LossTerm> own = target.create(kind, width, detail, keepRows);
            terms.addAll(own);
            byTarget.add(own);
          }
          double[] told = {0};
          BooleanSupplier hopeless =
              () -> {
                double loss = Scoring.loss(terms, stage);
                spent.add(loss - told[0]);
                told[0] = loss;
                return spent.sum() > certainlyOver;
              };
          boolean whole =
              !hopeless.getAsBoolean()
                  && runner.run(request, byTarget, hopeless)
                  && !hopeless.getAsBoolean();
          return whole ? Optional.of(terms) : Optional.empty();
        };
    List<Optional<List<LossTerm>>> bySweep = Parallel.map(fitted.size(), threads, runSweep);
    if (bySweep.contains(Optional.<List<LossTerm>>empty())) {
      return List.of();
    }
    List<LossTerm> all = new ArrayList<>();
    bySweep.forEach(terms -> all.addAll(terms.orElseThrow()));
    if (currents.hasScores() && kind == Stage.Terms.OWN) {
      all.add(ofCurrents(request, width, detail, keepRows));
    }
    if (!problem.priors().isEmpty() && !all.isEmpty()) {
      boolean besideZScores = all.stream().anyMatch(term -> !term.sums().robust().isEmpty());
      all.add(
          new PriorLoss(problem, targets, besideZScores)
              .term(values, all, weight -> new NormalEquations(weight, width, detail, keepRows)));
    }
    return all;
  }
}
