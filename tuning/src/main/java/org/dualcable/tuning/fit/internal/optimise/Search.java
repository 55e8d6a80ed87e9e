package org.dualcable.tuning.fit.internal.optimise;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import org.dualcable.solver.DivergenceException;
import org.dualcable.solver.internal.support.Parallel;
import org.dualcable.tuning.fit.FitOptions;
import org.dualcable.tuning.fit.FitProblem;
import org.dualcable.tuning.fit.Optimiser;
import org.dualcable.tuning.fit.internal.checkpoint.FitCheckpoint;
import org.dualcable.tuning.fit.internal.checkpoint.Journal;
import org.dualcable.tuning.fit.internal.loss.Detail;
import org.dualcable.tuning.fit.internal.loss.Evaluator;
import org.dualcable.tuning.fit.internal.loss.Point;
import org.dualcable.tuning.fit.internal.loss.ReferenceLosses;
import org.dualcable.tuning.fit.internal.loss.Score;
import org.dualcable.tuning.fit.internal.loss.Stage;
import org.dualcable.tuning.fit.internal.parameters.DerivedBounds;
import org.dualcable.tuning.fit.internal.parameters.ParameterScale;

/**
 * One start of a fit. Optimisers ask it for scores, or give it {@link Leg}s to run. It counts the
 * runs, keeps the best and the checkpoint, reports progress, and ends the start at a limit.
 */
public final class Search implements Scorer {
  public final Evaluator evaluator;
  public final List<ParameterScale> axes;
  public final SplittableRandom random;
  public final FitOptions options;

  /** The best free run so far, or the one that a strategy has chosen in its place. */
  public Point best;

  /** The same for spike times. It is the result once {@link #endsOnSpikes} is set. */
  public Point bestSpikes;

  public boolean endsOnSpikes;
  public int simulations;

  private final int start;
  private final DerivedBounds derivedBounds;
  private final Simulators simulators;
  private final ProgressLog log;
  private final TimeLimit time;
  private final Candidates candidates = new Candidates();
  private Journal journal;
  private Deadline closing;
  private double[] origin;
  private String preface = "";

  private Search(
      FitProblem problem, FitOptions options, int start, Consumer<ProgressState> listener) {
    this.options = options;
    this.start = start;
    simulators = new Simulators(problem, options.threads());
    evaluator = simulators.first;
    log = new ProgressLog(start, evaluator, listener);
    time = new TimeLimit(options);
    closing = time.ofClosing(0);
    axes = ParameterScale.of(problem);
    random = new SplittableRandom(new SplittableRandom(options.seed()).nextLong() + start);
    derivedBounds = new DerivedBounds(problem, axes);
    origin = start == 0 ? inside(problem.start()) : draw();
    best = new Point(origin, Double.POSITIVE_INFINITY);
    bestSpikes = best;
    journal = new Journal(null, 0, best);
  }

  public static StartState run(
      FitProblem problem,
      FitOptions options,
      int start,
      SearchMethod method,
      Consumer<ProgressState> listener) {
    Search search = new Search(problem, options, start, listener);
    return search.run(method, search.begin());
  }

  /** Throws what {@link #run} would before its first step, and writes nothing. */
  public static void check(FitProblem problem, FitOptions options, int start) {
    new Search(problem, options, start, moment -> {}).begin();
  }

  /** Where a start keeps its checkpoint. */
  public static Path checkpointFile(Path folder, int start) {
    return folder.resolve("start-" + start + ".bin");
  }

  /** The values that the model runs at for these, which keep the bounds of derived values. */
  double[] inside(double[] values) {
    return derivedBounds.nearestInside(values).orElse(values);
  }

  /** A random start. */
  public double[] draw() {
    return ParameterScale.draw(evaluator.problem, axes, random);
  }

  boolean hasLimit() {
    return options.maxSimulations() < Integer.MAX_VALUE || Double.isFinite(options.maxSeconds());
  }

  /** Its z-scores are left out, since a checkpoint has no room for them; a leg has them. */
  @Override
  public Score score(Stage at, double[] values, Detail detail, double limit) {
    Parallel.checkInterrupt();
    if (detail == Detail.LOSS && at.equals(Stage.FREE) && Arrays.equals(values, best.values())) {
      return best.loss() > limit ? Score.FAILED : Score.of(best.loss());
    }
    long question = Point.digest(values, simulations, limit, (at + " " + detail).hashCode());
    Optional<double[]> known = journal.replay(question);
    double[] answer =
        known.orElseGet(() -> simulators.score(at, values, detail, limit, 1).encode());
    Score score = Score.decode(answer, values.length);
    if (known.isEmpty()) {
      journal.record(question, answer);
    }
    tellAndCount(new Run(at, values, score, log.seconds()));
    return score;
  }

  /** What came of some legs, up to the first that reached a loss that is enough. */
  public List<Leg.Outcome> run(List<Leg> all, double enough) {
    Legs legs = new Legs(all, enough, simulators, log);
    try {
      legs.run(options.threads(), journal);
    } catch (CancellationException interrupted) {
      legs.counted().forEach(runs -> runs.forEach(this::count));
      throw interrupted;
    }
    List<Leg.Outcome> outcomes = new ArrayList<>();
    for (List<Run> runs : legs.counted()) {
      for (Run run : runs) {
        count(run);
        checkLimits();
      }
      outcomes.add(all.get(outcomes.size()).outcome(runs));
    }
    return outcomes;
  }

