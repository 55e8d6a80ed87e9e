package org.dualcable.solver.internal.stimuli;

import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.dualcable.ad.Plain;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Op;
import org.dualcable.ad.internal.Tape;
import org.jspecify.annotations.Nullable;

/**
 * The time in ms over which a formula changes its course. Error control sees only what a step lands
 * on, so steps are kept to a share of this, or one could pass over a whole cycle or pulse.
 *
 * <p>A polynomial hides nothing, and has no such time. A function of u(t) has 1 / |du/dt|. Unless
 * that function is a wave, it has one feature, which {@link #UNKNOWN} is short enough to find.
 */
public final class TimeScale {
  /** What is supposed of a function of the time about which nothing is known. */
  public static final double UNKNOWN = 2;

  private double shortest = Double.POSITIVE_INFINITY;
  private final List<Boolean> isWave = new ArrayList<>();

  /** The rates du/dt that depend on parameters or on the time. */
  private final @Nullable Tape rates;

  /** For a formula whose variable {@code time} is the time. */
  TimeScale(Expr formula, Object time) {
    List<Expr> varying = new ArrayList<>();
    for (Expr node : new Tape(List.of(formula)).nodes()) {
      for (Expr argument : curvedArguments(node)) {
        Expr rate = new Tape(List.of(argument)).derivatives(time).get(0);
        boolean wave = node.op() == Op.SIN || node.op() == Op.COS;
        if (rate.isConstant()) {
          shortest = Math.min(shortest, of(rate.value(), wave));
          continue;
        }
        if (new Tape(List.of(rate)).variables().contains(time)) {
          shortest = Math.min(shortest, UNKNOWN);
        }
        varying.add(rate);
        isWave.add(wave);
      }
    }
    rates = varying.isEmpty() ? null : new Tape(varying);
  }

  private static List<Expr> curvedArguments(Expr node) {
    return switch (node.op()) {
      case CONSTANT, VARIABLE, ADD, SUB, MUL, NEG, ABS, SELECT, FLOOR -> List.of();
      case DIV -> List.of(node.argument(1));
      default -> node.arguments();
    };
  }

  private static double of(double rate, boolean wave) {
    double scale = 1 / Math.abs(rate);
    return wave || scale > UNKNOWN ? scale : UNKNOWN;
  }

  boolean isFinite() {
    return rates != null || Double.isFinite(shortest);
  }

  /** The time scale, given the formula's variables. */
  double at(ToDoubleFunction<Object> variables) {
    double scale = shortest;
    if (rates != null) {
      List<Plain> now = rates.evaluate(Plain.of(0), key -> Plain.of(variables.applyAsDouble(key)));
      for (int i = 0; i < now.size(); i++) {
        double own = of(now.get(i).value(), isWave.get(i));
        scale = own > 0 && own < scale ? own : scale;
      }
    }
    return scale;
  }
}
