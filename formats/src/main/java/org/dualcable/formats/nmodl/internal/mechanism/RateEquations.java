package org.dualcable.formats.nmodl.internal.mechanism;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.Set;
import org.dualcable.ad.internal.Expr;
import org.dualcable.formats.nmodl.internal.blocks.Blocks;
import org.dualcable.formats.nmodl.internal.symbolic.ShortStep;
import org.dualcable.formats.nmodl.internal.symbolic.Symbol;
import org.dualcable.formats.nmodl.internal.syntax.Declarations;

/**
 * The continuous form of a file: the limit of its fixed steps as they shrink.
 *
 * <p>One step of length h takes each slot x to next(x, h). If next(x, 0) = x, the slot is a true
 * state, and dx/dt = d next / dh at h = 0. Otherwise next(x, 0) must be a function of the true
 * states and the inputs alone, and the slot is algebraic. Any other slot remembers single steps.
 */
final class RateEquations {
  /**
   * The time in which a state returns to a floor, a ceiling or a CONSERVE law, ms. A fixed step
   * takes one dt for that. A jump in its place would leave the sensitivities behind.
   */
  private static final double RETURN_TIME = 1e-3;

  /** Of each true state that moves, per ms. */
  final Map<String, Expr> rates = new LinkedHashMap<>();

  final Map<String, Expr> algebraic = new LinkedHashMap<>();
  final Map<String, Expr> currents = new LinkedHashMap<>();

  /** Why there is no continuous form; the rest means nothing unless this is empty. */
  final List<String> obstacles = new ArrayList<>();

  private final Map<String, Expr> next;
  private final Map<String, Expr> limits;
  private final Map<String, Expr> resolved = new HashMap<>();
  private final Set<String> resolving = new HashSet<>();

  RateEquations(Declarations declared, Persistence persistence) {
    Blocks.EulerStep step = new Blocks(declared).eulerStep();
    OptionalDouble celsius = declared.bindings.options().temperature();
    Map<Symbol, Expr> known = new HashMap<>();
    celsius.ifPresent(value -> known.put(Symbol.Input.TEMPERATURE, Expr.of(value)));
    Map<String, Expr> after =
        replaced(replaced(persistence.switching.flow(step.slots()), persistence.constants), known);
    // A factor such as 1 - exp(-dt / tau) may be left over from the last step, at a cost of O(h^2).
    Map<Symbol, Expr> increments = new HashMap<>();
    limits(after)
        .forEach(
            (slot, limit) -> {
              if (limit.is(0)) {
                increments.put(new Symbol.Held(slot), after.get(slot));
              }
            });
    next = replaced(after, increments);
    limits = limits(next);
    Map<String, Expr> defects = replaced(step.defects(), persistence.constants);
    for (String slot : persistence.states) {
      if (isTrueState(slot)) {
        addRate(slot, defects.getOrDefault(slot, Expr.ZERO));
      } else {
        algebraic.put(slot, value(slot));
      }
    }
    if (celsius.isPresent()) {
      // At any other temperature these rates are wrong, so they end the run.
      Expr off = Symbol.Input.TEMPERATURE.expr().sub(celsius.getAsDouble()).abs();
      rates.replaceAll((slot, rate) -> rate.add(off.select(Expr.of(Double.NaN), Expr.ZERO)));
    }
    replaced(replaced(step.currents(), persistence.constants), increments)
        .forEach(
            (name, current) -> {
              refuseIf(Symbol.of(current).contains(Symbol.Input.DT), "uses dt in " + name);
              currents.put(name, substituted(ShortStep.limits(List.of(current)).get(0)));
            });
  }

  private boolean isTrueState(String slot) {
    return new Symbol.Held(slot).is(ShortStep.unclamped(limit(slot), slot));
  }

  private void addRate(String slot, Expr defect) {
    Expr step = Objects.requireNonNull(next.get(slot));
    Expr free = ShortStep.unclamped(step, slot);
    refuseIf(ShortStep.needsLength(free), "uses dt in the equation of " + slot);
    Symbol.Held held = new Symbol.Held(slot);
    Expr excess = held.is(limit(slot)) ? defect : limit(slot).sub(held.expr()).add(defect);
    Expr rate = ShortStep.rate(free).add(ShortStep.limits(List.of(excess)).get(0).div(RETURN_TIME));
    if (!rate.is(0)) {
      rates.put(slot, substituted(rate));
    }
  }

  /** A slot in terms of the true states and the inputs. */
  private Expr value(String slot) {
    Expr known = resolved.get(slot);
    if (known != null) {
      return known;
    } else if (isTrueState(slot)) {
      return new Symbol.Held(slot).expr();
    } else if (!resolving.add(slot)) {
      obstacles.add("computes " + slot + " from its own value in the step before");
      return Expr.ZERO;
    }
    refuseIf(ShortStep.needsLength(Objects.requireNonNull(next.get(slot))), "uses dt in " + slot);
    Expr value = substituted(limit(slot));
    resolved.put(slot, value);
    return value;
  }

  private Expr substituted(Expr expression) {
    Map<Symbol, Expr> values = new HashMap<>();
    for (Object symbol : Symbol.of(expression)) {
      if (symbol instanceof Symbol.Held held) {
        values.put(held, value(held.slot()));
      }
    }
    return Symbol.replace(List.of(expression), values).get(0);
  }

  private Expr limit(String slot) {
    return Objects.requireNonNull(limits.get(slot));
  }

  private void refuseIf(boolean refused, String obstacle) {
    if (refused) {
      obstacles.add(obstacle);
    }
  }

  private static Map<String, Expr> limits(Map<String, Expr> values) {
    return keyed(values, ShortStep.limits(values.values()));
  }

  private static Map<String, Expr> replaced(
      Map<String, Expr> values, Map<? extends Symbol, Expr> replacements) {
    return keyed(values, ShortStep.pruned(Symbol.replace(values.values(), replacements)));
  }

  private static Map<String, Expr> keyed(Map<String, Expr> keys, List<Expr> values) {
    Map<String, Expr> keyed = new LinkedHashMap<>(keys);
    Iterator<Expr> each = values.iterator();
    keyed.replaceAll((key, old) -> each.next());
    return keyed;
  }
}
