package org.dualcable.tuning.fit.internal.optimise;

import java.util.Arrays;
import org.dualcable.tuning.fit.internal.loss.Detail;
import org.dualcable.tuning.fit.internal.loss.Score;
import org.dualcable.tuning.fit.internal.loss.Stage;
import org.dualcable.tuning.fit.internal.math.ArrayMath;
import org.dualcable.tuning.fit.internal.parameters.ParameterScale;

/** Adam (Kingma and Ba) on factors that scale the starting values, as the paper has it. */
public final class Adam {
  private static final double RATE = 0.01;
  private static final double MEAN_MEMORY = 0.9;
  private static final double SQUARE_MEMORY = 0.999;
  private static final double EPSILON = 1e-8;

  /** It has no test of convergence, so without a limit it takes this many steps. */
  private static final int DEFAULT_STEPS = 1000;

  private static final int MAX_FAILURES = 20;

  private Adam() {}

  public static String run(Search search, double[] from) {
    double[] values = from.clone();
    double[] lastFinite = from;
    double[] mean = new double[from.length];
    double[] square = new double[from.length];
    int failures = 0;
    for (int step = 1; search.hasLimit() || step <= DEFAULT_STEPS; step++) {
      Score score = search.score(Stage.FREE, values, Detail.GRADIENT, Double.MAX_VALUE);
      if (!score.isFinite()) {
        if (++failures == MAX_FAILURES) {
          return "the gradient was not finite";
        }
        values = ArrayMath.times(0.5, ArrayMath.plus(values, 1, lastFinite));
        Arrays.fill(mean, 0);
        continue;
      }
      failures = 0;
      lastFinite = values.clone();
      for (int i = 0; i < values.length; i++) {
        ParameterScale axis = search.axes.get(i);
        double scale = from[i] == 0 ? axis.size() : Math.abs(from[i]);
        double slope = score.gradient[i] * scale;
        mean[i] += (1 - MEAN_MEMORY) * (slope - mean[i]);
        square[i] += (1 - SQUARE_MEMORY) * (slope * slope - square[i]);
        double drift = mean[i] / (1 - StrictMath.pow(MEAN_MEMORY, step));
        double size = Math.sqrt(square[i] / (1 - StrictMath.pow(SQUARE_MEMORY, step)));
        values[i] = axis.clamp(values[i] - RATE * scale * drift / (size + EPSILON));
      }
    }
    return "took its " + DEFAULT_STEPS + " steps";
  }
}
