package org.dualcable.solver.internal.plan;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Op;
import org.dualcable.solver.Quantity;

/** Which entries of fixed columns follow each named value, by node. It is filled on demand. */
public final class Dependents {
  /** {@code factor} is the entry over the named value, or NaN unless that is a fixed number. */
  public record Entry(Column column, int row, double factor) {}

  private final Plan plan;
  private final Map<String, Map<Integer, List<Entry>>> byName = new ConcurrentHashMap<>();

  public Dependents(Plan plan) {
    this.plan = plan;
  }

  public Map<Integer, List<Entry>> of(String name) {
    return byName.computeIfAbsent(name, this::find);
  }

  private Map<Integer, List<Entry>> find(String name) {
    Map<Integer, List<Entry>> byNode = new HashMap<>();
    for (Column column : plan.columns.all) {
      for (int row = 0; row < column.quantities.size(); row++) {
        if (column.quantities.get(row).names().contains(name)) {
          byNode
              .computeIfAbsent(column.nodes[row], unused -> new ArrayList<>())
              .add(new Entry(column, row, factor(column.quantities.get(row))));
        }
      }
    }
    return byNode;
  }

  private static double factor(Quantity quantity) {
    Expr whole = quantity.evaluate(Expr.ONE, Expr::variable);
    if (whole.op() == Op.VARIABLE) {
      return 1;
    }
    for (int i = 0; whole.op() == Op.MUL && i < 2; i++) {
      if (whole.argument(i).isConstant() && whole.argument(1 - i).op() == Op.VARIABLE) {
        return whole.argument(i).value();
      }
    }
    return Double.NaN;
  }
}
