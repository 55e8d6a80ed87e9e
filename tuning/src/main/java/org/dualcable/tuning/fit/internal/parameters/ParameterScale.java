package org.dualcable.tuning.fit.internal.parameters;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.dualcable.solver.Model;
import org.dualcable.tuning.fit.Bounds;
import org.dualcable.tuning.fit.FitProblem;
import org.dualcable.tuning.fit.Scale;

/**
 * How one parameter is searched. A change of 1 in its coordinate is a large but not absurd one: a
 * factor of e for a positive quantity, or 20 mV for a potential.
 *
 * @param size the change that counts as 1 on a linear axis
 * @param offset what a log axis adds to the value first
 * @param isPure whether the user asked for a log axis, which then never gets an offset
 */
public record ParameterScale(
    boolean isLog, double size, double min, double max, double offset, boolean isPure) {
  private static final double POTENTIAL_SIZE = 20;

  /** Without bounds, a positive quantity stays within this factor of its start. */
  private static final double LOG_REACH = 1e9;

  private ParameterScale(boolean isLog, double size, double min, double max) {
    this(isLog, size, min, max, 0, false);
  }

  public static List<ParameterScale> of(FitProblem problem) {
    List<Model> models = new ArrayList<>();
    return problem.parameters().stream()
        .map(
            name -> {
              double start = problem.model().value(name);
              Bounds bounds = problem.boundsOf(name);
              return problem
                  .scaleOf(name)
                  .filter(scale -> scale == Scale.LOG)
                  .map(scale -> log(start, bounds.min(), bounds.max(), true))
                  .orElseGet(
                      () ->
                          of(
                              start,
                              bounds,
                              usage(problem, name, models),
                              problem.scaleOf(name).isEmpty()));
            })
        .toList();
  }

  /** In the first sweep that uses it, since each cell of a fit may have parameters of its own. */
  private static ParameterUsage usage(FitProblem problem, String name, List<Model> models) {
    for (int i = 0; ; i++) {
      if (i == models.size()) {
        models.add(problem.sweeps().get(i).applyTo(problem.model()));
      }
      ParameterUsage usage = new ParameterUsage(models.get(i), name);
      if (usage.isInStimulus || usage.isElsewhere || i + 1 == problem.sweeps().size()) {
        return usage;
      }
    }
  }

  /** A random start for a problem with these axes. */
  public static double[] draw(
      FitProblem problem, List<ParameterScale> axes, SplittableRandom random) {
    return RandomStart.draw(problem, axes, random);
  }

  private static ParameterScale of(
      double start, Bounds bounds, ParameterUsage usage, boolean mayBeLog) {
    double min = bounds.min();
    double max = bounds.max();
    if (usage.isPotential) {
      return new ParameterScale(
          false, Math.min(POTENTIAL_SIZE, max > min ? max - min : 1), min, max);
    }
    boolean positive = min >= 0 || (usage.isPositive && Double.isInfinite(min) && start >= 0);
    if (positive && start > 0 && mayBeLog) {
      return log(start, min, max, false);
    }
    double size = Math.max(Math.abs(start), usage.usualSize);
    if (Double.isFinite(max - min) && max > min) {
      size = (max - min) / 4;
    }
    return new ParameterScale(false, size > 0 ? size : 1, positive ? Math.max(0, min) : min, max);
  }

  private static ParameterScale log(double start, double min, double max, boolean isStated) {
    double low = min > 0 ? min : start / LOG_REACH;
    double high = Double.isFinite(max) ? max : start * LOG_REACH;
    return new ParameterScale(true, 1, low, high, 0, isStated);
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
    boolean reachesZero = !isPure && min < max / 1e5 && max < min * LOG_REACH * LOG_REACH / 2;
    double least = reachesZero ? Math.min(noticeable, max / 5) : 0;
    return new ParameterScale(
        true, size, Math.max(min, value / 10), max, Math.max(0, least - value), isPure);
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
}
