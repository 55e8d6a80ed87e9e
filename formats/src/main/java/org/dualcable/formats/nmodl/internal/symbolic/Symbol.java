package org.dualcable.formats.nmodl.internal.symbolic;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Op;
import org.dualcable.ad.internal.Slope;
import org.dualcable.ad.internal.Tape;
import org.dualcable.mechanisms.internal.Signal;

/** What a variable of a recorded expression stands for. */
public sealed interface Symbol {
  /** A number from the simulator. */
  record Input(Signal signal, Object which) implements Symbol {
    public static final Input VOLTAGE = new Input(Signal.VOLTAGE, 0);
    public static final Input TIME = new Input(Signal.TIME, 0);
    public static final Input DT = new Input(Signal.DT, 0);
    public static final Input TEMPERATURE = new Input(Signal.TEMPERATURE, 0);
    public static final Input WEIGHT = new Input(Signal.WEIGHT, 0);

    public static Input parameter(int index) {
      return new Input(Signal.PARAMETER, index);
    }

    public static Input pointer(int index) {
      return new Input(Signal.LINK, index);
    }

    public boolean isParameter() {
      return signal == Signal.PARAMETER;
    }
  }

  /** What a slot held when the block began. */
  record Held(String slot) implements Symbol {
    /** Whether the expression is this and nothing else. */
    public boolean is(Expr value) {
      return value.op() == Op.VARIABLE && value.key().equals(this);
    }
  }

  /** A slot's value while an equation is solved for it. */
  record Unknown(String slot) implements Symbol {}

  default Expr expr() {
    return Expr.variable(this);
  }

  /** All that the expression depends on. */
  static List<Object> of(Expr expression) {
    return new Tape(List.of(expression)).variables();
  }

  /** Whether the expression stays the same through a run. */
  static boolean isFixed(Expr expression) {
    return of(expression).stream()
        .allMatch(
            source ->
                source instanceof Input read
                    && switch (read.signal()) {
                      case PARAMETER, TEMPERATURE, DIAMETER, AREA, DT -> true;
                      default -> false;
                    });
  }

  /** The expressions with some of their variables replaced. */
  static List<Expr> replace(Collection<Expr> roots, Map<? extends Symbol, Expr> replacements) {
    return new Tape(roots)
        .rewrite(
            node -> {
              Expr other = node.op() == Op.VARIABLE ? replacements.get(node.key()) : null;
              return other == null ? node : other;
            });
  }

  /** An expression's value and slope where one of its variables has the given value. */
  static Slope<Expr> slope(Expr expression, Symbol by, Expr at) {
    return new Tape(List.of(expression))
        .evaluate(
            Slope.fixed(Expr.ZERO),
            key -> key.equals(by) ? Slope.variable(at) : Slope.fixed(Expr.variable(key)))
        .get(0);
  }
}
