package org.dualcable.solver.internal.error;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleConsumer;
import java.util.function.Function;
import org.dualcable.solver.Backend;
import org.dualcable.solver.ErrorEstimate;
import org.dualcable.solver.Model;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Simulator;
import org.dualcable.solver.Traces;
import org.jspecify.annotations.Nullable;

/**
 * Controls the error of a run's sensitivities. A tolerance bounds each step's error in the values,
 * but a model may amplify that without limit, and only a second run can show it. So the run is
 * repeated at a tenth of the tolerance until it agrees with the one before. Fixed steps whose
 * length is open are quartered likewise.
 *
 * <p>Costs are counts of work, so the choice depends on neither the machine nor the threads.
 */
public final class ToleranceLadder {
  /** In mV. Most large cells settle on the second, for twice the steps of a run at 0.001. */
  public static final List<Double> TOLERANCES = List.of(3e-3, 3e-4, 3e-5, 3e-6, 3e-7, 3e-8);

  /** As shares of the given dt. A method of order 1 then gains as much as adaptive steps do. */
  private static final List<Double> STEPS = List.of(2.0, 0.5, 0.125);

  /** A tenth of the tolerance takes about this many times the steps. */
  private static final double GROWTH = 1.6;

  /** The estimated seconds of one more rung that are spent on the samples within spikes. */
  private static final double CHEAP = 1;

  /** The same for all the rest. */
  private static final double AFFORDABLE = 30;

  /** In ms, to guess the cost of a run that has not been made. */
  private static final double TYPICAL_STEP = 0.05;

  /** The numbers of a run that are kept. A larger one is compared on fewer samples. */
  private static final double MOST_NUMBERS = 4e6;

  /** Makes one run. It may be called on two threads at once. */
  public interface Runner {
    Traces run(RunSettings settings, DoubleConsumer progress);
  }

  /** Why the ladder ended. */
  enum Ending {
    SETTLED,
    TOO_DEAR,
    LAST_RUNG,
    DIVERGED
  }

  /** The run that is kept, and its error. */
  public final Traces last;

  public final ErrorEstimate estimate;

  private final Model model;
  private final double share;
  private @Nullable ModelFacts facts;

  /** Whether these settings ask for sensitivities, and leave the steps open. */
  public static boolean controls(Model model, RunSettings settings) {
    return !rungs(settings).isEmpty() && count(model, settings) > 0;
  }

  /** The settings that are tried in turn; none if the steps are given. */
  public static List<RunSettings> rungs(RunSettings given) {
    if (given.isAdaptive()) {
      return given.hasTolerance()
          ? List.of()
          : TOLERANCES.stream().map(given::withTolerance).toList();
    }
    return given.hasOpenDt()
        ? STEPS.stream().map(share -> given.withDt(share * given.dt())).toList()
        : List.of();
  }

  private static int count(Model model, RunSettings settings) {
    return settings.sensitivities().map(List::size).orElse(model.parameters().size());
  }

  /**
   * The tolerance and the errors for a run that is to be made in one go, as one with checkpoints
   * is. Of a long one, only the start is tried, and a note says so.
   */
  public static ErrorEstimate pilot(Model model, RunSettings given) {
    double perStep = new ModelFacts(model).secondsPerStep(given, count(model, given));
    double affordable = Math.ceil(AFFORDABLE / perStep * TYPICAL_STEP);
    RunSettings start = given.withDuration(Math.min(given.duration(), affordable));
    ErrorEstimate found =
        Simulator.runControlled(model, thinned(model, start)).error().orElseThrow();
    List<String> notes = new ArrayList<>(found.notes());
    if (affordable < given.duration()) {
      notes.add("the errors were estimated over the first %.0f ms".formatted(affordable));
    }
    return new ErrorEstimate(
        found.tolerance(), found.dt(), found.byParameter(), found.warnings(), notes);
  }

  /** The settings with so few samples that some runs fit in memory. */
  public static RunSettings thinned(Model model, RunSettings given) {
    double perSample = 1 + model.probes().size() * (1.0 + count(model, given));
    double stride = Math.ceil(perSample * given.duration() / given.sampleInterval() / MOST_NUMBERS);
    return given.withSampleInterval(stride * given.sampleInterval());
  }

  /** Goes down the ladder. {@code progress} hears the time of each run on this thread. */
  public ToleranceLadder(Model model, RunSettings given, Runner runner, DoubleConsumer progress) {
    this(model, given, runner, progress, 1);
  }

  /** The same, for one of several runs, which spends this share of what is affordable. */
  public ToleranceLadder(
      Model model, RunSettings given, Runner runner, DoubleConsumer progress, double share) {
    this.model = model;
    this.share = share;
    try (Rungs rungs = new Rungs(given, runner, progress)) {
      Optional<Traces> loosest = rungs.unlessDiverged(0);
      int rung = loosest.isPresent() ? 1 : 2;
      Traces coarse = loosest.orElseGet(() -> rungs.run(1));
      RunDifference first = new RunDifference(model, coarse, rungs.run(rung));
      double firstSpikeError = first.worst(RunDifference.Misses::spikeTimes).error();
      RunDifference latest = first;
      Ending ending;
      while ((ending = ending(latest, rung, given)) == null) {
        Optional<Traces> next = rungs.unlessDiverged(rung + 1);
        if (next.isEmpty()) {
          boolean isDecided = isWithin(latest, RunDifference.Misses::decisive);
          ending = isDecided ? Ending.SETTLED : Ending.DIVERGED;
          break;
        }
        latest = new RunDifference(model, latest.finer, next.get());
        rung++;
      }

      last = latest.finer;
      estimate =
          new LadderReport(latest, ending, rungs(given).get(rung), firstSpikeError).estimate();
    }
  }

  /** Null if the ladder goes on. */
  private @Nullable Ending ending(RunDifference difference, int rung, RunSettings given) {

    boolean isDecided = isWithin(difference, RunDifference.Misses::decisive);
    if (isDecided && isWithin(difference, RunDifference.Misses::traces)) {
      return Ending.SETTLED;
    }
    boolean isLast = rung == rungs(given).size() - 1;
    if (isLast) {
      // Fixed steps end long before rounding does.
      return given.isAdaptive() ? Ending.LAST_RUNG : isDecided ? Ending.SETTLED : Ending.TOO_DEAR;
    }
    if (isDecided) {
      return nextSeconds(difference.finer, given) > share * CHEAP ? Ending.SETTLED : null;
    }
    return nextSeconds(difference.finer, given) > share * AFFORDABLE ? Ending.TOO_DEAR : null;
  }

  private static boolean isWithin(
      RunDifference difference, Function<RunDifference.Misses, Miss> column) {
    return difference.worst(column).error() <= Miss.LIMIT;
  }

  /** As compiled code, so that all back ends choose alike. */
  private double nextSeconds(Traces run, RunSettings given) {
    facts = facts == null ? new ModelFacts(model) : facts;
    RunSettings compiled = given.withBackend(Backend.COMPILED);
    double growth = given.isAdaptive() ? GROWTH : STEPS.get(0) / STEPS.get(1);
    return growth * (double) run.steps() * facts.secondsPerStep(compiled, run.parameters().size());
  }
}
