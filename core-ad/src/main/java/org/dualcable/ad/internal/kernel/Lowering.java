package org.dualcable.ad.internal.kernel;

import java.util.List;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Interner;
import org.dualcable.ad.internal.Op;
import org.dualcable.ad.internal.Tape;

/** Rewrites expressions into what the code generator knows: arithmetic, and array routines. */
final class Lowering {
  private Lowering() {}

  static List<Expr> lower(List<Expr> roots) {
    return Interner.share(new Tape(Interner.share(roots)).rewrite(Lowering::lower));
  }

  private static Expr lower(Expr node) {
    return switch (node.op()) {
      case SELECT -> select(node.argument(0), node.argument(1), node.argument(2));
      case EXP, EXPM1 -> Expr.of(node.op(), scaled(node.argument(0), 1));
      case SIGMOID -> scaled(node.argument(0), -1).exp().add(1).divInto(1);
      case EXPRELR -> {
        Expr x = scaled(node.argument(0), 1);
        yield select(x.abs(), x.div(x.expm1()), x.add(1));
      }
      case TANH -> {
        // Past 20 the result is 1 to the last bit, and the exponential must stay finite.
        Expr x = node.argument(0);
        Expr grown = select(x.sub(20), Expr.of(40), x.mul(2)).expm1();
        yield grown.div(grown.add(2));
      }
      default -> node;
    };
  }

  private static Expr select(Expr condition, Expr ifPositive, Expr otherwise) {
    return condition.op() == Op.SUB
        ? Expr.of(Op.GREATER, condition.argument(0), condition.argument(1), ifPositive, otherwise)
        : Expr.of(Op.GREATER, condition, Expr.ZERO, ifPositive, otherwise);
  }

  /**
   * {@code factor * x}, with x's own constant factors and divisors merged into one product. That
   * rounds differently from a division, so it is done only for the argument of an exponential,
   * whose last bit is not exact anyway.
   */
  private static Expr scaled(Expr x, double factor) {
    while (true) {
      if (x.op() == Op.NEG) {
        factor = -factor;
        x = x.argument(0);
      } else if ((x.op() == Op.MUL || x.op() == Op.DIV) && x.argument(1).isConstant()) {
        factor = x.op().of(factor, x.argument(1).value());
        x = x.argument(0);
      } else if (x.op() == Op.MUL && x.argument(0).isConstant()) {
        factor *= x.argument(0).value();
        x = x.argument(1);
      } else {
        return x.mul(factor);
      }
    }
  }
}
