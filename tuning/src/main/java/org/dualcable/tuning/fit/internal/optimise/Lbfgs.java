package org.dualcable.tuning.fit.internal.optimise;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.dualcable.tuning.fit.internal.loss.Detail;
import org.dualcable.tuning.fit.internal.loss.Score;
import org.dualcable.tuning.fit.internal.loss.Stage;
import org.dualcable.tuning.fit.internal.math.ArrayMath;
import org.dualcable.tuning.fit.internal.parameters.ParameterScale;

/** Limited-memory BFGS in the axes' coordinates, with steps projected into the bounds. */
public final class Lbfgs {
  private static final int MEMORY = 12;
  private static final int MAX_ITERATIONS = 500;

  private static final int MAX_TRIALS = 15;
  private static final double FIRST_STEP = 0.1;
  private static final double TOLERANCE = 1e-9;

  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Pair(double[] step, double[] change) {}

  private final Scorer scorer;
  private final List<ParameterScale> axes;
  private final List<Pair> pairs = new ArrayList<>();

  private Lbfgs(Scorer scorer, List<ParameterScale> axes) {
    this.scorer = scorer;
    this.axes = axes;
  }

  /** Minimises the free run's loss, and says in words why it ended. */
  public static String run(Scorer scorer, List<ParameterScale> axes, double[] from) {
    return new Lbfgs(scorer, axes).descend(from);
  }

  private String descend(double[] from) {
    double[] values = from;
    Score score = score(values);
    for (int iteration = 0; iteration < MAX_ITERATIONS && score.isFinite(); iteration++) {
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
          ArrayMath.plus(coordinates(moved.get()), -1, coordinates(values)),
          ArrayMath.plus(gradient(moved.get(), next), -1, gradient));
      values = moved.get();
      score = next;
    }
    return score.isFinite() ? "reached the limit on iterations" : "the gradient was not finite";
  }

  private Score score(double[] values) {
    return scorer.score(Stage.FREE, values, Detail.GRADIENT, Double.MAX_VALUE);
  }

  private void remember(double[] step, double[] change) {
    if (ArrayMath.dot(step, change) > 1e-10 * ArrayMath.norm(step) * ArrayMath.norm(change)) {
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
      ParameterScale axis = axes.get(i);
      boolean pressed = values[i] == (score.gradient[i] > 0 ? axis.min() : axis.max());
      gradient[i] = pressed ? 0 : score.gradient[i] * axis.unitAt(values[i]);
    }
    return gradient;
  }

  private double[] direction(double[] gradient) {
    double[] direction = ArrayMath.times(-1, gradient);
    if (pairs.isEmpty()) {
      return ArrayMath.times(FIRST_STEP / ArrayMath.norm(gradient), direction);
    }
    double[] weights = new double[pairs.size()];
    for (int k = pairs.size() - 1; k >= 0; k--) {
      Pair pair = pairs.get(k);
      weights[k] = ArrayMath.dot(pair.step, direction) / ArrayMath.dot(pair.step, pair.change);
      ArrayMath.addTo(direction, -weights[k], pair.change);
    }
    Pair newest = pairs.get(pairs.size() - 1);
    double scale =
        ArrayMath.dot(newest.step, newest.change) / ArrayMath.dot(newest.change, newest.change);
    direction = ArrayMath.times(scale, direction);
    for (int k = 0; k < pairs.size(); k++) {
      Pair pair = pairs.get(k);
      double back = ArrayMath.dot(pair.change, direction) / ArrayMath.dot(pair.step, pair.change);
      ArrayMath.addTo(direction, weights[k] - back, pair.step);
    }
    for (int i = 0; i < direction.length; i++) {
      direction[i] = gradient[i] == 0 ? 0 : direction[i];
    }
    return direction;
  }

  private Optional<double[]> lineSearch(
      double[] values, double loss, double[] gradient, double[] direction) {
    double[] origin = coordinates(values);
    double length = Math.min(1, 1 / ArrayMath.norm(direction));
    for (int trial = 0; trial < MAX_TRIALS && ArrayMath.dot(gradient, direction) < 0; trial++) {
      double[] aim = ArrayMath.plus(origin, length, direction);
      double[] moved = new double[values.length];
      Arrays.setAll(moved, i -> axes.get(i).value(aim[i]));
      double promised = ArrayMath.dot(gradient, ArrayMath.plus(coordinates(moved), -1, origin));
      double limit = loss + 1e-4 * Math.min(0, promised);
      if (scorer.score(Stage.FREE, moved, Detail.LOSS, limit).loss < limit) {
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