  /** A run that only judges what has been reached, and so is neither counted nor kept. */
  public Optional<Point> judge(Stage at, double[] values) {
    return closing.run(
        () ->
            new Point(values, simulators.score(at, values, Detail.LOSS, Double.MAX_VALUE, 1).loss));
  }

  /** The first score, with the checkpoint opened; empty if the time ran out before it. */
  private Optional<Score> begin() {
    if (options.optimiser() == Optimiser.LEVENBERG_MARQUARDT) {
      evaluator.requireResiduals();
    }
    long identity = FitCheckpoint.identity(evaluator.problem, options, start);
    Optional<Path> file = options.checkpoint().map(folder -> checkpointFile(folder, start));
    Optional<FitCheckpoint> saved =
        file.filter(unused -> options.resumes()).flatMap(it -> FitCheckpoint.read(it, identity));
    Optional<Score> first =
        beginAt(saved.map(it -> it.origin().values()).orElse(origin), file, identity);
    if (first.isPresent() && saved.isPresent()) {
      try {
        journal.resume(saved.get(), ReferenceLosses.of(evaluator.targets).flat());
        log.resumeAfter(journal.earlierSeconds());
      } catch (Journal.Outdated outdated) {
        preface = "began again from the best values of a checkpoint that cannot be replayed; ";
        return beginAt(outdated.reached, file, identity);
      }
    }
    return first;
  }

  private Optional<Score> beginAt(double[] from, Optional<Path> file, long identity) {
    origin = from;
    Optional<Score> first = closing.run(() -> firstScore(from));
    best = new Point(from, first.orElse(Score.FAILED).loss);
    bestSpikes = new Point(from, Double.POSITIVE_INFINITY);
    journal = new Journal(file.orElse(null), identity, best);
    return first;
  }

  /** A model that makes no sense as the user gave it is an error, and not a bad candidate. */
  private Score firstScore(double[] from) {
    if (start > 0) {
      return simulators.score(Stage.FREE, from, Detail.LOSS, Double.POSITIVE_INFINITY, 1);
    }
    try {
      Score score = evaluator.score(Stage.FREE, from, Detail.LOSS);
      return score.isFinite() ? score : Score.FAILED;
    } catch (DivergenceException e) {
      simulators.failure = String.valueOf(e.getMessage());
      return Score.FAILED;
    }
  }

  private StartState run(SearchMethod method, Optional<Score> first) {
    if (first.isEmpty()) {
      return result("no simulation ended within the time limit");
    }
    String ending;
    try {
      tellAndCount(new Run(Stage.FREE, origin, first.get(), log.seconds()));
      ending =
          time.ofSearch(log)
              .run(() -> method.run(this, origin))
              .orElseThrow(
                  () -> new Stop(time.isStopped() ? "it was stopped" : "reached the time limit"));
    } catch (Stop stop) {
      ending = String.valueOf(stop.getMessage());
      closing = time.ofClosing(log.seconds());
      if (best.loss() > options.stopAtLoss() && !candidates.latest().isEmpty()) {
        method.closeEarly(this, candidates.latest());
      }
    } finally {
      journal.write();
    }
    boolean hasEnded =
        Double.isFinite(endsOnSpikes ? Math.min(best.loss(), bestSpikes.loss()) : best.loss());
    return result(hasEnded ? preface + ending : "every run diverged: " + simulators.failure);
  }

  private void tellAndCount(Run run) {
    count(run);
    log.tell(run);
    checkLimits();
  }

  private void count(Run run) {
    simulations++;
    if (run.stage().equals(Stage.FREE)) {
      best = best.orBetter(run.point());
    } else if (run.stage().equals(Stage.SPIKES)) {
      bestSpikes = bestSpikes.orBetter(run.point());
    }
    candidates.note(run.stage(), run.point());
    // Where a fit that cannot replay this one should begin.
    journal.reached(candidates.furthest(best, origin, endsOnSpikes));
    log.keep(run);
  }

  private void checkLimits() {
    if (best.loss() <= options.stopAtLoss()) {
      endsOnSpikes = false;
      throw new Stop("reached the loss to stop at");
    }
    if (simulations >= options.maxSimulations()) {
      throw new Stop("reached the limit on simulations");
    }
  }

  private StartState result(String ending) {
    boolean onSpikes = endsOnSpikes && Double.isFinite(bestSpikes.loss());
    double[] values = (onSpikes ? bestSpikes : best).values();
    double loss =
        onSpikes
            ? simulators.score(Stage.FREE, values, Detail.LOSS, Double.MAX_VALUE, 1).loss
            : best.loss();
    Map<String, Double> named = new LinkedHashMap<>();
    evaluator.problem.parameters().forEach(name -> named.put(name, values[named.size()]));
    return new StartState(
        start,
        named,
        loss,
        onSpikes ? bestSpikes.loss() : Double.NaN,
        simulations,
        log.seconds(),
        ending,
        log.history());
  }
}
