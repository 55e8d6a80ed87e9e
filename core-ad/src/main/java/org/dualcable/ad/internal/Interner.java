package org.dualcable.ad.internal;

import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/** Removes common subexpressions: nodes that compute the same become one node. */
public final class Interner implements UnaryOperator<Expr> {
  private final Map<Object, Expr> known = new HashMap<>();

  private Interner() {}

  /** The same expressions, sharing all that they can. */
  public static List<Expr> share(Collection<Expr> roots) {
    return new Tape(roots).rewrite(new Interner());
  }

  @Override
  public Expr apply(Expr node) {
    Op op = node.op();
    Object detail =
        op == Op.VARIABLE ? node.key() : node.isConstant() ? node.value() : node.arguments();
    if (op == Op.CALL) {
      detail = List.of(node.function(), detail);
    }
    Expr twin = known.get(List.of(op, detail));
    if (twin == null && (op == Op.ADD || op == Op.MUL)) {
      twin = known.get(List.of(op, List.of(node.argument(1), node.argument(0))));
    }
    if (twin != null) {
      return twin;
    }
    known.put(List.of(op, detail), node);
    return node;
  }
}
