package org.dualcable.formats.nmodl.internal.blocks;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.antlr.v4.runtime.ParserRuleContext;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Interner;
import org.dualcable.ad.internal.Op;
import org.dualcable.ad.internal.Slope;
import org.dualcable.ad.internal.Tape;
import org.dualcable.formats.nmodl.internal.NmodlParser.SystemContext;
import org.dualcable.formats.nmodl.internal.symbolic.Singularities;
import org.dualcable.formats.nmodl.internal.symbolic.Sum;
import org.dualcable.formats.nmodl.internal.symbolic.Symbol;
import org.dualcable.formats.nmodl.internal.syntax.Syntax;
import org.dualcable.mechanisms.internal.Newton;

/** Solves recorded equations for slots, with a number of iterations that is fixed beforehand. */
final class Implicit {
  /** From the last step's values; enough for a stiff fourth power that starts far from rest. */
  static final int STEP_ITERATIONS = 6;

  /** For a step of reactions between pairs, as of buffers, which are close to linear. */
  static final int PAIR_ITERATIONS = 3;

  /** From arbitrary values to a steady state. */
  static final int STEADY_ITERATIONS = 20;

  private static final int MAX_UNKNOWNS = 100;

  private Implicit() {}

  static Expr unknown(String slot) {
    return new Symbol.Unknown(slot).expr();
  }

  static void requireSmall(Collection<String> unknowns, ParserRuleContext at) {
    if (unknowns.size() > MAX_UNKNOWNS) {
      throw Syntax.fault(at, "more than " + MAX_UNKNOWNS + " states in a block are not supported");
    }
  }

  /** Sets the slots to where their residuals vanish, starting from the values that they have. */
  static void solve(Interpreter interpreter, Map<String, Expr> residuals, int iterations) {
    // Eliminating the least connected states first keeps a buffer scheme sparse.
    Map<String, Long> links = new HashMap<>();
    residuals.forEach((slot, residual) -> links.put(slot, unknowns(residual)));
    List<String> slots = new ArrayList<>(residuals.keySet());
    slots.sort(Comparator.comparing(slot -> links.getOrDefault(slot, 0L)));
    Tape tape =
        new Tape(
            Singularities.remove(
                slots.stream().map(residuals::get).toList(), interpreter.declared.defaults()));
    List<Expr> guess = slots.stream().map(interpreter.memory::get).toList();
    for (int left = isLinear(tape, slots) ? 1 : iterations; left > 0; left--) {
      guess = Interner.share(Newton.improve(guess, x -> evaluate(tape, slots, x)));
    }
    for (int i = 0; i < slots.size(); i++) {
      interpreter.memory.set(slots.get(i), guess.get(i));
    }
  }

  static boolean isLinear(Tape tape, List<String> slots) {
    return slots.stream()
        .flatMap(slot -> new Tape(tape.derivatives(new Symbol.Unknown(slot))).variables().stream())
        .noneMatch(Symbol.Unknown.class::isInstance);
  }

  /** The tape's results, with the given values for the unknowns. */
  static List<Slope<Expr>> evaluate(Tape tape, List<String> slots, List<Slope<Expr>> values) {
    return tape.evaluate(
        Slope.fixed(Expr.ZERO),
        key ->
            key instanceof Symbol.Unknown unknown
                ? values.get(slots.indexOf(unknown.slot()))
                : Slope.fixed(Expr.variable(key)));
  }

  /** Runs a block once more at the solution, for what it assigns. */
  static void finish(
      Interpreter interpreter, Runnable block, Set<String> solved, SystemContext at) {
    Map<String, Expr> before = interpreter.memory.snapshot();
    block.run();
    before.forEach(
        (slot, old) -> {
          Expr now = interpreter.memory.get(slot);
          // The usual nudge of v off a singularity is harmless when it is repeated.
          boolean exempt = solved.contains(slot) || (slot.equals("v") && now.op() == Op.SELECT);
          if (!exempt && old.op() == Op.VARIABLE && accumulates(now, old)) {
            throw Syntax.fault(
                at,
                "changing %s from its own value in an implicit block is not supported: NEURON"
                        .formatted(slot)
                    + " repeats that as often as its solver happens to iterate");
          }
        });
  }

  private static boolean accumulates(Expr now, Expr old) {
    Set<Expr> seen = new HashSet<>();
    Deque<Expr> outcomes = new ArrayDeque<>(List.of(now));
    while (!outcomes.isEmpty()) {
      Expr outcome = outcomes.pop();
      if (outcome.op() == Op.SELECT) {
        outcome.arguments().subList(1, 3).stream().filter(seen::add).forEach(outcomes::push);
      } else if (new Tape(List.of(outcome)).nodes().contains(old)
          && !Sum.of(outcome.sub(old)).expr().is(0)) {
        return true;
      }
    }
    return false;
  }

  /** How many unknowns an expression depends on. */
  static long unknowns(Expr residual) {
    return Symbol.of(residual).stream().filter(Symbol.Unknown.class::isInstance).count();
  }
}
