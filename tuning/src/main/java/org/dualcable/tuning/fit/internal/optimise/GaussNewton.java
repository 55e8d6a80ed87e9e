package org.dualcable.tuning.fit.internal.optimise;

import java.util.List;
import java.util.stream.IntStream;
import org.dualcable.tuning.fit.internal.math.ArrayMath;
import org.dualcable.tuning.fit.internal.parameters.ParameterScale;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/** The steps that minimise a parabola within the bounds and a radius, in the axes' units. */
final class GaussNewton {
  /** In one step a positive quantity falls by at most this fraction. */
  private static final double MAX_FALL = 0.7;

  private final List<ParameterScale> axes;
  private final double[] values;
  private final int size;
  private final boolean inLogarithms;
  private final Parabola parabola;
  private final double[] lowest;
  private final double[] highest;

  /** From a parabola in the parameters' own units. */
  GaussNewton(List<ParameterScale> axes, double[] values, Parabola own, boolean inLogarithms) {
    this.inLogarithms = inLogarithms;
    this.axes = axes;
    this.values = values;
    size = values.length;
    parabola =
        own.scaled(
            IntStream.range(0, size).mapToDouble(i -> axes.get(i).unitAt(values[i])).toArray());
    lowest = new double[size];
    highest = new double[size];
    for (int i = 0; i < size; i++) {
      ParameterScale axis = axes.get(i);
      double unit = axis.unitAt(values[i]);
      lowest[i] = (axis.min() - values[i]) / unit;
      lowest[i] = axis.isLog() ? Math.max(lowest[i], -MAX_FALL) : lowest[i];
      highest[i] = (axis.max() - values[i]) / unit;
      if (inLogarithms && axis.isLog()) {
        lowest[i] = axis.coordinate(axis.min()) - axis.coordinate(values[i]);
        highest[i] = axis.coordinate(axis.max()) - axis.coordinate(values[i]);
      }
    }
  }

  /** The best step within the bounds that is no longer than the radius. */
  double[] step(double radius) {
    double strong = ArrayMath.norm(parabola.gradient()) / radius;
    if (!(strong > 0) || Double.isInfinite(strong)) {
      return new double[size];
    }
    double stiffest =
        IntStream.range(0, size).mapToDouble(i -> parabola.curvature()[i * size + i]).sum();
    double weak = Math.min(strong, Math.max(1e-13 * stiffest, 1e-12 * strong));
    boolean[] held = new boolean[size];
    double[] step = damped(weak, new double[size], held);
    if (ArrayMath.norm(step) <= radius) {
      return step;
    }
    while (strong > 1.1 * weak) {
      double middle = Math.sqrt(weak) * Math.sqrt(strong);
      step = damped(middle, step, held);
      if (ArrayMath.norm(step) <= radius) {
        strong = middle;
      } else {
        weak = middle;
      }
    }
    return damped(strong, step, held);
  }

  /** How far the loss should fall with a step. */
  double gain(double[] step) {
    return -parabola.rise(step);
  }

  double[] valuesAfter(double[] step) {
    double[] moved = new double[size];
    for (int i = 0; i < size; i++) {
      ParameterScale axis = axes.get(i);
      double change = inLogarithms && axis.isLog() ? StrictMath.expm1(step[i]) : step[i];
      moved[i] = axis.clamp(values[i] + change * axis.unitAt(values[i]));
    }
    return moved;
  }

  /** The damped parabola's gradient after a step. */
  private double[] slopeAt(double[] step, double damping) {
    return ArrayMath.plus(
        ArrayMath.plus(parabola.gradient(), 1, parabola.bend(step)), damping, step);
  }

  /**
   * The damped step within the bounds, by holding and releasing one parameter at a time. It goes on
   * from the step of another damping, which holds nearly the same ones.
   */
  private double[] damped(double damping, double[] from, boolean[] held) {
    double[] step = from.clone();
    for (int round = 0; round < 4 * size + 4; round++) {
      double[] slope = slopeAt(step, damping);
      double[] move = newtonMove(slope, held, damping);
      double fraction = 1;
      int blocking = -1;
      for (int i = 0; i < size; i++) {
        double room = (move[i] < 0 ? lowest[i] : highest[i]) - step[i];
        if (move[i] != 0 && room / move[i] < fraction) {
          fraction = Math.max(0, room / move[i]);
          blocking = i;
        }
      }
      ArrayMath.addTo(step, fraction, move);
      if (blocking >= 0) {
        step[blocking] = move[blocking] < 0 ? lowest[blocking] : highest[blocking];
        held[blocking] = true;
      } else if (!releaseOne(step, held, damping)) {
        break;
      }
    }
    return step;
  }

  private boolean releaseOne(double[] step, boolean[] held, double damping) {
    double[] slope = slopeAt(step, damping);
    for (int i = 0; i < size; i++) {
      if (held[i] && (slope[i] < 0 ? step[i] < highest[i] : slope[i] > 0 && step[i] > lowest[i])) {
        held[i] = false;
        return true;
      }
    }
    return false;
  }

  private double[] newtonMove(double[] slope, boolean[] held, double damping) {
    DMatrixRMaj matrix = new DMatrixRMaj(size, size);
    DMatrixRMaj right = new DMatrixRMaj(size, 1);
    for (int i = 0; i < size; i++) {
      for (int j = 0; j < size; j++) {
        matrix.set(i, j, held[i] || held[j] ? 0 : parabola.curvature()[i * size + j]);
      }
      matrix.add(i, i, damping);
      right.set(i, held[i] ? 0 : -slope[i]);
    }
    DMatrixRMaj move = new DMatrixRMaj(size, 1);
    boolean solved = CommonOps_DDRM.solveSPD(matrix, right, move);
    return solved && Double.isFinite(ArrayMath.norm(move.data)) ? move.data : new double[size];
  }
}
