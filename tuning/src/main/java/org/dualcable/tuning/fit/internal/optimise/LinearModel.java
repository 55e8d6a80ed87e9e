package org.dualcable.tuning.fit.internal.optimise;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.ObjDoubleConsumer;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import org.dualcable.tuning.fit.internal.loss.Score;
import org.dualcable.tuning.fit.internal.math.ArrayMath;
import org.dualcable.tuning.fit.internal.math.Residual;
import org.dualcable.tuning.fit.internal.parameters.ParameterScale;

/**
 * A loss with each z-score taken as linear in the step, z + J s, and the steps that minimise it.
 * The loss is nearly a sum of |z|, so its best step is found by reweighting several times, which
 * needs no simulation.
 */
final class LinearModel {
  private static final int REWEIGHTINGS = 5;

  /** A z-score that misses its forecast by more than this has jumped, and teaches nothing. */
  private static final double JUMP = 20;

  /** The sum of the changes in |z| that makes a change in a parameter noticeable. */
  private static final double NOTICEABLE = 4;

  private final List<ParameterScale> axes;
  private final double[] values;

  /** Holds the gradient and the curvature of the squared terms. */
  private final Score score;

  private final List<Residual> residuals;

  /** From a score with {@link Detail#RESIDUALS}. */
  LinearModel(List<ParameterScale> axes, double[] values, Score score) {
    this(
        around(axes, values, score.residuals.orElseThrow()),
        values,
        score,
        score.residuals.orElseThrow());
  }

  private static List<ParameterScale> around(
      List<ParameterScale> axes, double[] values, List<Residual> residuals) {
    List<ParameterScale> local = new ArrayList<>();
    for (int i = 0; i < values.length; i++) {
      double effect = 0;
      for (Residual each : residuals) {
        effect += each.weight() * Math.abs(each.row()[i + 1]);
      }
      local.add(axes.get(i).around(values[i], NOTICEABLE / effect));
    }
    return local;
  }

  private LinearModel(
      List<ParameterScale> axes, double[] values, Score score, List<Residual> residuals) {
    this.axes = axes;
    this.values = values;
    this.score = score;
    this.residuals = residuals;
  }

  /** The same slopes, from the z-scores of a more exact run at the same values. */
  LinearModel startingFrom(List<Residual> exact) {
    return changed(exact, new double[values.length], (row, error) -> row[0] += error);
  }

  /**
   * With what a trial has shown of the curvature along its step, by Broyden's update. The next step
   * then bends along a valley that the trial ran out of.
   *
   * @param radius that of the next step, since the error grows with the square of the length
   */
  LinearModel correctedBy(double[] tried, List<Residual> found, double radius) {
    double[] step = new double[values.length];
    Arrays.setAll(step, i -> axes.get(i).coordinate(tried[i]) - axes.get(i).coordinate(values[i]));
    double length = ArrayMath.norm(step);
    double factor = Math.min(1, radius / length) / (length * length);
    return changed(
        found,
        change(step),
        (row, error) -> {
          for (int i = 0; i < step.length; i++) {
            row[i + 1] += factor * error * step[i] / axes.get(i).unitAt(values[i]);
          }
        });
  }

  /** The values after the best step within a radius, and then its length and its forecast gain. */
  double[] plan(double radius) {
    double[] change = new double[values.length];
    double[] plan = Arrays.copyOf(values, values.length + 2);
    for (int round = 0; round < REWEIGHTINGS; round++) {
      double[] gradient = score.gradient.clone();
      double[] curvature = score.curvature.clone();
      for (Residual each : residuals) {
        each.addTo(gradient, curvature, after(each, change));
      }
      GaussNewton parabola = new GaussNewton(axes, values, gradient, curvature, true);
      double[] step = parabola.step(radius);
      change = change(step);
      System.arraycopy(parabola.valuesAfter(step), 0, plan, 0, values.length);
      plan[values.length] = ArrayMath.norm(step);
    }
    plan[values.length + 1] = gain(change);
    return plan;
  }

  private double gain(double[] change) {
    int size = change.length;
    double gain = -ArrayMath.dot(score.gradient, change);
    for (int i = 0; i < size * size; i++) {
      gain -= change[i / size] * score.curvature[i] * change[i % size] / 2;
    }
    for (Residual each : residuals) {
      gain += each.loss(each.z()) - each.loss(after(each, change));
    }
    return gain;
  }

  /** A step in coordinates as a change of the values, to first order. */
  private double[] change(double[] step) {
    double[] change = new double[step.length];
    Arrays.setAll(change, i -> step[i] * axes.get(i).unitAt(values[i]));
    return change;
  }

  private static double after(Residual residual, double[] change) {
    double z = residual.z();
    for (int i = 0; i < change.length; i++) {
      z += residual.row()[i + 1] * change[i];
    }
    return z;
  }

  /** Edits each row by how far its group's mean, after a change, was from the forecast. */
  private LinearModel changed(
      List<Residual> found, double[] change, ObjDoubleConsumer<double[]> edit) {
    Map<Long, Double> actual = means(found, Residual::z);
    Map<Long, Double> forecast = means(residuals, each -> after(each, change));
    List<Residual> edited = new ArrayList<>();
    for (Residual each : residuals) {
      double error =
          actual.getOrDefault(each.group(), Double.NaN)
              - forecast.getOrDefault(each.group(), Double.NaN);
      double[] row = each.row().clone();
      if (Math.abs(error) < JUMP) {
        edit.accept(row, error);
      }
      edited.add(new Residual(each.group(), each.weight(), row));
    }
    return new LinearModel(axes, values, score, edited);
  }

  private static Map<Long, Double> means(List<Residual> all, ToDoubleFunction<Residual> z) {
    return all.stream()
        .collect(Collectors.groupingBy(Residual::group, Collectors.averagingDouble(z)));
  }
}
