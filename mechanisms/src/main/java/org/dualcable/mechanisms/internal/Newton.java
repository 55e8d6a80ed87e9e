package org.dualcable.mechanisms.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import org.dualcable.ad.Real;
import org.dualcable.ad.internal.Slope;

/**
 * Newton's method over any number type. The count of iterations is fixed by the caller, so a step
 * is a smooth function and its sensitivities are exact.
 */
public final class Newton {
  private Newton() {}

  /**
   * One iteration towards a zero of {@code residual}. There is no pivoting: equation i must be
   * governed by unknown i, as in an implicit step.
   */
  public static <T extends Real<T>> List<T> improve(
      List<T> guess, UnaryOperator<List<Slope<T>>> residual) {
    int size = guess.size();
    List<SortedMap<Integer, T>> rows = new ArrayList<>();
    List<T> right = new ArrayList<>(guess);
    for (int i = 0; i < size; i++) {
      rows.add(new TreeMap<>(Map.of(i, guess.get(i).constant(0))));
    }
    for (int column = 0; column < size; column++) {
      List<Slope<T>> x = new ArrayList<>();
      for (int i = 0; i < size; i++) {
        x.add(i == column ? Slope.variable(guess.get(i)) : Slope.fixed(guess.get(i)));
      }
      List<Slope<T>> r = residual.apply(x);
      for (int i = 0; i < size; i++) {
        right.set(i, r.get(i).value());
        if (r.get(i).varies()) {
          rows.get(i).put(column, r.get(i).slope());
        }
      }
    }
    SparseSystem.solveInPlace(rows, right);
    List<T> better = new ArrayList<>();
    for (int i = 0; i < size; i++) {
      better.add(guess.get(i).sub(right.get(i)));
    }
    return better;
  }
}
