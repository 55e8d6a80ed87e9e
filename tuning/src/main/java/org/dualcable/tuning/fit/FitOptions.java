package org.dualcable.tuning.fit;

import java.nio.file.Path;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** How a fit is run. The defaults need no tuning. Immutable. */
public final class FitOptions {
  private Optimiser optimiser = Optimiser.AUTO;
  private int starts = 1;
  private long seed;
  private int threads = Runtime.getRuntime().availableProcessors();
  private int maxSimulations = Integer.MAX_VALUE;
  private double maxSeconds = Double.POSITIVE_INFINITY;
  private double stopAtLoss = Double.NEGATIVE_INFINITY;
  private @Nullable Path checkpoint;
  private boolean resume;
  private Consumer<Progress> listener = progress -> {};
  private @Nullable BooleanSupplier stopRequest;

  private FitOptions() {}

  /** One start of {@link Optimiser#AUTO} on all cores, with no limits and no checkpoint. */
  public static FitOptions defaults() {
    return new FitOptions();
  }

  /** With another optimiser. */
  public FitOptions withOptimiser(Optimiser other) {
    return changed(copy -> copy.optimiser = other);
  }

  /** With this many starts. Start 0 has the model's values, and the others are drawn at random. */
  public FitOptions withStarts(int count) {
    requirePositive("the number of starts", count);
    if (count > 100_000) {
      throw new IllegalArgumentException("a fit is limited to 100000 starts, not " + count);
    }
    return changed(copy -> copy.starts = count);
  }

  /** With another seed for starts and for CMA-ES. */
  public FitOptions withSeed(long other) {
    return changed(copy -> copy.seed = other);
  }

  /** With at most this many threads, across starts or sweeps. Results do not depend on it. */
  public FitOptions withThreads(int count) {
    requirePositive("the number of threads", count);
    return changed(copy -> copy.threads = count);
  }

  /**
   * With a budget for each start, in place of that of {@link Optimiser#AUTO}. Adam and CMA-ES go on
   * until a limit, if there is one.
   */
  public FitOptions withMaxSimulations(int count) {
    requirePositive("the number of simulations", count);
    return changed(copy -> copy.maxSimulations = count);
  }

  /** With a limit on each start's wall-clock time. The result then depends on the machine. */
  public FitOptions withMaxSeconds(double seconds) {
    requirePositive("the time limit", seconds);
    return changed(copy -> copy.maxSeconds = seconds);
  }

  /** With each start ending as soon as a free run's loss is this or less. */
  public FitOptions withStopAtLoss(double loss) {
    if (Double.isNaN(loss)) {
      throw new IllegalArgumentException("the loss to stop at must be a number");
    }
    return changed(copy -> copy.stopAtLoss = loss);
  }

  /**
   * With progress kept in a folder, one file for each start.
   *
   * @param resumeFromIt whether to continue from what is there, to the result that the interrupted
   *     fit would have had
   */
  public FitOptions withCheckpoint(Path folder, boolean resumeFromIt) {
    return changed(
        copy -> {
          copy.checkpoint = folder;
          copy.resume = resumeFromIt;
        });
  }

  /** With a listener, which hears of every evaluation, from one thread at a time. */
  public FitOptions withListener(Consumer<Progress> other) {
    return changed(copy -> copy.listener = other);
  }

  /**
   * With a condition that is asked often, from any thread. Once it holds, the fit ends as it does
   * at a limit, with a result and a checkpoint.
   */
  public FitOptions withStopRequest(BooleanSupplier isRequested) {
    return changed(copy -> copy.stopRequest = isRequested);
  }

  /** The condition on which to stop early. */
  public Optional<BooleanSupplier> stopRequest() {
    return Optional.ofNullable(stopRequest);
  }

  /** The optimiser. */
  public Optimiser optimiser() {
    return optimiser;
  }

  /** The number of starts. */
  public int starts() {
    return starts;
  }

  /** The seed. */
  public long seed() {
    return seed;
  }

  /** The most threads to use. */
  public int threads() {
    return threads;
  }

  /** The limit on each start's simulations, or {@link Integer#MAX_VALUE}. */
  public int maxSimulations() {
    return maxSimulations;
  }

  /** The limit on each start's time, or infinity. */
  public double maxSeconds() {
    return maxSeconds;
  }

  /** The loss to stop at, or minus infinity. */
  public double stopAtLoss() {
    return stopAtLoss;
  }

  /** The checkpoint's folder. */
  public Optional<Path> checkpoint() {
    return Optional.ofNullable(checkpoint);
  }

  /** Whether the fit continues from its checkpoint. */
  public boolean resumes() {
    return resume;
  }

  Consumer<Progress> listener() {
    return listener;
  }

  private FitOptions changed(Consumer<FitOptions> change) {
    FitOptions copy = new FitOptions();
    copy.optimiser = optimiser;
    copy.starts = starts;
    copy.seed = seed;
    copy.threads = threads;
    copy.maxSimulations = maxSimulations;
    copy.maxSeconds = maxSeconds;
    copy.stopAtLoss = stopAtLoss;
    copy.checkpoint = checkpoint;
    copy.resume = resume;
    copy.listener = listener;
    copy.stopRequest = stopRequest;
    change.accept(copy);
    return copy;
  }

  private static void requirePositive(String what, double value) {
    if (!(value > 0)) {
      throw new IllegalArgumentException(what + " must be above 0");
    }
  }
}
