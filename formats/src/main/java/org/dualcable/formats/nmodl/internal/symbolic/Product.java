package org.dualcable.formats.nmodl.internal.symbolic;

import java.util.ArrayList;
import java.util.List;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Op;

/** An expression as a constant times some factors, over others. */
public final class Product {
  private static final int MAX_PARTS = 64;

  public final List<Expr> above = new ArrayList<>();
  public final List<Expr> below = new ArrayList<>();
  public double constant = 1;
  private int parts;

  public static Product of(Expr expression) {
    Product product = new Product();
    product.include(expression, true);
    return product;
  }

  /** The factors above the line, or those below it. */
  public List<Expr> side(boolean upper) {
    return upper ? above : below;
  }

  /** Multiplies or divides by a number. */
  public void scale(double factor, boolean upper) {
    constant = upper ? constant * factor : constant / factor;
  }

  /** Factors that stay fixed come first, so that the compiler can hoist their product. */
  public Expr expr() {
    Expr result = Expr.of(constant);
    for (boolean fixed : new boolean[] {true, false}) {
      result = result.mul(multiplied(above, fixed)).div(multiplied(below, fixed));
    }
    return result;
  }

  private static Expr multiplied(List<Expr> factors, boolean fixed) {
    return factors.stream().filter(x -> Symbol.isFixed(x) == fixed).reduce(Expr.ONE, Expr::mul);
  }

  private void include(Expr x, boolean upper) {
    Op op = ++parts > MAX_PARTS ? Op.VARIABLE : x.op();
    if (x.isConstant()) {
      scale(x.value(), upper);
    } else if (op == Op.MUL || op == Op.DIV) {
      include(x.argument(0), upper);
      include(x.argument(1), upper == (op == Op.MUL));
    } else if (op == Op.NEG) {
      constant = -constant;
      include(x.argument(0), upper);
    } else {
      side(upper).add(x);
    }
  }
}
