package org.dualcable.ad.internal.kernel;

import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Op;

/** An expression seen as {@code slope * base + offset}, with constant slope and offset. */
record Affine(Expr base, double slope, double offset) {
  /** {@code factor * x}, with its outer constant factors and, if wanted, its terms peeled off. */
  static Affine of(Expr x, double factor, boolean peelTerms) {
    double offset = 0;
    while (true) {
      Op op = x.op();
      if (op == Op.NEG) {
        factor = -factor;
        x = x.argument(0);
        continue;
      }
      boolean isTerm = peelTerms && (op == Op.ADD || op == Op.SUB);
      if ((isTerm || op == Op.MUL || op == Op.DIV) && x.argument(1).isConstant()) {
        double constant = x.argument(1).value();
        offset += isTerm ? factor * op.of(0, constant) : 0;
        factor = isTerm ? factor : op.of(factor, constant);
        x = x.argument(0);
      } else if ((isTerm || op == Op.MUL) && x.argument(0).isConstant()) {
        double constant = x.argument(0).value();
        offset += isTerm ? factor * constant : 0;
        factor = isTerm ? op.of(0, factor) : factor * constant;
        x = x.argument(1);
      } else {
        return new Affine(x, factor, offset);
      }
    }
  }
}
