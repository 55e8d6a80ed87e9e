package org.dualcable.formats.nmodl.internal.mechanism;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Interner;
import org.dualcable.ad.internal.Tape;
import org.dualcable.formats.nmodl.internal.blocks.Blocks;
import org.dualcable.formats.nmodl.internal.symbolic.Symbol;
import org.dualcable.formats.nmodl.internal.syntax.Declarations;
import org.dualcable.formats.nmodl.internal.syntax.Variable;
import org.dualcable.mechanisms.internal.Phase;

/**
 * Decides which of the slots that persist in NEURON must be states here. Each state costs a row of
 * sensitivities, so a slot is one only if it varies and some block reads what an earlier one left.
 */
final class Persistence {
  private final Declarations declared;
  private final Map<Phase, Map<String, Expr>> results = new LinkedHashMap<>();

  /** The results of each threshold event, as {@link Blocks#events} gives them. */
  final List<Map<String, Expr>> events;

  /** The slots that keep the value that INITIAL computes from parameters. */
  final Map<Symbol.Held, Expr> constants = new LinkedHashMap<>();

  /** The slots that are states, in the order of their declaration. */
  final List<String> states;

  /** All that persist, and those of them that are NET_RECEIVE's arguments after the weight. */
  final List<String> slots;

  final List<String> furtherArguments;
  final Switching switching;

  Persistence(Declarations declared) {
    this.declared = declared;
    Blocks blocks = new Blocks(declared);
    results.put(Phase.INITIAL, blocks.initial());
    results.put(Phase.CURRENT, blocks.currents());
    results.put(Phase.ADVANCE, blocks.advance());
    results.put(Phase.RECEIVE, blocks.receive());
    events = blocks.events();
    furtherArguments = blocks.furtherArguments();
    slots = List.copyOf(blocks.persistent.keySet());
    switching =
        declared.bindings.options().switchesByEvents() ? Switching.of(declared) : Switching.NONE;
    results.put(Phase.INITIAL, switching.afterStart(of(Phase.INITIAL)));
    results.put(Phase.ADVANCE, switching.flow(of(Phase.ADVANCE)));
    events.addAll(switching.events());
    if (declared.bindings.options().switchesByEvents()) {
      Blocks.EulerStep step = blocks.eulerStep();
      events.addAll(
          switching.marks(
              Stream.concat(
                      switching.flow(step.slots()).values().stream(),
                      step.currents().values().stream())
                  .toList()));
    }
    Set<String> stated = new HashSet<>(declared.bindings.options().kept());
    declared.variables.values().stream()
        .filter(variable -> variable.kind() == Variable.Kind.STATE)
        .forEach(variable -> stated.addAll(variable.slots()));
    inlineConstants(stated);
    Set<String> needed = needed(stated);
    states = slots.stream().filter(needed::contains).toList();
  }

  /** A slot's value after a phase, from the inputs and states before it. */
  Expr after(Phase phase, String slot) {
    return after(of(phase), slot);
  }

  private static Expr after(Map<String, Expr> block, String slot) {
    return block.getOrDefault(slot, new Symbol.Held(slot).expr());
  }

  /** The states that a block or event changes, with their new values. */
  Map<String, Expr> changed(Map<String, Expr> block) {
    Map<String, Expr> changed = new LinkedHashMap<>();
    states.forEach(slot -> changed.put(slot, after(block, slot)));
    changed.entrySet().removeIf(entry -> new Symbol.Held(entry.getKey()).is(entry.getValue()));
    return changed;
  }

  Map<String, Expr> of(Phase phase) {
    return Objects.requireNonNull(results.get(phase));
  }

  /** The results of every block and event, those of INITIAL first. */
  private List<Map<String, Expr>> all() {
    return Stream.concat(results.values().stream(), events.stream()).toList();
  }

  /** Supposes that each slot with a fixed start keeps it, and drops those that then do not. */
  private void inlineConstants(Set<String> stated) {
    of(Phase.INITIAL)
        .forEach(
            (slot, value) -> {
              if (!stated.contains(slot) && Symbol.isFixed(value)) {
                constants.put(new Symbol.Held(slot), value);
              }
            });
    boolean dropped = true;
    while (dropped) {
      dropped = false;
      for (Map<String, Expr> block : all().subList(1, all().size())) {
        List<Symbol.Held> held = List.copyOf(constants.keySet());
        List<Expr> both = new ArrayList<>(constants.values());
        both.addAll(
            Symbol.replace(held.stream().map(x -> after(block, x.slot())).toList(), constants));
        List<Expr> shared = Interner.share(both);
        for (int i = 0; i < held.size(); i++) {
          if (shared.get(i) != shared.get(held.size() + i)) {
            constants.remove(held.get(i));
            dropped = true;
          }
        }
      }
    }
    for (Map<String, Expr> values : all()) {
      Iterator<Expr> inlined =
          Interner.share(Symbol.replace(values.values(), constants)).iterator();
      values.replaceAll((slot, old) -> inlined.next());
    }
  }

  private Set<String> needed(Set<String> stated) {
    Set<String> needed = new HashSet<>(stated);
    int known = -1;
    while (needed.size() > known) {
      known = needed.size();
      List<Expr> roots = new ArrayList<>();
      declared.neuron.currents().forEach(current -> roots.add(after(Phase.CURRENT, current)));
      all().forEach(block -> needed.forEach(slot -> roots.add(after(block, slot))));
      for (Map<String, Expr> event : events) {
        Stream.of(Blocks.QUANTITY, Blocks.EMITTED, "v").map(event::get).forEach(roots::add);
      }
      for (Object source : new Tape(roots).variables()) {
        if (source instanceof Symbol.Held held) {
          needed.add(held.slot());
        }
      }
    }
    return needed;
  }
}
