package org.dualcable.mechanisms.internal;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import org.dualcable.ad.Real;

/** Gaussian elimination over any number type, in the given order and with no pivoting. */
public final class SparseSystem {
  private SparseSystem() {}

  /** Replaces {@code right} by the solution. Each row maps columns to entries, and is used up. */
  public static <T extends Real<T>> void solveInPlace(
      List<SortedMap<Integer, T>> rows, List<T> right) {
    for (int pivot = 0; pivot < rows.size(); pivot++) {
      SortedMap<Integer, T> pivotRow = rows.get(pivot);
      T inverse = Objects.requireNonNull(pivotRow.remove(pivot)).divInto(1);
      pivotRow.replaceAll((column, entry) -> entry.mul(inverse));
      right.set(pivot, right.get(pivot).mul(inverse));
      for (int i = pivot + 1; i < rows.size(); i++) {
        SortedMap<Integer, T> row = rows.get(i);
        T factor = row.remove(pivot);
        if (factor != null) {
          pivotRow.forEach((column, entry) -> row.merge(column, factor.mul(entry).neg(), T::add));
          right.set(i, right.get(i).sub(factor.mul(right.get(pivot))));
        }
      }
    }
    for (int i = rows.size() - 1; i >= 0; i--) {
      for (Map.Entry<Integer, T> entry : rows.get(i).entrySet()) {
        right.set(i, right.get(i).sub(entry.getValue().mul(right.get(entry.getKey()))));
      }
    }
  }
}
