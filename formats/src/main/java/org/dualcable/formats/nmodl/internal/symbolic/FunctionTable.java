package org.dualcable.formats.nmodl.internal.symbolic;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.dualcable.ad.internal.Expr;
import org.dualcable.formats.internal.Stairs;

/** The values of a FUNCTION_TABLE: linear between its points, and level beyond them. */
public record FunctionTable(List<Double> x, List<Double> y) {
  /** Up to so many points, choices in vectors cost less than a bisection for each compartment. */
  private static final int MOST_CHOICES = 16;

  /** In a table of the time, and in an export, every point is a choice. */
  private static final int MAX_POINTS = 2000;

  /** Checks the points. */
  public FunctionTable {
    x = List.copyOf(x);
    y = List.copyOf(y);
    if (x.isEmpty() || x.size() > MAX_POINTS || x.size() != y.size()) {
      throw new IllegalArgumentException(
          "a table needs from 1 to %d points, with as many x as y; it has %d and %d"
              .formatted(MAX_POINTS, x.size(), y.size()));
    }
    if (!Stream.concat(x.stream(), y.stream()).allMatch(Double::isFinite)) {
      throw new IllegalArgumentException("a table's points must be finite");
    }
    for (int i = 1; i < x.size(); i++) {
      if (x.get(i) <= x.get(i - 1)) {
        throw new IllegalArgumentException(
            "a table's x must rise, but " + x.get(i) + " follows " + x.get(i - 1));
      }
    }
  }

  /** The look-ups give constants, so that the derivative passes through one line alone. */
  public Expr at(Expr argument) {
    List<Double> rises = new ArrayList<>();
    for (int i = 0; i < x.size(); i++) {
      rises.add(i + 1 < x.size() ? (y.get(i + 1) - y.get(i)) / (x.get(i + 1) - x.get(i)) : 0);
    }
    Expr start = pick(argument, x.get(0), x);
    return pick(argument, y.get(0), y).add(pick(argument, 0, rises).mul(argument.sub(start)));
  }

  private Expr pick(Expr argument, double below, List<Double> above) {
    Stairs stairs = new Stairs(x, Stream.concat(Stream.of(below), above.stream()).toList());
    // Adaptive steps end on each choice on the time, and so miss no corner.
    boolean isTimed = Symbol.of(argument).contains(Symbol.Input.TIME);
    return isTimed || x.size() <= MOST_CHOICES ? stairs.asChoices(argument) : stairs.of(argument);
  }
}
