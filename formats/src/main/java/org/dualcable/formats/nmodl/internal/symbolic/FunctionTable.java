package org.dualcable.formats.nmodl.internal.symbolic;

import java.util.List;
import java.util.stream.Stream;
import org.dualcable.ad.internal.Expr;

/** The values of a FUNCTION_TABLE: linear between its points, and level beyond them. */
public record FunctionTable(List<Double> x, List<Double> y) {
  /** Every point is a choice in the compiled code. */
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

  /** The choices pick constants, so that the derivative passes through one line alone. */
  public Expr at(Expr argument) {
    Expr start = Expr.of(x.get(0));
    Expr height = Expr.of(y.get(0));
    Expr slope = Expr.ZERO;
    for (int i = 0; i < x.size(); i++) {
      Expr past = argument.sub(x.get(i));
      double rise = i + 1 < x.size() ? (y.get(i + 1) - y.get(i)) / (x.get(i + 1) - x.get(i)) : 0;
      start = past.select(Expr.of(x.get(i)), start);
      height = past.select(Expr.of(y.get(i)), height);
      slope = past.select(Expr.of(rise), slope);
    }
    return height.add(slope.mul(argument.sub(start)));
  }
}
