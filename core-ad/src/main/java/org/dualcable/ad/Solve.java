package org.dualcable.ad;

import java.util.ArrayList;
import java.util.List;

/**
 * Solutions of equations, with their derivatives, on every number type and in compiled code.
 *
 * <p>A root x(p) of g(x, p) = 0 is searched for in plain doubles. Its derivative comes from the
 * implicit function theorem, dx/dp = -(∂g/∂x)⁻¹ ∂g/∂p, and so does not depend on the search.
 */
public final class Solve {
  private Solve() {}

  /**
   * The x of A x = b, by Gaussian elimination with partial pivoting. A singular matrix gives
   * numbers that are not finite.
   *
   * @param matrix A, row by row
   */
  public static <T extends Real<T>> List<T> linear(List<List<T>> matrix, List<T> right) {
    int size = right.size();
    if (matrix.size() != size || matrix.stream().anyMatch(row -> row.size() != size)) {
      throw new IllegalArgumentException(
          "a right-hand side of %d numbers needs %d rows of %d".formatted(size, size, size));
    }
    List<List<T>> rows = new ArrayList<>();
    for (int i = 0; i < size; i++) {
      rows.add(new ArrayList<>(matrix.get(i)));
      rows.get(i).add(right.get(i));
    }
    for (int k = 0; k < size; k++) {
      List<T> pivot = rows.get(k);
      for (List<T> row : rows.subList(k + 1, size)) {
        swapIfLarger(pivot, row, k);
      }
      for (List<T> row : rows.subList(k + 1, size)) {
        T factor = row.get(k).div(pivot.get(k));
        for (int j = k + 1; j <= size; j++) {
          row.set(j, row.get(j).sub(factor.mul(pivot.get(j))));
        }
      }
    }
    List<T> x = new ArrayList<>(right);
    for (int k = size - 1; k >= 0; k--) {
      T rest = rows.get(k).get(size);
      for (int j = k + 1; j < size; j++) {
        rest = rest.sub(rows.get(k).get(j).mul(x.get(j)));
      }
      x.set(k, rest.div(rows.get(k).get(k)));
    }
    return List.copyOf(x);
  }

  /**
   * The function of p that gives a root of g(x, p) between two bounds, by Brent's method. It is NaN
   * where g does not pass through 0 between them.
   *
   * @param equation g, whose first input is x, and whose others are p
   */
  public static ScalarFunction root(ScalarFunction equation, double low, double high) {
    if (!(low < high && Double.isFinite(high - low))) {
      throw new IllegalArgumentException("%s to %s is no finite interval".formatted(low, high));
    }
    return new ImplicitFunction(
            equation.asVector(), 1, p -> RootSearch.brent(equation, low, high, p))
        .component(0);
  }

  /**
   * The function of p that gives a root of the system g(x, p), by damped Newton steps from a guess.
   * It is NaN where these find none.
   *
   * @param equations g, whose first inputs are x, and whose others are p; one output for each x
   */
  public static VectorFunction roots(VectorFunction equations, double... guess) {
    if (guess.length == 0) {
      throw new IllegalArgumentException("the guess needs a number for each unknown");
    }
    double[] start = guess.clone();
    return new ImplicitFunction(
        equations, start.length, p -> RootSearch.newton(equations, start, p));
  }

  /** Generic code cannot read a value, so rows trade places through {@link Real#select}. */
  private static <T extends Real<T>> void swapIfLarger(List<T> pivot, List<T> row, int column) {
    T excess = row.get(column).abs().sub(pivot.get(column).abs());
    for (int j = column; j < row.size(); j++) {
      T upper = pivot.get(j);
      pivot.set(j, excess.select(row.get(j), upper));
      row.set(j, excess.select(upper, row.get(j)));
    }
  }
}
