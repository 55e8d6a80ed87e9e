package org.dualcable.formats.nmodl.internal.symbolic;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.dualcable.ad.Plain;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Op;
import org.dualcable.ad.internal.Tape;
import org.jspecify.annotations.Nullable;

/**
 * A choice that sets apart a narrow band around a zero, such as {@code if (fabs(x) < 1e-6)} or
 * {@code if (v == -40)}. What files put in the band seldom has the right slope.
 *
 * @param zero what vanishes in the middle of the band
 * @param width how far {@code zero} goes from 0 within the band
 */
record Guard(Expr choice, Expr zero, double width, Expr inside, Expr outside) {
  private static final double WIDEST = 1.001e-3;

  /** Where the band is not one of voltage. A concentration can be small without being near 0. */
  private static final double WIDEST_OTHER = 1.001e-6;

  private static final double LARGEST_NUDGE = 0.011;

  /** Half the span of a bridge, mV. Cancellation and curvature both cost about 1e-4 of a slope. */
  private static final double BRIDGE = 1e-3;

  /** A band that reaches further than this, mV, is a rule of the model and no guard. */
  private static final double REACH = 0.05;

  /** The guard that a node is, if it is one. */
  static Optional<Guard> of(Expr node, List<Double> defaults) {
    if (node.op() != Op.SELECT) {
      return Optional.empty();
    }
    Expr margin = node.argument(0);
    if (margin.op() == Op.ABS) {
      return Optional.of(
          new Guard(node, margin.argument(0), 0, node.argument(2), node.argument(1)));
    }
    List<Guard> readings = new ArrayList<>();
    for (int side = 0; side < 2; side++) {
      if (margin.op() == Op.SUB) {
        Expr size = margin.argument(side);
        boolean square = size.op() == Op.MUL && size.argument(0) == size.argument(1);
        if (square || size.op() == Op.ABS) {
          double bound = byDefault(margin.argument(1 - side), defaults);
          double width = square ? Math.sqrt(bound) : bound;
          Expr inside = node.argument(2 - side);
          readings.add(new Guard(node, size.argument(0), width, inside, node.argument(1 + side)));
        }
      }
      between(node, side, defaults).ifPresent(readings::add);
    }
    return readings.stream().filter(Guard::isNarrow).findFirst();
  }

  private boolean isNarrow() {
    return width >= 0 && width <= (followsVoltage() ? WIDEST : WIDEST_OTHER);
  }

  private boolean followsVoltage() {
    return Symbol.of(zero).contains(Symbol.Input.VOLTAGE);
  }

  private Expr slopeByVoltage() {
    return Symbol.slope(zero, Symbol.Input.VOLTAGE, Symbol.Input.VOLTAGE.expr()).slope();
  }

  /** The form {@code x > -w && x < w}, which is two nested choices. */
  private static Optional<Guard> between(Expr node, int side, List<Double> defaults) {
    Expr inner = node.argument(1 + side);
    Expr outside = node.argument(2 - side);
    if (inner.op() != Op.SELECT || !inner.arguments().subList(1, 3).contains(outside)) {
      return Optional.empty();
    }
    boolean first = inner.argument(2) == outside;
    Expr low = node.argument(0).mul(side == 0 ? 0.5 : -0.5);
    Expr high = inner.argument(0).mul(first ? 0.5 : -0.5);
    double width = byDefault(Sum.of(low.add(high)).expr(), defaults);
    Expr zero = Sum.of(low.sub(high)).expr();
    return Optional.of(new Guard(node, zero, width, inner.argument(first ? 1 : 2), outside));
  }

  /** The value with default parameters, or NaN if it depends on anything else. */
  private static double byDefault(Expr expression, List<Double> defaults) {
    return new Tape(List.of(expression))
        .evaluate(
            Plain.of(0),
            key ->
                Plain.of(
                    key instanceof Symbol.Input read && read.isParameter()
                        ? defaults.get((int) read.which())
                        : Double.NaN))
        .get(0)
        .value();
  }

  /** The choice, with a sound slope in the band. */
  Expr mended() {
    List<Expr> nodes = new Tape(List.of(outside)).nodes();
    boolean smoothed =
        nodes.stream().anyMatch(x -> x.op() == Op.EXPRELR && vanishes(x.argument(0)));
    List<Expr> divisors =
        nodes.stream().filter(x -> x.op() == Op.DIV).map(x -> x.argument(1)).toList();
    if (smoothed && divisors.stream().noneMatch(this::vanishes)) {
      return outside;
    }
    Expr nudged = nudged();
    if (nudged != null) {
      return zero.abs().sub(width).select(outside, nudged);
    }
    boolean mayBeSingular = followsVoltage() && Singularities.mobility(divisors) == 2;
    return mayBeSingular ? bridged() : choice;
  }

  private boolean vanishes(Expr other) {
    List<Expr> own = Singularities.zeros(zero);
    int mobility = Singularities.mobility(own);
    for (Expr candidate : Singularities.zeros(other)) {
      if (own.stream().anyMatch(factor -> !Double.isNaN(Sum.ratio(factor, candidate)))
          && Singularities.mobility(List.of(candidate)) == mobility) {
        return true;
      }
    }
    return false;
  }

  /** For {@code if (v == -40) v = -40.0001}: a small shift, which keeps the slope. */
  private @Nullable Expr nudged() {
    Sum change = Sum.of(inside.sub(outside));
    Sum own = Sum.of(zero);
    double slope = change.slopeBy(own);
    double shift = change.constant - slope * own.constant;
    // Over a band of anything but the voltage itself, a fixed value is a floor and must stay.
    boolean isNudge = width == 0 || (followsVoltage() && Symbol.isFixed(slopeByVoltage()));
    if (!isNudge || !(Math.abs(shift) <= LARGEST_NUDGE) || shift == 0) {
      return null;
    }
    return outside.add(shift + Math.copySign(width * slope, shift));
  }

  /** A straight line across a singularity of no known form, where its two sides agree. */
  private Expr bridged() {
    Expr voltage = Symbol.Input.VOLTAGE.expr();
    Expr offset = zero.div(slopeByVoltage());
    Expr middle = voltage.sub(offset);
    Expr left = outsideAt(middle.sub(BRIDGE));
    Expr right = outsideAt(middle.add(BRIDGE));
    Expr beyond = outsideAt(middle.add(2 * BRIDGE));
    Expr line = left.add(right.sub(left).mul(offset.add(BRIDGE).div(2 * BRIDGE)));
    Expr disagreement = right.sub(left).abs().add(beyond.sub(right).abs());
    Condition agrees = Condition.positive(right.abs().mul(0.01).sub(disagreement));
    Condition near = Condition.positive(offset.abs().subFrom(BRIDGE));
    Condition inReach = Condition.positive(offset.abs().subFrom(REACH));
    return agrees.and(inReach).choose(near.choose(line, outside), choice);
  }

  private Expr outsideAt(Expr voltage) {
    return Symbol.replace(List.of(outside), Map.of(Symbol.Input.VOLTAGE, voltage)).get(0);
  }
}
