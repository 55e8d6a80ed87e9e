package org.dualcable.formats.internal;

import java.util.Collections;
import java.util.List;
import org.dualcable.ad.CustomFunction;
import org.dualcable.ad.Real;
import org.dualcable.ad.internal.Expr;

/**
 * A function that is level between rising edges, and is looked up by bisection.
 *
 * @param levels one for each edge, which holds above it, after one that holds up to the first
 */
public record Stairs(List<Double> edges, List<Double> levels) implements CustomFunction {
  @Override
  public double value(double... x) {
    int found = Collections.binarySearch(edges, x[0]);
    return levels.get(found < 0 ? ~found : found);
  }

  @Override
  public <T extends Real<T>> List<T> partials(List<T> x, T value) {
    return List.of(value.constant(0));
  }

  /** The same as a choice for each edge, which NMODL can hold and the solver can see. */
  public Expr asChoices(Expr argument) {
    Expr level = Expr.of(levels.get(0));
    for (int i = 0; i < edges.size(); i++) {
      level = argument.sub(edges.get(i)).select(Expr.of(levels.get(i + 1)), level);
    }
    return level;
  }
}
