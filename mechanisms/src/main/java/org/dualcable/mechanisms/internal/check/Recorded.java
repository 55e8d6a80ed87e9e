package org.dualcable.mechanisms.internal.check;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Op;
import org.dualcable.ad.internal.Tape;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.Unit;
import org.dualcable.mechanisms.internal.Evaluation;
import org.dualcable.mechanisms.internal.Measure;
import org.dualcable.mechanisms.internal.Phase;
import org.dualcable.mechanisms.internal.Signal;
import org.dualcable.mechanisms.internal.StatedRules;

/** A mechanism's equations as expressions of its {@link State}s and {@link Influence}s. */
final class Recorded {
  final Mechanism mechanism;
  final Evaluation<Expr> start;
  final Evaluation<Expr> currents;
  final Evaluation<Expr> step;
  final Evaluation<Expr> spike;
  final Evaluation<Expr> continuous;
  final Evaluation<Expr> thresholds;

  Recorded(Mechanism mechanism) {
    this.mechanism = mechanism;
    start = record(Phase.INITIAL);
    currents = record(Phase.CURRENT);
    step = record(Phase.ADVANCE);
    spike = record(Phase.RECEIVE);
    continuous = record(Phase.RATES);
    thresholds = record(Phase.THRESHOLD);
  }

  private Evaluation<Expr> record(Phase phase) {
    return Evaluation.of(
        mechanism,
        phase,
        (signal, which) -> Expr.variable(new Influence(signal, which)),
        mechanism.states().stream().map(Expr::variable).toList());
  }

  static List<Object> variables(Collection<Expr> roots) {
    return new Tape(roots).variables();
  }

  static boolean reads(Expr x, Signal signal) {
    return variables(List.of(x)).stream()
        .anyMatch(key -> key instanceof Influence read && read.signal() == signal);
  }

  /** The states that anything changes after time 0. */
  Set<Integer> changing() {
    Set<Integer> changing = new HashSet<>(step.rates().keySet());
    changing.addAll(new StatedRules<>(step).nextValues().keySet());
    changing.addAll(currents.assignments().keySet());
    changing.addAll(spike.assignments().keySet());
    thresholds.events().forEach(event -> changing.addAll(event.states().keySet()));
    return changing;
  }

  /** All that the mechanism computes. */
  List<Expr> results() {
    List<Expr> results = new ArrayList<>(List.of(currents.total()));
    results.addAll(step.rates().values());
    results.addAll(new StatedRules<>(step).nextValues().values());
    List.of(start, currents, spike).forEach(phase -> results.addAll(phase.assignments().values()));
    for (var event : thresholds.events()) {
      results.add(event.excess());
      results.addAll(event.states().values());
      event.voltage().ifPresent(results::add);
      event.refractoryTime().ifPresent(results::add);
    }
    return results;
  }

  /**
   * Whether a state that relaxes, or has a linear equation of its own, is an open fraction: it
   * scales a conductance through products and powers alone, and is no conductance itself.
   */
  boolean isGate(int index) {
    State state = mechanism.states().get(index);
    Expr rate = continuous.rates().get(index);
    if (rate == null
        || state.ion().isPresent()
        || spike.assignments().containsKey(index)
        || reads(rate, Signal.NOISE)
        || reads(rate, Signal.TOTAL_CURRENT)
        || !variables(List.of(rate)).stream().allMatch(key -> isOwnKinetics(key, state))
        || variables(new Tape(List.of(rate)).derivatives(state)).contains(state)) {
      return false;
    }
    Tape current = new Tape(List.of(continuous.total()));
    return !new Tape(current.derivatives(state)).derivatives(Influence.VOLTAGE).get(0).is(0)
        && isPolynomialIn(current, state);
  }

  private boolean isOwnKinetics(Object key, State state) {
    if (key instanceof Influence read && read.signal() == Signal.PARAMETER) {
      Measure unit =
          Measure.parse(mechanism.parameters().get((int) read.which()).unit().symbol())
              .orElse(Measure.ONE);
      return unit.ampere() == 0
          && !unit.hasDimensionOf(Measure.parse(Unit.CM_PER_S.symbol()).orElseThrow());
    }
    return key instanceof Influence || key.equals(state);
  }

  private static boolean isPolynomialIn(Tape tape, State state) {
    Set<Expr> depends = Collections.newSetFromMap(new IdentityHashMap<>());
    for (Expr node : tape.nodes()) {
      List<Expr> arguments = node.arguments();
      if (node.op() == Op.VARIABLE && node.key().equals(state)) {
        depends.add(node);
      } else if (arguments.stream().anyMatch(depends::contains)) {
        depends.add(node);
        boolean polynomial =
            switch (node.op()) {
              case ADD, SUB, MUL, NEG -> true;
              case DIV, POW -> !depends.contains(arguments.get(1));
              default -> false;
            };
        if (!polynomial) {
          return false;
        }
      }
    }
    return true;
  }
}
