package org.dualcable.tuning.fit.internal;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import org.dualcable.solver.DivergenceException;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.internal.Parallel;
import org.dualcable.tuning.fit.FitOptions;
import org.dualcable.tuning.fit.FitProblem;
import org.dualcable.tuning.fit.Optimiser;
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

  final Evaluator evaluator;
  final List<Axis> axes;
  final SplittableRandom random;
  final FitOptions options;

  /** The best free run so far. */
  Point best;

  /** The best match of spike times. It is the result once {@link #endsOnSpikes} is set. */
  Point bestSpikes;

  boolean endsOnSpikes;

  /** A rough cost of the simulations so far, which unlike their time is the same everywhere. */
  double work;

  private int simulations;
  private double[] origin;
  private String preface = "";

  private final int start;
  private final List<Moment> history = new ArrayList<>();
  private final Consumer<Moment> listener;
  private final Leads leads = new Leads();
  private long began = System.nanoTime();
  private @Nullable Journal journal;
  private @Nullable Moment last;
  private Stage stage = Stage.FREE;
  private double stageLoss = Double.POSITIVE_INFINITY;
  private String failure = "the loss was not finite";

  private Search(FitProblem problem, FitOptions options, int start, Consumer<Moment> listener) {
    this.listener = listener;
    this.options = options;
    this.start = start;
    evaluator = new Evaluator(problem, options.threads());
    axes = Axis.of(problem);
    random = new SplittableRandom(new SplittableRandom(options.seed()).nextLong() + start);
    origin = start == 0 ? problem.start() : draw();
    best = new Point(origin, Double.POSITIVE_INFINITY);
    bestSpikes = best;
  }

  public static Outcome run(
      FitProblem problem, FitOptions options, int start, Consumer<Moment> listener) {
    try {
      Search search = new Search(problem, options, start, listener);
      return search.run(search.begin());
    } catch (Journal.Outdated outdated) {
      Search search = new Search(problem, options, start, listener);
      search.preface = "began again from the best values of a checkpoint that cannot be replayed; ";
      return search.run(search.beginAt(outdated.reached, Optional.empty()));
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
  double[] draw() {
    FitProblem problem = evaluator.problem;
    double[] values = problem.start();
    for (int i = 0; i < values.length; i++) {
      values[i] =
          axes.get(i).draw(values[i], problem.boundsOf(problem.parameters().get(i)), random);
    }
    return values;
  }

  boolean hasLimit() {
    return options.maxSimulations() < Integer.MAX_VALUE || Double.isFinite(options.maxSeconds());
  }

  double loss(Stage at, double[] values) {
    return score(at, values, Detail.LOSS, Double.POSITIVE_INFINITY).loss;
  }

  /** A score, which is {@link Score#FAILED} for values that diverge or a loss above the limit. */
  Score score(Stage at, double[] values, Detail detail, double limit) {
    Parallel.checkInterrupt();
    if (detail == Detail.LOSS && at.equals(Stage.FREE) && Arrays.equals(values, best.values())) {
      return best.loss() > limit
          ? Score.FAILED
          : new Score(best.loss(), new double[0], new double[0]);
    }
    long question = 31L * Arrays.hashCode(values) + (at + " " + detail).hashCode();
    Optional<Journal.Entry> known = journal == null ? Optional.empty() : journal.replay(question);
    Score score;
    if (known.isPresent()) {
      score = known.get().score();
      began = System.nanoTime() - (long) (known.get().seconds() * 1e9);
    } else {
      score = simulate(at, values, detail, limit);
      if (journal != null) {
        journal.record(new Journal.Entry(question, seconds(), score));
      }
    }
    work += evaluator.work(at, detail);
    note(at, new Point(values.clone(), score.loss));
    return score;
  }

  private Score begin() {
    if (options.optimiser() == Optimiser.LEVENBERG_MARQUARDT) {
      evaluator.requireResiduals();
    }
    Optional<Checkpoint> saved =
        file().filter(file -> options.resumes()).flatMap(file -> Checkpoint.read(file, identity()));
    return beginAt(saved.map(Checkpoint::origin).map(Point::values).orElse(origin), saved);
  }

  private Score beginAt(double[] from, Optional<Checkpoint> saved) {
    origin = from;
    Score first = firstScore(from);
    Point point = new Point(from, first.loss);
    best = point;
    bestSpikes = new Point(from, Double.POSITIVE_INFINITY);
    if (file().isPresent()) {
      journal = new Journal(file().get(), identity(), point);
      if (saved.isPresent()) {
        journal.resume(saved.get(), Yardstick.of(evaluator.targets).flat());
      }
    }
    return first;
  }

  private Optional<Path> file() {
    return options.checkpoint().map(folder -> checkpointFile(folder, start));
  }

  private long identity() {
    return Checkpoint.identity(evaluator.problem, options, start);
  }

  private Outcome run(Score first) {
    double[] from = origin;
    String ending;
    try {
      note(Stage.FREE, new Point(from, first.loss));
      ending =
          switch (options.optimiser()) {
            case AUTO -> new Strategy(this).run();
            case LEVENBERG_MARQUARDT -> LevenbergMarquardt.run(this, from);
            case LBFGS -> Lbfgs.run(this, from);
            case ADAM -> Adam.run(this, from);
            case CMA_ES -> CmaEs.run(this, from);
          };
    } catch (Stop stop) {
      ending = String.valueOf(stop.getMessage());
      if (best.loss() > options.stopAtLoss() && !leads.latest().isEmpty()) {
        new Strategy(this).closeEarly(leads.latest());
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
    return hasGained ? best.values() : leads.latest().stream().findFirst().orElse(origin);
  }

  /** A run that only judges what has been reached, and so is neither counted nor kept. */
  Point judge(Stage at, double[] values) {
    return new Point(values, simulate(at, values, Detail.LOSS, Double.MAX_VALUE).loss);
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
    boolean news = !at.equals(stage) || point.loss() < stageLoss;
    stageLoss = news ? point.loss() : stageLoss;
    stage = at;
    if (at.equals(Stage.FREE)) {
      best = best.orBetter(point);
    } else if (at.equals(Stage.SPIKES)) {
      bestSpikes = bestSpikes.orBetter(point);
    }
    leads.note(at, point);
    if (journal != null) {
      journal.reached(furthest());
    }
    last = new Moment(start, seconds(), simulations, at.label(), stageLoss, best.loss());
    if (news) {
      history.add(last);
    }
    listener.accept(last);
    if (best.loss() <= options.stopAtLoss()) {
      endsOnSpikes = false;
      throw new Stop("reached the loss to stop at");
    }
    if (simulations >= options.maxSimulations()) {
      throw new Stop("reached the limit on simulations");
    }
    if (seconds() >= options.maxSeconds()) {
      throw new Stop("reached the time limit");
    }
  }

  private Outcome result(String ending) {
    boolean onSpikes = endsOnSpikes && Double.isFinite(bestSpikes.loss());
    double[] values = (onSpikes ? bestSpikes : best).values();
    double loss = onSpikes ? judge(Stage.FREE, values).loss() : best.loss();
    if (last != null && !history.contains(last)) {
      history.add(last);
    }
    Map<String, Double> named = new LinkedHashMap<>();
    evaluator.problem.parameters().forEach(name -> named.put(name, values[named.size()]));
    return new Outcome(
        start,
        named,
        loss,
        onSpikes ? bestSpikes.loss() : Double.NaN,
        simulations,
        seconds(),
        Double.isFinite(loss) ? ending : "every run diverged: " + failure,
        history);
  }

  private double seconds() {
    return (System.nanoTime() - began) / 1e9;
  }
}
