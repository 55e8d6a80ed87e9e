package org.dualcable.tuning.fit;

import java.util.Arrays;
import java.util.List;

/**
 * The residuals of a free run, whose squares sum to the loss, and their derivatives. They come by
 * sweep, target, feature and time, and their number does not depend on the parameters.
 */
public final class Residuals {
  private final double[] values;
  private final double[][] jacobian;

  Residuals(List<double[]> rows) {
    values = rows.stream().mapToDouble(row -> row[0]).toArray();
    jacobian =
        rows.stream().map(row -> Arrays.copyOfRange(row, 1, row.length)).toArray(double[][]::new);
  }

  /** The residuals. The array is the caller's. */
  public double[] values() {
    return values;
  }

  /** Their derivatives as {@code [residual][parameter]}. The arrays are the caller's. */
  public double[][] jacobian() {
    return jacobian;
  }
}
