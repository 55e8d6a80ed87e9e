package org.dualcable.formats.nmodl.internal.blocks;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Op;
import org.dualcable.ad.internal.Slope;
import org.dualcable.ad.internal.Tape;
import org.dualcable.formats.nmodl.internal.NmodlParser.DifferentialContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.ExpressionContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.SystemContext;
import org.dualcable.formats.nmodl.internal.symbolic.Product;
import org.dualcable.formats.nmodl.internal.symbolic.Singularities;
import org.dualcable.formats.nmodl.internal.symbolic.Sum;
import org.dualcable.formats.nmodl.internal.symbolic.Symbol;
import org.dualcable.formats.nmodl.internal.syntax.Syntax;
import org.dualcable.formats.nmodl.internal.syntax.Variable;
import org.dualcable.mechanisms.internal.Exponentials;

/** Advances the states of a DERIVATIVE block by one of NEURON's methods. */
final class DerivativeBlock {
  private final Interpreter interpreter;
  private final Slots memory;
  private final SystemContext system;
  private final Expr dt;
  private final Set<String> states = new LinkedHashSet<>();

  DerivativeBlock(Interpreter interpreter, SystemContext system, Expr dt) {
    this.interpreter = interpreter;
    this.system = system;
    this.dt = dt;
    memory = interpreter.memory;
  }

  /** As NEURON does, this falls back on the implicit method where an equation is not linear. */
  void cnexp() {
    if (memory.trial(this::exponentialSteps)) {
      exponentialSteps();
    } else {
      interpreter.declared.notes.add(
          system.NAME() + " is not linear in its states, so derivimplicit replaces cnexp");
      implicit(Implicit.STEP_ITERATIONS);
    }
  }

  /**
   * Each equation moves its state at once, so that later statements see the new value. The result
   * is whether each is linear in its own state.
   */
  private boolean exponentialSteps() {
    List<String> nonlinear = new ArrayList<>();
    run(
        (slot, expression) -> {
          // NEURON linearises in the state only where the equation itself names it.
          Expressions marked =
              new Expressions(
                  interpreter,
                  name -> name.equals(slot) ? Implicit.unknown(slot) : memory.get(name));
          Expr rate = memory.trial(() -> marked.value(expression));
          interpreter.expressions.value(expression);
          if (!Implicit.isLinear(new Tape(List.of(rate)), List.of(slot))) {
            nonlinear.add(slot);
          }
          memory.set(slot, exponentialStep(slot, rate));
        });
    return nonlinear.isEmpty();
  }

  void euler() {
    rates().forEach((slot, rate) -> memory.set(slot, memory.get(slot).add(dt.mul(rate))));
  }

  void implicit(int iterations) {
    memory.trial(this::rates);
    Implicit.requireSmall(states, system);
    Map<String, Expr> residuals =
        memory.trial(
            () -> {
              states.forEach(slot -> memory.set(slot, Implicit.unknown(slot)));
              return rates();
            });
    residuals.replaceAll(
        (slot, rate) -> Implicit.unknown(slot).sub(memory.get(slot)).sub(dt.mul(rate)));
    Implicit.solve(interpreter, residuals, iterations);
    Implicit.finish(interpreter, this::rates, states, system);
  }

  private Map<String, Expr> rates() {
    run((slot, expression) -> memory.set(slot + "'", interpreter.expressions.value(expression)));
    Map<String, Expr> rates = new LinkedHashMap<>();
    for (String slot : states) {
      rates.put(slot, memory.get(slot + "'"));
      memory.forget(slot + "'");
    }
    return rates;
  }

  private void run(BiConsumer<String, ExpressionContext> equation) {
    interpreter.run(
        system.block(),
        Map.of(),
        statement -> {
          if (statement instanceof DifferentialContext differential) {
            List<ExpressionContext> parts = differential.expression();
            String name = differential.NAME().getText();
            if (interpreter.variable(name, statement).kind() != Variable.Kind.STATE) {
              throw Syntax.fault(statement, name + " is not a STATE that this mechanism writes");
            }
            String slot = interpreter.slot(name, parts.size() > 1 ? parts.get(0) : null, statement);
            states.add(slot);
            equation.accept(slot, parts.get(parts.size() - 1));
          } else {
            Interpreter.misplaced(statement);
          }
        });
  }

  private Expr exponentialStep(String slot, Expr written) {
    Symbol unknown = new Symbol.Unknown(slot);
    Expr state = memory.get(slot);
    Expr rate = Singularities.remove(List.of(written), interpreter.declared.defaults()).get(0);
    // The usual (steady - state) / tau takes fewer divisions than the general form.
    Product product = Product.of(rate);
    for (Expr factor : List.copyOf(product.above)) {
      Sum gap = Sum.of(factor);
      Expr term =
          gap.terms.keySet().stream()
              .filter(x -> x.op() == Op.VARIABLE && x.key().equals(unknown))
              .findFirst()
              .orElse(null);
      if (term != null) {
        double weight = gap.weight(term);
        gap.terms.remove(term);
        product.above.remove(factor);
        Expr distance = gap.expr().div(weight);
        Expr exponent = product.expr().mul(dt.mul(weight));
        if (!Symbol.of(distance.add(exponent)).contains(unknown)) {
          return state.add(state.add(distance).mul(exponent.expm1()));
        }
        break;
      }
    }
    Slope<Expr> linear = Symbol.slope(rate, unknown, state);
    return Exponentials.linear(state, linear.value(), linear.slope(), dt);
  }
}
