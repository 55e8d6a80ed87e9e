package org.dualcable.formats.nmodl;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Op;
import org.dualcable.ad.internal.Slope;
import org.dualcable.ad.internal.Tape;
import org.dualcable.mechanisms.internal.Signal;

/** What a variable of a recorded expression stands for. */
sealed interface Source {
  /** A number from the simulator. */
  record Read(Signal signal, Object which) implements Source {
    static final Read VOLTAGE = new Read(Signal.VOLTAGE, 0);
  }

  /** What a slot held when the block began. */
  record Held(String slot) implements Source {}

  /** A slot's value while an equation is solved for it. */
  record Unknown(String slot) implements Source {}

  default Expr expr() {
    return Expr.variable(this);
  }

  static Expr read(Signal signal) {
    return new Read(signal, 0).expr();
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
                source instanceof Read read
                    && switch (read.signal()) {
                      case PARAMETER, TEMPERATURE, DIAMETER, AREA, DT -> true;
                      default -> false;
                    });
  }

  /** The expressions with some of their variables replaced. */
  static List<Expr> replace(Collection<Expr> roots, Map<? extends Source, Expr> replacements) {
    return new Tape(roots)
        .rewrite(
            node -> {
              Expr other = node.op() == Op.VARIABLE ? replacements.get(node.key()) : null;
              return other == null ? node : other;
            });
  }

  /** An expression's value and slope where one of its variables has the given value. */
  static Slope<Expr> slope(Expr expression, Source by, Expr at) {
    return new Tape(List.of(expression))
        .evaluate(
            Slope.fixed(Expr.ZERO),
            key -> key.equals(by) ? Slope.variable(at) : Slope.fixed(Expr.variable(key)))
        .get(0);
  }
}
