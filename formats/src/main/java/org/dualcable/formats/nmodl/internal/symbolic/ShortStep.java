package org.dualcable.formats.nmodl.internal.symbolic;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Interner;
import org.dualcable.ad.internal.Op;
import org.dualcable.ad.internal.Slope;
import org.dualcable.ad.internal.Tape;

/**
 * What the result of a step becomes as the step shrinks to nothing. Its length appears both as the
 * file's own {@code dt} and as {@link #EULER}.
 */
public final class ShortStep {
  /** The length of the Euler step that stands in for the METHOD of a SOLVE statement, ms. */
  public static final Symbol EULER = new Symbol.Unknown("#step");

  private static final Map<Symbol, Expr> NO_LENGTH =
      Map.of(EULER, Expr.ZERO, Symbol.Input.DT, Expr.ZERO);

  private ShortStep() {}

  /** The values at length 0, where {@code a + (x - a)} and {@code a x / a} are seen to be x. */
  public static List<Expr> limits(Collection<Expr> roots) {
    return Interner.share(
        new Tape(Interner.share(Symbol.replace(roots, NO_LENGTH))).rewrite(ShortStep::cancelled));
  }

  /** The slope by the step's length at length 0, per ms. */
  public static Expr rate(Expr next) {
    return new Tape(List.of(next))
        .evaluate(
            Slope.fixed(Expr.ZERO),
            key ->
                NO_LENGTH.containsKey(key)
                    ? Slope.variable(Expr.ZERO)
                    : Slope.fixed(Expr.variable(key)))
        .get(0)
        .slope();
  }

  /**
   * Whether the file's {@code dt} is more to the expression than the length of a step: it is in a
   * differential equation, or decides a branch, or the expression is singular at 0.
   */
  public static boolean needsLength(Expr next) {
    if (!usesDt(next)) {
      return false;
    }
    Expr stated = new Tape(List.of(next)).derivatives(EULER).get(0);
    return usesDt(stated)
        || new Tape(List.of(next)).nodes().stream().anyMatch(ShortStep::breaksDown);
  }

  /**
   * The expressions without the old value that {@code if (x > 0) {a = 1} if (x <= 0) {a = 2}} seems
   * to leave in a third case.
   */
  public static List<Expr> pruned(Collection<Expr> roots) {
    return Interner.share(new Tape(Interner.share(roots)).rewrite(ShortStep::exhaustive));
  }

  /** What a slot's value is before any floor or ceiling, as of {@code if (x < 0) {x = 0}}. */
  public static Expr unclamped(Expr value, String slot) {
    for (int side = 1; side <= 2 && value.op() == Op.SELECT; side++) {
      Expr free = value.argument(side);
      Expr bound = value.argument(3 - side);
      if (!Symbol.of(bound).contains(new Symbol.Held(slot))
          && !Double.isNaN(Sum.ratio(value.argument(0), free.sub(bound)))) {
        return unclamped(free, slot);
      }
    }
    return value;
  }

  private static boolean usesDt(Expr expression) {
    return Symbol.of(expression).contains(Symbol.Input.DT);
  }

  private static boolean breaksDown(Expr node) {
    return switch (node.op()) {
      case DIV -> vanishes(node.argument(1));
      case LOG, SQRT, POW -> vanishes(node.argument(0));
      case SELECT, FLOOR -> usesDt(node.argument(0)) && comparesLength(node.argument(0));
      default -> false;
    };
  }

  /** A state that has just been advanced may decide a branch, and so may a guard on overflow. */
  private static boolean comparesLength(Expr margin) {
    Expr limit = limits(List.of(margin)).get(0);
    return limit.isConstant()
        ? Math.abs(limit.value()) <= 1
        : Symbol.of(limit).stream().noneMatch(Symbol.Held.class::isInstance);
  }

  private static boolean vanishes(Expr x) {
    return usesDt(x) && limits(List.of(x)).get(0).is(0);
  }

  private static Expr cancelled(Expr node) {
    if (node.op() == Op.ADD || node.op() == Op.SUB) {
      Sum sum = Sum.of(node);
      boolean single = sum.terms.size() <= 1 && sum.constant == 0;
      return single && sum.terms.values().stream().allMatch(w -> w == 1) ? sum.expr() : node;
    } else if (node.op() == Op.DIV || node.op() == Op.MUL) {
      Product product = Product.of(node);
      product.below.removeIf(product.above::remove);
      boolean single = product.below.isEmpty() && product.above.size() == 1;
      return single && product.constant == 1 ? product.above.get(0) : node;
    }
    return node;
  }

  private static Expr exhaustive(Expr node) {
    if (node.op() != Op.SELECT) {
      return node;
    }
    Expr margin = node.argument(0);
    Expr yes = given(node.argument(1), margin, true);
    Expr no = given(node.argument(2), margin, false);
    return node.withArguments(List.of(margin, yes, no));
  }

  /** A choice where the sign of a margin is known. Only an old value is ever dropped. */
  private static Expr given(Expr choice, Expr margin, boolean positive) {
    if (choice.op() != Op.SELECT) {
      return choice;
    }
    double ratio = Sum.ratio(choice.argument(0), margin);
    int taken = (ratio > 0) == positive ? 1 : 2;
    Expr dropped = choice.argument(3 - taken);
    boolean old = dropped.op() == Op.VARIABLE && dropped.key() instanceof Symbol.Held;
    return old && !Double.isNaN(ratio) ? choice.argument(taken) : choice;
  }
}
