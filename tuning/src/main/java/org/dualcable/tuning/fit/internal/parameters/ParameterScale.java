package org.dualcable.tuning.fit.internal.parameters;

import java.util.List;
import java.util.SplittableRandom;
import org.dualcable.solver.Model;
import org.dualcable.tuning.fit.Bounds;
import org.dualcable.tuning.fit.FitProblem;

/**
 * How one parameter is searched. A change of 1 in its coordinate is a large but not absurd one: a
 * factor of e for a positive quantity, or 20 mV for a potential.
 *
 * @param size the change that counts as 1 on a linear axis
 * @param offset what a log axis adds to the value first
 */
public record ParameterScale(boolean isLog, double size, double min, double max, double offset) {
  private static final double POTENTIAL_SIZE = 20;

  /** Without bounds, a positive quantity stays within this factor of its start. */
  private static final double LOG_REACH = 1e9;

  /** A range from 0 is drawn by decades from its upper end over this. */
  private static final double SPAN_FROM_ZERO = 1e3;

  /** Without bounds, random starts lie within this of the given one, in coordinates. */
  private static final double SCATTER = 1;

  private ParameterScale(boolean isLog, double size, double min, double max) {
    this(isLog, size, min, max, 0);
  }

  public static List<ParameterScale> of(FitProblem problem) {
    Model.Builder withStimuli = problem.sweeps().get(0).applyTo(problem.model()).toBuilder();
    problem.sweeps().stream()
        .flatMap(sweep -> sweep.stimuli().stream())
        .forEach(stimulus -> withStimuli.place(stimulus.place(), stimulus.setup()));
    Model model = withStimuli.build();
    return problem.parameters().stream()
        .map(name -> of(model.value(name), problem.boundsOf(name), new ParameterUsage(model, name)))
        .toList();
  }

  /** A random start for a problem with these axes. */
  public static double[] draw(
      FitProblem problem, List<ParameterScale> axes, SplittableRandom random) {
    double[] values = problem.start();
    for (int i = 0; i < values.length; i++) {
      String name = problem.parameters().get(i);
      values[i] =
          problem.hasStart(name)
              ? axes.get(i).draw(values[i], problem.boundsOf(name), random)
              : axes.get(i).drawAnywhere(random);
    }
    return values;
  }

  private static ParameterScale of(double start, Bounds bounds, ParameterUsage usage) {
    double min = bounds.min();
    double max = bounds.max();
    if (usage.isPotential) {
      return new ParameterScale(
          false, Math.min(POTENTIAL_SIZE, max > min ? max - min : 1), min, max);
    }
    boolean positive = min >= 0 || (usage.isPositive && Double.isInfinite(min) && start >= 0);
    if (positive && start > 0) {
      min = Math.max(min, start / LOG_REACH);
      max = Math.min(max, start * LOG_REACH);
      return new ParameterScale(true, 1, min, max);
    }
    double size = Math.max(Math.abs(start), usage.usualSize);
    if (Double.isFinite(max - min) && max > min) {
      size = (max - min) / 4;
    }
    return new ParameterScale(false, size > 0 ? size : 1, positive ? Math.max(0, min) : min, max);
  }

  public boolean isFixed() {
    return min == max;
  }

  /**
   * The axis for one step from a value, which may fall tenfold. A conductance that is too small to
   * matter has no slope in its logarithm, and would never grow back. So on an axis that reaches
   * down to about 0, a step of 1 is made at least as large as a change that would be noticed.
   */
  public ParameterScale around(double value, double noticeable) {
    if (!isLog) {
      return this;
    }
    boolean reachesZero = min < max / 1e5 && max < min * LOG_REACH * LOG_REACH / 2;
    double least = reachesZero ? Math.min(noticeable, max / 5) : 0;
    return new ParameterScale(
        true, size, Math.max(min, value / 10), max, Math.max(0, least - value));
  }

  /** The change in the value for a change of 1 in the coordinate, near a value. */
  public double unitAt(double value) {
    return isLog ? value + offset : size;
  }

  // StrictMath gives the same bits on every machine and in every tier of the JIT.
  public double coordinate(double value) {
    return isLog ? StrictMath.log(value + offset) : value / size;
  }

  public double value(double coordinate) {
    return clamp(isLog ? StrictMath.exp(coordinate) - offset : coordinate * size);
  }

  public double clamp(double value) {
    return Math.max(min, Math.min(max, value));
  }

  /**
   * A value between finite bounds. A wide positive range may be meant evenly or by decades, so half
   * of the draws take it one way and half the other.
   */
  private double drawAnywhere(SplittableRandom random) {
    double fraction = random.nextDouble();
    if (!isLog || random.nextBoolean()) {
      return clamp(min + fraction * (max - min));
    }
    double low = coordinate(min > max / LOG_REACH ? min : max / SPAN_FROM_ZERO);
    return value(low + fraction * (coordinate(max) - low));
  }

  /** A value anywhere between bounds that the user gave, or else near the start. */
  private double draw(double start, Bounds given, SplittableRandom random) {
    double reach = isLog ? SCATTER : SCATTER / 2;
    boolean hasMin = Double.isFinite(given.min()) && !(isLog && given.min() <= 0);
    double low = hasMin ? coordinate(min) : Math.max(coordinate(min), coordinate(start) - reach);
    double high = Double.isFinite(given.max()) ? coordinate(max) : coordinate(start) + reach;
    return value(low + random.nextDouble() * (high - low));
  }
}
