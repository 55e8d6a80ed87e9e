package org.dualcable.formats.nmodl.internal.mechanism;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Interner;
import org.dualcable.ad.internal.Op;
import org.dualcable.ad.internal.Tape;
import org.dualcable.formats.nmodl.internal.blocks.Blocks;
import org.dualcable.formats.nmodl.internal.symbolic.ShortStep;
import org.dualcable.formats.nmodl.internal.symbolic.Symbol;
import org.dualcable.formats.nmodl.internal.syntax.Declarations;
import org.jspecify.annotations.Nullable;

/**
 * Splits a step that switches, as in {@code if (pre > 0 && ready) { released = t }}, into a flow
 * and threshold events, whose times have derivatives.
 *
 * <p>A step of length 0 leaves a switched slot as it is in some branches, and makes it jump in the
 * others. The flow takes the first kind. Each condition that time can bring about gives an event,
 * which makes the jumps.
 */
final class Switching {
  static final Switching NONE = new Switching(Map.of(), Set.of());

  /** The key of an event that counts although it changes nothing. */
  static final String MARK = "#mark";

  /** Each switched slot after a step of length 0. */
  private final Map<String, Expr> jumps;

  /** Those of them that stay as they are between their jumps. */
  private final Set<String> still;

  private Switching(Map<String, Expr> jumps, Set<String> still) {
    this.jumps = jumps;
    this.still = still;
  }

  /** The file's switches; none if events would not do the same as its steps. */
  static Switching of(Declarations declared) {
    Map<String, Expr> step = new Blocks(declared).eulerStep().slots();
    Iterator<Expr> limits = ShortStep.limits(step.values()).iterator();
    Map<String, Expr> jumps = new LinkedHashMap<>();
    Set<String> still = new LinkedHashSet<>();
    step.forEach(
        (slot, next) -> {
          Symbol.Held held = new Symbol.Held(slot);
          Expr limit = limits.next();
          Expr flow = holding(next, held);
          if (flow != null && !held.is(ShortStep.unclamped(limit, slot))) {
            jumps.put(slot, limit);
            if (held.is(flow)) {
              still.add(slot);
            }
          }
        });
    Switching found = new Switching(jumps, still);
    // An arriving spike could bring a condition about with no crossing.
    return declared.receive().isEmpty() && jumps.keySet().stream().allMatch(found::jumpsOnce)
        ? found
        : NONE;
  }

  /** The branches of a slot's next value that do not jump, if it has any. */
  private static @Nullable Expr holding(Expr next, Symbol.Held slot) {
    if (slot.is(ShortStep.limits(List.of(next)).get(0))) {
      return next;
    } else if (next.op() != Op.SELECT) {
      return null;
    }
    Expr yes = holding(next.argument(1), slot);
    Expr no = holding(next.argument(2), slot);
    return yes == null ? no : no == null ? yes : next.argument(0).select(yes, no);
  }

  /**
   * Whether a second jump straight after the first would change nothing: it sets a constant, or the
   * first has ended its own condition. Otherwise the slot follows something while that holds.
   */
  private boolean jumpsOnce(String slot) {
    List<Expr> margins = new ArrayList<>();
    List<Expr> values = new ArrayList<>();
    branches(jumps.getOrDefault(slot, Expr.ZERO), margins, values);
    values.removeIf(new Symbol.Held(slot)::is);
    if (still.contains(slot) && values.stream().allMatch(Symbol::isFixed)) {
      return true;
    }
    List<Expr> own =
        margins.stream().filter(m -> Symbol.of(m).stream().anyMatch(this::isSwitched)).toList();
    // A running maximum, if (v > top) { top = v }, ends its condition for no time at all.
    return !own.isEmpty()
        && own.stream()
            .flatMap(margin -> Symbol.of(margin).stream())
            .allMatch(
                key ->
                    isSwitched(key)
                        || key.equals(Symbol.Input.TIME)
                        || Symbol.isFixed(Expr.variable(key)));
  }

  private static void branches(Expr choice, List<Expr> margins, List<Expr> values) {
    if (choice.op() == Op.SELECT) {
      margins.add(choice.argument(0));
      branches(choice.argument(1), margins, values);
      branches(choice.argument(2), margins, values);
    } else {
      values.add(choice);
    }
  }

  private boolean isSwitched(Object key) {
    return key instanceof Symbol.Held held && jumps.containsKey(held.slot());
  }

