package org.dualcable.formats.nmodl.internal.symbolic;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Interner;
import org.dualcable.ad.internal.Op;
import org.dualcable.ad.internal.Tape;
import org.jspecify.annotations.Nullable;

/**
 * Rewrites rates so that their derivatives are sound: the family {@code a x / (exp(x / b) - 1)}
 * becomes exprelr, and exponentials stay finite. {@link Guard} deals with the file's own guards.
 */
public final class Singularities {
  /** NEURON's exp gives exp(700) for anything larger. */
  private static final double LARGEST_EXPONENT = 700;

  /** {@code scale * extra * (exp(exponent) - 1)}. */
  private record Growth(double scale, Expr extra, Expr exponent) {}

  private Singularities() {}

  /**
   * The same functions, smooth where they were 0/0. Guards are judged at the parameters' defaults.
   */
  public static List<Expr> remove(Collection<Expr> roots, List<Double> defaults) {
    List<Expr> regular = new Tape(Interner.share(roots)).rewrite(Singularities::regular);
    return Interner.share(
        new Tape(Interner.share(regular))
            .rewrite(node -> Guard.of(node, defaults).map(Guard::mended).orElse(node)));
  }

  /** The last step: no exponential overflows, so that no slope is infinity over infinity. */
  public static List<Expr> bound(Collection<Expr> roots) {
    List<Expr> logistic = new Tape(roots).rewrite(Singularities::logistic);
    return Interner.share(new Tape(logistic).rewrite(Singularities::bounded));
  }

  /** The factors whose zeros are the expression's, looking through {@code exp(x) - 1}. */
  public static List<Expr> zeros(Expr expression) {
    List<Expr> zeros = new ArrayList<>();
    for (Expr factor : Product.of(expression).above) {
      Growth growth = growth(factor);
      zeros.addAll(growth == null ? List.of(factor) : zeros(growth.exponent));
    }
    return zeros;
  }

  /** 2 for what depends on the voltage, 1 for what else varies, 0 for what stays fixed. */
  public static int mobility(List<Expr> factors) {
    if (new Tape(factors).variables().contains(Symbol.Input.VOLTAGE)) {
      return 2;
    }
    return factors.stream().allMatch(Symbol::isFixed) ? 0 : 1;
  }

  private static Expr regular(Expr node) {
    if (node.op() != Op.MUL && node.op() != Op.DIV) {
      return node;
    }
    Product product = Product.of(node);
    for (boolean upper : new boolean[] {false, true}) {
      for (Expr factor : product.side(upper)) {
        Growth growth = growth(factor);
        Expr smooth = growth == null ? null : cancelled(Product.of(node), factor, growth, upper);
        if (smooth != null) {
          return smooth;
        }
      }
    }
    return node;
  }

  /**
   * Puts {@code u / exprelr(u)} for {@code exp(u) - 1}, if the other side then cancels u's zero.
   */
  private static @Nullable Expr cancelled(
      Product whole, Expr factor, Growth growth, boolean upper) {
    Product exponent = Product.of(growth.exponent);
    List<Expr> matched = new ArrayList<>();
    List<Expr> unmatched = new ArrayList<>();
    for (Expr zero : exponent.above) {
      (cancel(whole, zero, !upper) ? matched : unmatched).add(zero);
    }
    if (matched.isEmpty() || mobility(unmatched) >= Math.max(1, mobility(matched))) {
      return null;
    }
    whole.side(upper).remove(factor);
    whole.side(upper).addAll(unmatched);
    whole.side(upper).add(growth.extra);
    whole.side(!upper).addAll(exponent.below);
    whole.side(!upper).add(growth.exponent.exprelr());
    whole.scale(growth.scale * exponent.constant, upper);
    for (Expr divisor : List.copyOf(whole.below)) {
      if (whole.above.remove(divisor)) {
        whole.below.remove(divisor);
      }
    }
    return whole.expr();
  }

  private static boolean cancel(Product whole, Expr zero, boolean upper) {
    for (Iterator<Expr> factors = whole.side(upper).iterator(); factors.hasNext(); ) {
      double ratio = Sum.ratio(factors.next(), zero);
      if (!Double.isNaN(ratio)) {
        factors.remove();
        whole.scale(ratio, upper);
        return true;
      }
    }
    return false;
  }

  private static @Nullable Growth growth(Expr factor) {
    if (factor.op() == Op.EXPM1) {
      return new Growth(1, Expr.ONE, factor.argument(0));
    }
    Sum sum = Sum.of(factor);
    List<Expr> terms = List.copyOf(sum.terms.keySet());
    if (terms.isEmpty() || terms.stream().anyMatch(term -> term.op() != Op.EXP)) {
      return null;
    }
    Expr first = terms.get(0);
    double scale = sum.weight(first);
    if (terms.size() == 1 && sum.constant == -scale) {
      return new Growth(scale, Expr.ONE, first.argument(0));
    }
    if (terms.size() == 2 && sum.constant == 0 && sum.weight(terms.get(1)) == -scale) {
      Expr difference = first.argument(0).sub(terms.get(1).argument(0));
      return new Growth(scale, terms.get(1), Sum.of(difference).expr());
    }
    return null;
  }

  private static Expr logistic(Expr node) {
    if (node.op() == Op.DIV && node.argument(0).isConstant()) {
      Sum sum = Sum.of(node.argument(1));
      Expr term = sum.terms.size() == 1 ? sum.terms.keySet().iterator().next() : Expr.ZERO;
      if (term.op() == Op.EXP && sum.weight(term) == sum.constant) {
        return term.argument(0).neg().sigmoid().mul(node.argument(0).div(sum.constant));
      }
    }
    return node;
  }

  private static Expr bounded(Expr node) {
    if (node.op() != Op.EXP) {
      return node;
    }
    Expr x = Product.of(node.argument(0)).expr();
    return x.sub(LARGEST_EXPONENT).select(Expr.of(LARGEST_EXPONENT), x).exp();
  }
}
