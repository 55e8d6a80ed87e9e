package org.dualcable.tuning.fit.internal.loss;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.dualcable.tuning.fit.internal.math.ArrayMath;
import org.jspecify.annotations.Nullable;

/**
 * The normal equations of one term of the loss, summed residual by residual. Here and in the terms,
 * a number with its derivatives is a "row": an array of the value, then one slope per parameter.
 */
public final class NormalEquations {
  /** The term adds this times its sum of squares to the loss. */
  public final double weight;

  final int width;
  public double squares;
  public long count;

  /** The sum of each residual times the one before, which shows whether the noise is white. */
  public double lagged;

  private final double[] slopes;
  private final double[] products;
  private double previous;

  /** Where the weighted rows go, for the caller who wants them all. */
  private final @Nullable List<double[]> kept;

  NormalEquations(double weight, int width, Detail detail, boolean keepRows) {
    this.weight = weight;
    this.width = width;
    slopes = new double[width];
    products = new double[detail == Detail.CURVATURE ? width * width : 0];
    kept = keepRows ? new ArrayList<>() : null;
  }

  public void add(double[] row) {
    double residual = row[0];
    squares += residual * residual;
    lagged += residual * previous;
    previous = residual;
    count++;
    for (int i = 0; i < width; i++) {
      slopes[i] += residual * row[i + 1];
    }
    for (int i = 0; i < width && products.length > 0; i++) {
      double slope = row[i + 1];
      for (int j = 0; j <= i; j++) {
        products[i * width + j] += slope * row[j + 1];
      }
    }
    if (kept != null) {
      kept.add(ArrayMath.times(Math.sqrt(weight), row));
    }
  }

  /** Adds a loss that is no square. */
  void addLoss(double[] row) {
    squares += row[0];
    for (int i = 0; i < width; i++) {
      slopes[i] += row[i + 1] / 2;
    }
  }

  public double loss() {
    return weight * squares;
  }

  void addGradientTo(double[] gradient) {
    ArrayMath.addTo(gradient, 2 * weight, slopes);
  }

  /** Adds {@code factor} times J'J, without the weight. */
  public void addProductsTo(double[] matrix, double factor) {
    for (int i = 0; i < width && products.length > 0; i++) {
      for (int j = 0; j < width; j++) {
        matrix[i * width + j] += factor * products[Math.max(i, j) * width + Math.min(i, j)];
      }
    }
  }

  public List<double[]> rows() {
    return Objects.requireNonNull(kept);
  }
}
