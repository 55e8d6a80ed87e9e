package org.dualcable.tuning.fit.internal.optimise;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.dualcable.solver.DivergenceException;
import org.dualcable.solver.ModelException;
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
import org.dualcable.tuning.fit.internal.parameters.ParameterScale;
import org.jspecify.annotations.Nullable;

/**
 * One start of a fit. The optimisers ask it for scores; it counts them, keeps the best free run and
 * the checkpoint, reports progress, and ends the start at a limit.
 */
public final class Search {
  /** Unwinds an optimiser, ours or a library's, when a limit is reached. */
  private static final class Stop extends RuntimeException {
    Stop(String reason) {
      super(reason, null, false, false);
    }
  }

  private static final String OUT_OF_TIME = "reached the time limit";

  public final Evaluator evaluator;
  public final List<ParameterScale> axes;
  public final SplittableRandom random;
  public final FitOptions options;

  /** The best free run so far. */
  public Point best;

  /** The best match of spike times. It is the result once {@link #endsOnSpikes} is set. */
  public Point bestSpikes;

  public boolean endsOnSpikes;

  /** A rough cost of the simulations so far, which unlike their time is the same everywhere. */
  public double work;

  public int simulations;

  /** The work of the last whole run without sensitivities, which stands for those cut short. */
  private double plainWork;

  private double[] origin;
  private String preface = "";

  private final int start;
  private final ProgressLog log;
  private final Candidates candidates = new Candidates();
  private @Nullable Journal journal;

  /** Why the last failed run failed; empty if it ran out of time. */
  private String failure = "the loss was not finite";

  private Search(
      FitProblem problem, FitOptions options, int start, Consumer<ProgressState> listener) {
    log = new ProgressLog(start, listener);
    this.options = options;
    this.start = start;
    evaluator = new Evaluator(problem, options.threads(), true);
    axes = ParameterScale.of(problem);
    random = new SplittableRandom(new SplittableRandom(options.seed()).nextLong() + start);
    origin = start == 0 ? problem.start() : draw();
    best = new Point(origin, Double.POSITIVE_INFINITY);
    bestSpikes = best;
  }

  public static StartState run(
      FitProblem problem,
      FitOptions options,
      int start,
      SearchMethod method,
      Consumer<ProgressState> listener) {
    try {
      Search search = new Search(problem, options, start, listener);
      return search.run(method, search.begin());
    } catch (Journal.Outdated outdated) {
      Search search = new Search(problem, options, start, listener);
      search.preface = "began again from the best values of a checkpoint that cannot be replayed; ";
      return search.run(method, search.beginAt(outdated.reached, Optional.empty()));
    }
  }

  /** Throws what {@link #run} would before its first step, and writes nothing. */
  public static void check(FitProblem problem, FitOptions options, int start) {
    try {
      new Search(problem, options, start, moment -> {}).begin();
    } catch (Journal.Outdated stillUsable) {
      // The start will begin at what the checkpoint had reached.
    }
  }

  /** Where a start keeps its checkpoint. */
  public static Path checkpointFile(Path folder, int start) {
    return folder.resolve("start-" + start + ".bin");
  }

  /** A random start. */
  public double[] draw() {
    return ParameterScale.draw(evaluator.problem, axes, random);
  }

  boolean hasLimit() {
    return options.maxSimulations() < Integer.MAX_VALUE || Double.isFinite(options.maxSeconds());
  }

  public double loss(Stage at, double[] values) {
    return score(at, values, Detail.LOSS, Double.POSITIVE_INFINITY).loss;
  }

  /** A score, which is {@link Score#FAILED} for values that diverge or a loss above the limit. */
  public Score score(Stage at, double[] values, Detail detail, double limit) {
    Parallel.checkInterrupt();
    if (detail == Detail.LOSS && at.equals(Stage.FREE) && Arrays.equals(values, best.values())) {
      return best.loss() > limit ? Score.FAILED : Score.of(best.loss(), 0);
    }
    long question = 31L * Arrays.hashCode(values) + (at + " " + detail).hashCode();
    Optional<Journal.Entry> known = journal == null ? Optional.empty() : journal.replay(question);
    Score score;
    if (known.isPresent()) {
      score = known.get().score();
      log.resumeAt(known.get().seconds());
    } else {
      score = inTime(() -> simulate(at, values, detail, limit));
      // The slopes of z-scores are too many to keep; what is made of them is kept by recall.
      record(question, detail == Detail.RESIDUALS ? Score.of(score.loss, score.work) : score);
    }
    plainWork = detail == Detail.LOSS && score.work > 0 ? score.work : plainWork;
    work += score.work > 0 ? score.work : plainWork;
    note(at, new Point(values.clone(), score.loss));
    return score;
  }

  /** A finite score with its z-scores. One that was only remembered is run again, uncounted. */
  Score whole(Stage at, double[] values, Detail detail, Score score) {
    return score.residuals.isPresent() ? score : inTime(() -> evaluator.score(at, values, detail));
  }

  /** Numbers that are computed from {@link #whole} scores, or else replayed without them. */
  double[] recall(Supplier<double[]> compute) {
    Optional<Journal.Entry> known =
        journal == null ? Optional.empty() : journal.replay(simulations);
    if (known.isPresent()) {
      return known.get().score().gradient;
    }
    double[] numbers = compute.get();
    record(simulations, new Score(0, numbers, new double[0], Optional.empty(), 0));
    return numbers;
  }

  private void record(long question, Score score) {
    if (journal != null) {
      journal.record(new Journal.Entry(question, log.seconds(), score));
    }
  }

