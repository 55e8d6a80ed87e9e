package org.dualcable.formats.export;

import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Op;
import org.dualcable.ad.internal.Tape;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.internal.equations.Equations.Role;
import org.dualcable.solver.internal.equations.Equations.Variable;

/** Symbolic operations on recorded expressions. */
final class Symbols {
  private static final Object STEP = new Object();

  private Symbols() {}

  /** The expressions with each variable replaced, by its key. */
  static List<Expr> replace(List<Expr> roots, Function<Object, Expr> replacement) {
    return new Tape(roots)
        .rewrite(node -> node.op() == Op.VARIABLE ? replacement.apply(node.key()) : node);
  }

  /** The expression with some variables replaced. */
  static Expr replace(Expr root, Map<?, Expr> some) {
    return replace(List.of(root), key -> some.getOrDefault(key, Expr.variable(key))).get(0);
  }

  /** The expressions' sensitivities, given that of each variable: the chain rule written out. */
  static List<Expr> sensitivities(List<Expr> roots, Function<Object, Expr> ofVariable) {
    Expr step = Expr.variable(STEP);
    List<Expr> moved =
        replace(roots, key -> Expr.variable(key).add(step.mul(ofVariable.apply(key))));
    return replace(
        new Tape(moved).derivatives(STEP),
        key -> key.equals(STEP) ? Expr.ZERO : Expr.variable(key));
  }

  static List<Variable> variables(Expr expression) {
    return new Tape(List.of(expression)).variables().stream().map(Variable.class::cast).toList();
  }

  /** Whether the expression is the same at all times. */
  static boolean isFixed(Expr expression) {
    return variables(expression).stream().allMatch(variable -> variable.role() == Role.FIXED);
  }

  /** A fixed expression as a quantity of the model. */
  static Quantity quantity(Expr expression, Map<Variable, Quantity> fixed) {
    return new Tape(List.of(expression)).evaluate(Quantity.of(0), fixed::get).get(0);
  }
}