  /** The results of a step in which nothing jumps. */
  Map<String, Expr> flow(Map<String, Expr> step) {
    if (jumps.isEmpty()) {
      return step;
    }
    Map<String, Expr> shared = new LinkedHashMap<>(step);
    Iterator<Expr> each = Interner.share(step.values()).iterator();
    shared.replaceAll((slot, old) -> each.next());
    Map<Expr, Expr> replaced = new IdentityHashMap<>();
    shared.forEach(
        (slot, next) -> {
          Expr flow = jumps.containsKey(slot) ? holding(next, new Symbol.Held(slot)) : null;
          if (flow != null) {
            replaced.put(next, flow);
          }
        });
    for (Expr node : new Tape(shared.values()).nodes()) {
      List<Expr> arguments =
          node.arguments().stream().map(x -> replaced.getOrDefault(x, x)).toList();
      replaced.putIfAbsent(node, arguments.isEmpty() ? node : node.withArguments(arguments));
    }
    shared.replaceAll((slot, next) -> replaced.getOrDefault(next, next));
    return shared;
  }

  /** The starting values after the jumps whose conditions hold from the start. */
  Map<String, Expr> afterStart(Map<String, Expr> initial) {
    Map<Symbol, Expr> values = new HashMap<>();
    initial.forEach((slot, value) -> values.put(new Symbol.Held(slot), value));
    Map<String, Expr> after = new LinkedHashMap<>(initial);
    Iterator<Expr> each = Symbol.replace(jumps.values(), values).iterator();
    jumps.keySet().forEach(slot -> after.put(slot, each.next()));
    return after;
  }

  /** The events, in the form of {@link Blocks#events}. */
  List<Map<String, Expr>> events() {
    Set<Expr> margins = new LinkedHashSet<>();
    for (Expr node : new Tape(jumps.values()).nodes()) {
      if (node.op() == Op.SELECT && moves(node.argument(0))) {
        margins.add(node.argument(0));
      }
    }
    List<Map<String, Expr>> events = new ArrayList<>();
    for (Expr margin : margins) {
      events.add(event(margin, true));
      events.add(event(margin, false));
    }
    return events;
  }

  /**
   * Events that change nothing, for the choices in a flow that the time since a jump decides. Steps
   * end on them, and the shift of their times then reaches the sensitivities.
   */
  List<Map<String, Expr>> marks(Collection<Expr> flows) {
    List<Map<String, Expr>> events = new ArrayList<>();
    Set<Expr> margins = new LinkedHashSet<>();
    for (Expr node : new Tape(Interner.share(ShortStep.limits(flows))).nodes()) {
      if (node.op() == Op.SELECT
          && Symbol.of(node.argument(0)).contains(Symbol.Input.TIME)
          && Symbol.of(node.argument(0)).stream().anyMatch(this::isSwitched)) {
        margins.add(node.argument(0));
      }
    }
    for (Expr margin : margins) {
      for (Expr quantity : List.of(margin, margin.neg())) {
        events.add(event(Map.of(MARK, Expr.ONE), quantity));
      }
    }
    return events;
  }

  private boolean moves(Expr margin) {
    Tape tape = new Tape(List.of(margin));
    return tape.variables().stream()
        .filter(key -> !(key instanceof Symbol.Held held && still.contains(held.slot())))
        .filter(key -> !Symbol.isFixed(Expr.variable(key)))
        .anyMatch(key -> !tape.derivatives(key).get(0).is(0));
  }

  /** At a crossing the margin is 0 but for rounding, so its choices are made for it. */
  private Map<String, Expr> event(Expr margin, boolean rises) {
    Map<Expr, Expr> replaced = new IdentityHashMap<>();
    for (Expr node : new Tape(jumps.values()).nodes()) {
      List<Expr> arguments =
          node.arguments().stream().map(x -> replaced.getOrDefault(x, x)).toList();
      boolean isDecided = node.op() == Op.SELECT && node.argument(0) == margin;
      replaced.put(
          node,
          isDecided
              ? arguments.get(rises ? 1 : 2)
              : arguments.isEmpty() ? node : node.withArguments(arguments));
    }
    Map<String, Expr> after = new LinkedHashMap<>();
    jumps.forEach((slot, jump) -> after.put(slot, replaced.getOrDefault(jump, jump)));
    return event(after, rises ? margin : margin.neg());
  }

  private static Map<String, Expr> event(Map<String, Expr> slots, Expr quantity) {
    Map<String, Expr> event = new LinkedHashMap<>(slots);
    event.put(Blocks.QUANTITY, quantity);
    event.put(Blocks.EMITTED, Expr.ZERO);
    event.put("v", Symbol.Input.VOLTAGE.expr());
    return event;
  }
}
