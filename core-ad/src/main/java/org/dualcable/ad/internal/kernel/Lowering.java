package org.dualcable.ad.internal.kernel;

import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Interner;
import org.dualcable.ad.internal.Op;
import org.dualcable.ad.internal.Tape;

/** Rewrites expressions into what the code generator knows: arithmetic, and array routines. */
final class Lowering {
  /** Within this range exprelr comes from its series, where exp(x) - 1 would cancel. */
  private static final double SERIES_RANGE = 0.1;

  private static final double[] EVEN_SERIES = {-1.0 / 1209600, 1.0 / 30240, -1.0 / 720, 1.0 / 12};

  private final Map<Expr, SharedExponentials.Power> shared;
  private final Map<Expr, Expr> lowered = new IdentityHashMap<>();

  private Lowering(List<Expr> originals) {
    shared = SharedExponentials.find(new Tape(originals).nodes());
  }

  /**
   * Lowers {@code roots}, which come from {@code originals} and their derivatives. Only the
   * originals decide what is shared, so that no bit depends on which derivatives are wanted.
   */
  static List<Expr> lower(List<Expr> roots, List<Expr> originals) {
    List<Expr> all = new ArrayList<>(originals);
    all.addAll(roots);
    all = Interner.share(all);
    Lowering lowering = new Lowering(all.subList(0, originals.size()));
    List<Expr> wanted = all.subList(originals.size(), all.size());
    for (Expr node : new Tape(wanted).nodes()) {
      lowering.lowered.put(node, lowering.lower(node));
    }
    return Interner.share(lowering.lookUp(wanted));
  }

  private List<Expr> lookUp(List<Expr> nodes) {
    List<Expr> found = new ArrayList<>(nodes.size());
    for (Expr node : nodes) {
      found.add(Objects.requireNonNull(lowered.get(node)));
    }
    return found;
  }

  private Expr lower(Expr node) {
    List<Expr> arguments = lookUp(node.arguments());
    return switch (node.op()) {
      case SELECT -> select(arguments.get(0), arguments.get(1), arguments.get(2));
      case EXP -> exponential(node, scaled(arguments.get(0), 1));
      case EXPM1 -> scaled(arguments.get(0), 1).expm1();
      case SIGMOID -> exponential(node, scaled(arguments.get(0), -1)).add(1).divInto(1);
      case EXPRELR -> exprelr(node, scaled(arguments.get(0), 1));
      case ATAN2 -> ArcTangent.of(arguments.get(0), arguments.get(1));
      case TANH -> {
        // Past 20 the result is 1 to the last bit, and the exponential must stay finite.
        Expr x = arguments.get(0);
        Expr grown = select(x.sub(20), Expr.of(40), x.mul(2)).expm1();
        yield grown.div(grown.add(2));
      }
      default -> node.withArguments(arguments);
    };
  }

  private Expr exponential(Expr node, Expr exponent) {
    SharedExponentials.Power form = shared.get(node);
    if (form == null) {
      return exponent.exp();
    }
    Expr base = Objects.requireNonNull(lowered.get(form.base()));
    return base.mul(form.slope()).exp().pow(form.power()).mul(form.factor());
  }

  private Expr exprelr(Expr node, Expr x) {
    if (!shared.containsKey(node)) {
      return select(x.abs(), x.div(x.expm1()), x.add(1));
    }
    Expr square = x.mul(x);
    Expr even = Expr.of(EVEN_SERIES[0]);
    for (int i = 1; i < EVEN_SERIES.length; i++) {
      even = Expr.of(Op.FMA, even, square, Expr.of(EVEN_SERIES[i]));
    }
    Expr series = Expr.of(Op.FMA, even, square, Expr.of(Op.FMA, x, Expr.of(-0.5), Expr.ONE));
    return select(
        square.sub(SERIES_RANGE * SERIES_RANGE), x.div(exponential(node, x).sub(1)), series);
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
    Affine product = Affine.of(x, factor, false);
    return product.base().mul(product.slope());
  }
}
