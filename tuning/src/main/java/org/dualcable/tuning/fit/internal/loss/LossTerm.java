package org.dualcable.tuning.fit.internal.loss;

import java.util.function.Consumer;
import org.dualcable.tuning.fit.internal.features.Response;
import org.jspecify.annotations.Nullable;

/** One part of the loss, for one target and one run. */
public final class LossTerm {
  private final TargetTrace series;
  private final NormalEquations sums;
  private final boolean isSampled;

  /** Takes the samples, if the term needs them. */
  final @Nullable Tracker tracker;

  /** Takes the solver's own points after the run, if the term needs them. */
  final @Nullable Consumer<Response> measure;

  final Runnable finish;

  private LossTerm(
      TargetTrace series,
      NormalEquations sums,
      boolean isSampled,
      @Nullable Tracker tracker,
      @Nullable Consumer<Response> measure,
      Runnable finish) {
    this.series = series;
    this.sums = sums;
    this.isSampled = isSampled;
    this.tracker = tracker;
    this.measure = measure;
    this.finish = finish;
  }

  /** A term with a residual for each sample. */
  static LossTerm sampled(TargetTrace series, NormalEquations sums, Tracker tracker) {
    return new LossTerm(series, sums, true, tracker, null, () -> {});
  }

  /** A term that gathers the samples, and judges them at the end. */
  static LossTerm gathered(
      TargetTrace series, NormalEquations sums, Tracker tracker, Runnable finish) {
    return new LossTerm(series, sums, false, tracker, null, finish);
  }

  /** A term of features. */
  static LossTerm measured(TargetTrace series, NormalEquations sums, Consumer<Response> measure) {
    return new LossTerm(series, sums, false, null, measure, () -> {});
  }

  public TargetTrace series() {
    return series;
  }

  public NormalEquations sums() {
    return sums;
  }

  /** Whether there is a residual for each sample, in place of a few for features. */
  public boolean isSampled() {
    return isSampled;
  }
}
