package org.dualcable.tuning.fit.internal.loss;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.LongToIntFunction;
import org.dualcable.tuning.fit.internal.math.ArrayMath;
import org.dualcable.tuning.fit.internal.math.Residual;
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

  /** The sum of its features' scores, as they are reported. */
  double scores;

  private final double[] slopes;
  private final double[] products;

  /** The residuals of a term that counts {@link Residual#loss} in place of squares. */
  private final List<Residual> robust = new ArrayList<>();

  private double robustLoss;

  /** Where the weighted rows go, for the caller who wants them all. */
  private final @Nullable List<double[]> kept;

  /** The z-scores by the row that they share; see {@link #pool}. */
  private final List<List<Residual>> pools = new ArrayList<>();

  private LongToIntFunction rowOfGroup = group -> 0;

  NormalEquations(double weight, int width, Detail detail, boolean keepRows) {
    this.weight = weight;
    this.width = width;
    slopes = new double[width];
    products = new double[detail == Detail.CURVATURE ? width * width : 0];
    kept = keepRows ? new ArrayList<>() : null;
  }

  void add(double[] row) {
    addSquare(row);
    if (kept != null) {
      kept.add(ArrayMath.times(Math.sqrt(weight), row));
    }
  }

  /**
   * Gives the z-scores a fixed number of rows, however many of them a run has. Those of one row
   * make one number, whose square is their loss.
   */
  void pool(int rows, LongToIntFunction byGroup) {
    rowOfGroup = byGroup;
    while (kept != null && pools.size() < rows) {
      pools.add(new ArrayList<>());
    }
  }

  /** Its square is summed all the same, since the uncertainty takes z as Gaussian. */
  void add(Residual residual) {
    addSquare(ArrayMath.times(Math.sqrt(residual.weight()), residual.row()));
    Residual weighted = new Residual(residual.group(), weight * residual.weight(), residual.row());
    robust.add(weighted);
    robustLoss += weighted.loss(weighted.z());
    if (kept != null) {
      pools.get(rowOfGroup.applyAsInt(residual.group())).add(weighted);
    }
  }

  private void addSquare(double[] row) {
    double residual = row[0];
    squares += residual * residual;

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
  }

  /** Adds a loss that is no square. */
  void addLoss(double[] row) {
    squares += row[0];
    for (int i = 0; i < width; i++) {
      slopes[i] += row[i + 1] / 2;
    }
  }

  public double loss() {
    return robust.isEmpty() ? weight * squares : robustLoss;
  }

  /** The z-scores of a term of features, with their weights; empty for a term of squares. */
  public List<Residual> robust() {
    return robust;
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
    return pools.isEmpty()
        ? Objects.requireNonNull(kept)
        : pools.stream().map(each -> Residual.root(each, width)).toList();
  }
}
