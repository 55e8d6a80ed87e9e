package org.dualcable.formats.nmodl.internal.symbolic;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Op;

/** An expression as a constant plus multiples of terms. Terms are compared by identity. */
public final class Sum {
  private static final int MAX_PARTS = 64;

  public final Map<Expr, Double> terms = new LinkedHashMap<>();
  public double constant;
  private int parts;

  public static Sum of(Expr expression) {
    Sum sum = new Sum();
    sum.add(expression, 1);
    sum.terms.values().removeIf(weight -> weight == 0);
    return sum;
  }

  /** The factor by which the other's terms give these, constants aside; NaN if there is none. */
  public double slopeBy(Sum other) {
    if (terms.isEmpty() || !terms.keySet().equals(other.terms.keySet())) {
      return Double.NaN;
    }
    double[] ratios =
        terms.keySet().stream().mapToDouble(term -> weight(term) / other.weight(term)).toArray();
    return Arrays.stream(ratios).allMatch(ratio -> close(ratio, ratios[0]))
        ? ratios[0]
        : Double.NaN;
  }

  /** The constant {@code a / b}, or NaN if that is not a constant. */
  public static double ratio(Expr a, Expr b) {
    Sum first = of(a);
    Sum second = of(b);
    double slope = first.slopeBy(second);
    return close(first.constant, slope * second.constant) ? slope : Double.NaN;
  }

  public double weight(Expr term) {
    return terms.getOrDefault(term, 0.0);
  }

  public Expr expr() {
    Expr sum = Expr.of(constant);
    for (Map.Entry<Expr, Double> term : terms.entrySet()) {
      sum = sum.add(term.getKey().mul(term.getValue()));
    }
    return sum;
  }

  private static boolean close(double a, double b) {
    return Math.abs(a - b) <= 1e-14 * Math.abs(a);
  }

  private void add(Expr x, double weight) {
    Op op = ++parts > MAX_PARTS ? Op.VARIABLE : x.op();
    if (x.isConstant()) {
      constant += weight * x.value();
    } else if (op == Op.ADD || op == Op.SUB) {
      add(x.argument(0), weight);
      add(x.argument(1), op == Op.ADD ? weight : -weight);
    } else if (op == Op.NEG) {
      add(x.argument(0), -weight);
    } else if ((op == Op.MUL || op == Op.DIV) && x.argument(1).isConstant()) {
      add(x.argument(0), op.of(weight, x.argument(1).value()));
    } else if (op == Op.MUL && x.argument(0).isConstant()) {
      add(x.argument(1), weight * x.argument(0).value());
    } else {
      terms.merge(x, weight, Double::sum);
    }
  }
}
