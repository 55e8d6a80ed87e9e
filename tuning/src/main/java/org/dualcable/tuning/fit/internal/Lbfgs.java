package org.dualcable.tuning.fit.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** Limited-memory BFGS in the axes' coordinates, with steps projected into the bounds. */
final class Lbfgs {
  private static final int MEMORY = 12;
  private static final int MAX_ITERATIONS = 500;
  private static final int ROUGH_ITERATIONS = 30;
  private static final int MAX_TRIALS = 15;
  private static final double FIRST_STEP = 0.1;
  private static final double TOLERANCE = 1e-9;

  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Pair(double[] step, double[] change) {}

  private final Search search;
  private final List<Axis> axes;
  private final List<Pair> pairs = new ArrayList<>();
  private double least = Double.POSITIVE_INFINITY;

  private Lbfgs(Search search) {
    this.search = search;
    axes = search.axes;
  }

  static String run(Search search, double[] from) {
    return new Lbfgs(search).descend(from, MAX_ITERATIONS);
  }

  /** The least loss of a few iterations. */
  static double roughly(Search search, double[] from) {
    Lbfgs descent = new Lbfgs(search);
    descent.descend(from, ROUGH_ITERATIONS);
    return descent.least;
  }

  private String descend(double[] from, int iterations) {
    double[] values = from;
    Score score = score(values);
    for (int iteration = 0; iteration < iterations && score.isFinite(); iteration++) {
      double[] gradient = gradient(values, score);
      Optional<double[]> moved = lineSearch(values, score.loss, gradient, direction(gradient));
      if (moved.isEmpty()) {
        if (pairs.isEmpty()) {
          return "the loss no longer fell";
        }
        pairs.clear();
        continue;
      }
      Score next = score(moved.get());
      if (!next.isFinite() || score.loss - next.loss <= TOLERANCE * Math.abs(score.loss)) {
        return "the loss no longer fell";
      }
      remember(
          Vectors.plus(coordinates(moved.get()), -1, coordinates(values)),
          Vectors.plus(gradient(moved.get(), next), -1, gradient));
      values = moved.get();
      score = next;
    }
    return score.isFinite() ? "reached the limit on iterations" : "the gradient was not finite";
  }

  private Score score(double[] values) {
    Score score = search.score(Stage.FREE, values, Detail.GRADIENT, Double.MAX_VALUE);
    least = Math.min(least, score.loss);
    return score;
  }

  private void remember(double[] step, double[] change) {
    if (Vectors.dot(step, change) > 1e-10 * Vectors.norm(step) * Vectors.norm(change)) {
      pairs.add(new Pair(step, change));
    }
    if (pairs.size() > MEMORY) {
      pairs.remove(0);
    }
  }

  /** The gradient in coordinates, without what only presses on a bound. */
  private double[] gradient(double[] values, Score score) {
    double[] gradient = new double[values.length];
    for (int i = 0; i < values.length; i++) {
      Axis axis = axes.get(i);
      boolean pressed = values[i] == (score.gradient[i] > 0 ? axis.min() : axis.max());
      gradient[i] = pressed ? 0 : score.gradient[i] * axis.unitAt(values[i]);
    }
    return gradient;
  }

  private double[] direction(double[] gradient) {
    double[] direction = Vectors.times(-1, gradient);
    if (pairs.isEmpty()) {
      return Vectors.times(FIRST_STEP / Vectors.norm(gradient), direction);
    }
    double[] weights = new double[pairs.size()];
    for (int k = pairs.size() - 1; k >= 0; k--) {
      Pair pair = pairs.get(k);
      weights[k] = Vectors.dot(pair.step, direction) / Vectors.dot(pair.step, pair.change);
      Vectors.addTo(direction, -weights[k], pair.change);
    }
    Pair newest = pairs.get(pairs.size() - 1);
    double scale =
        Vectors.dot(newest.step, newest.change) / Vectors.dot(newest.change, newest.change);
    direction = Vectors.times(scale, direction);
    for (int k = 0; k < pairs.size(); k++) {
      Pair pair = pairs.get(k);
      double back = Vectors.dot(pair.change, direction) / Vectors.dot(pair.step, pair.change);
      Vectors.addTo(direction, weights[k] - back, pair.step);
    }
    for (int i = 0; i < direction.length; i++) {
      direction[i] = gradient[i] == 0 ? 0 : direction[i];
    }
    return direction;
  }

  private Optional<double[]> lineSearch(
      double[] values, double loss, double[] gradient, double[] direction) {
    double[] origin = coordinates(values);
    double length = Math.min(1, 1 / Vectors.norm(direction));
    for (int trial = 0; trial < MAX_TRIALS && Vectors.dot(gradient, direction) < 0; trial++) {
      double[] aim = Vectors.plus(origin, length, direction);
      double[] moved = new double[values.length];
      Arrays.setAll(moved, i -> axes.get(i).value(aim[i]));
      double promised = Vectors.dot(gradient, Vectors.plus(coordinates(moved), -1, origin));
      double limit = loss + 1e-4 * Math.min(0, promised);
      if (search.score(Stage.FREE, moved, Detail.LOSS, limit).loss < limit) {
        return Optional.of(moved);
      }
      length /= 3;
    }
    return Optional.empty();
  }

  private double[] coordinates(double[] values) {
    double[] coordinates = new double[values.length];
    Arrays.setAll(coordinates, i -> axes.get(i).coordinate(values[i]));
    return coordinates;
  }
}