  private Score inTime(Supplier<Score> run) {
    return Deadline.in(options.maxSeconds() - log.seconds())
        .run(run)
        .orElseThrow(() -> new Stop(OUT_OF_TIME));
  }

  /** A run that may end a little after the time limit, since the result needs it. */
  private Score inGrace(Supplier<Score> run) {
    double limit = options.maxSeconds();
    double end = Math.max(limit, log.lastSeconds()) + Deadline.grace(limit);
    Optional<Score> score = Deadline.in(end - log.seconds()).run(run);
    failure = score.isPresent() ? failure : "";
    return score.orElse(Score.FAILED);
  }

  private Score begin() {
    if (options.optimiser() == Optimiser.LEVENBERG_MARQUARDT) {
      evaluator.requireResiduals();
    }
    Optional<FitCheckpoint> saved =
        file()
            .filter(file -> options.resumes())
            .flatMap(file -> FitCheckpoint.read(file, identity()));
    return beginAt(saved.map(FitCheckpoint::origin).map(Point::values).orElse(origin), saved);
  }

  private Score beginAt(double[] from, Optional<FitCheckpoint> saved) {
    origin = from;
    Score first = inGrace(() -> firstScore(from));
    plainWork = first.work;
    Point point = new Point(from, first.loss);
    best = point;
    bestSpikes = new Point(from, Double.POSITIVE_INFINITY);
    if (file().isPresent()) {
      journal = new Journal(file().get(), identity(), point);
      if (saved.isPresent() && failure.isEmpty()) {
        // Without the first loss, the checkpoint can be neither checked nor carried on.
        journal = null;
      } else if (saved.isPresent()) {
        journal.resume(saved.get(), ReferenceLosses.of(evaluator.targets).flat());
      }
    }
    return first;
  }

  private Optional<Path> file() {
    return options.checkpoint().map(folder -> checkpointFile(folder, start));
  }

  private long identity() {
    return FitCheckpoint.identity(evaluator.problem, options, start);
  }

  private StartState run(SearchMethod method, Score first) {
    double[] from = origin;
    String ending;
    try {
      note(Stage.FREE, new Point(from, first.loss));
      ending = method.run(this, from);
    } catch (Stop stop) {
      ending = String.valueOf(stop.getMessage());
      if (best.loss() > options.stopAtLoss() && !candidates.latest().isEmpty()) {
        method.closeEarly(this, candidates.latest());
      }
    } finally {
      if (journal != null) {
        journal.write();
      }
    }
    return result(preface + ending);
  }

  /** A model that makes no sense as the user gave it is an error, and not a bad candidate. */
  private Score firstScore(double[] from) {
    if (start > 0) {
      return simulate(Stage.FREE, from, Detail.LOSS, Double.POSITIVE_INFINITY);
    }
    try {
      Score score = evaluator.score(Stage.FREE, from, Detail.LOSS);
      return score.isFinite() ? score : Score.FAILED;
    } catch (DivergenceException e) {
      failure = String.valueOf(e.getMessage());
      return Score.FAILED;
    }
  }

  /** Where a fit that cannot replay this one should begin. */
  private double[] furthest() {
    if (endsOnSpikes && Double.isFinite(bestSpikes.loss())) {
      return bestSpikes.values();
    }
    boolean hasGained = !Arrays.equals(best.values(), origin);
    return hasGained ? best.values() : candidates.latest().stream().findFirst().orElse(origin);
  }

  /** A run that only judges what has been reached, and so is neither counted nor kept. */
  public Point judge(Stage at, double[] values) {
    return new Point(
        values, inGrace(() -> simulate(at, values, Detail.LOSS, Double.MAX_VALUE)).loss);
  }

  private Score simulate(Stage at, double[] values, Detail detail, double limit) {
    try {
      Score score = evaluator.score(at, values, detail, limit);
      return score.isFinite() ? score : Score.FAILED;
    } catch (ModelException | DivergenceException e) {
      failure = String.valueOf(e.getMessage());
      return Score.FAILED;
    }
  }

  private void note(Stage at, Point point) {
    simulations++;
    if (at.equals(Stage.FREE)) {
      best = best.orBetter(point);
    } else if (at.equals(Stage.SPIKES)) {
      bestSpikes = bestSpikes.orBetter(point);
    }
    candidates.note(at, point);
    if (journal != null) {
      journal.reached(furthest());
    }
    log.add(simulations, at, point.loss(), best.loss());
    if (best.loss() <= options.stopAtLoss()) {
      endsOnSpikes = false;
      throw new Stop("reached the loss to stop at");
    }
    if (simulations >= options.maxSimulations()) {
      throw new Stop("reached the limit on simulations");
    }
    if (log.seconds() >= options.maxSeconds()) {
      throw new Stop(OUT_OF_TIME);
    }
  }

  private StartState result(String ending) {
    boolean onSpikes = endsOnSpikes && Double.isFinite(bestSpikes.loss());
    double[] values = (onSpikes ? bestSpikes : best).values();
    double loss =
        onSpikes ? simulate(Stage.FREE, values, Detail.LOSS, Double.MAX_VALUE).loss : best.loss();
    Map<String, Double> named = new LinkedHashMap<>();
    evaluator.problem.parameters().forEach(name -> named.put(name, values[named.size()]));
    return new StartState(
        start,
        named,
        loss,
        onSpikes ? bestSpikes.loss() : Double.NaN,
        simulations,
        log.seconds(),
        Double.isFinite(loss)
            ? ending
            : failure.isEmpty()
                ? "no simulation ended within the time limit"
                : "every run diverged: " + failure,
        log.history());
  }
}
