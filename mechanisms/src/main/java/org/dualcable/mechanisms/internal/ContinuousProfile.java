package org.dualcable.mechanisms.internal;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import org.dualcable.ad.Real;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Interner;
import org.dualcable.ad.internal.Op;
import org.dualcable.ad.internal.Slope;
import org.dualcable.ad.internal.Tape;
import org.dualcable.mechanisms.Mechanism;

/** Whether a mechanism is a system of differential equations, and when those jump in time. */
public final class ContinuousProfile {
  private record Read(Signal signal, Object which) {}

  private static final Read TIME = new Read(Signal.TIME, 0);

  private final Set<String> fixedStepReasons = new LinkedHashSet<>();
  private final List<Expr> switchTimes = new ArrayList<>();
  private final List<Integer> differential;
  private final Set<Integer> algebraic;
  private final boolean driftsWithTime;

  ContinuousProfile(Dynamics dynamics) {
    Mechanism mechanism = dynamics.mechanism();
    List<Expr> states = mechanism.states().stream().map(Expr::variable).toList();
    Evaluation<Expr> stated =
        dynamics.rates((signal, which) -> Expr.variable(new Read(signal, which)), states);
    fixedStepReasons.addAll(stated.fixedStepReasons);
    stated.rules.forEach(
        (state, rule) -> {
          if (rule.form() == Evaluation.Form.NEXT) {
            fixedStepReasons.add("sets " + mechanism.states().get(state) + " step by step");
          }
        });
    Map<Integer, Expr> rates = stated.rates();
    differential = List.copyOf(rates.keySet());
    algebraic = Set.copyOf(stated.assigned.keySet());
    List<Expr> results = new ArrayList<>(rates.values());
    results.addAll(stated.assigned.values());
    results.add(stated.total());
    Tape tape = new Tape(Interner.share(results));
    List<Object> inputs = tape.variables();
    if (inputs.contains(new Read(Signal.DT, 0))) {
      fixedStepReasons.add("reads the length of the step");
    }
    driftsWithTime =
        inputs.contains(TIME) && !tape.derivatives(TIME).stream().allMatch(x -> x.is(0));
    if (inputs.contains(TIME)) {
      boolean byEvents = mechanism instanceof Imported imported && imported.switchesByEvents();
      tape.nodes().forEach(node -> noteSwitch(node, byEvents));
    }
  }

  /** A choice on a + b t, with a and b made of parameters, switches at t = -a / b. */
  private void noteSwitch(Expr node, boolean byEvents) {
    if (node.op() != Op.SELECT && node.op() != Op.ABS && node.op() != Op.FLOOR) {
      return;
    }
    Tape condition = new Tape(List.of(node.argument(0)));
    Expr slope = condition.derivatives(TIME).get(0);
    if (slope.is(0)) {
      return;
    }
    boolean isAffine = !new Tape(List.of(slope)).variables().contains(TIME);
    boolean isKnown =
        condition.variables().stream()
            .allMatch(
                key ->
                    key instanceof Read read
                        && (read.equals(TIME) || read.signal == Signal.PARAMETER));
    if (isAffine && isKnown && node.op() != Op.FLOOR) {
      Expr atZero =
          condition
              .evaluate(Expr.ZERO, key -> key.equals(TIME) ? Expr.ZERO : Expr.variable(key))
              .get(0);
      Expr rise =
          condition
              .evaluate(
                  Slope.fixed(Expr.ZERO),
                  key ->
                      key.equals(TIME)
                          ? Slope.variable(Expr.ZERO)
                          : Slope.fixed(Expr.variable(key)))
              .get(0)
              .slope();
      switchTimes.add(rise.isConstant() ? atZero.mul(-1 / rise.value()) : atZero.div(rise).neg());
    } else if (node.op() == Op.FLOOR || (node.op() == Op.SELECT && !byEvents)) {
      fixedStepReasons.add("switches at times that its parameters alone do not give");
    }
  }

  /** Why it needs fixed steps, if it does; each follows the mechanism's name in a sentence. */
  public List<String> fixedStepReasons() {
    return List.copyOf(fixedStepReasons);
  }

  /** The states that have a differential equation, by index. */
  public List<Integer> differentialStates() {
    return differential;
  }

  /** The states that are functions of the others at each instant, by index. */
  public Set<Integer> algebraicStates() {
    return algebraic;
  }

  /** Whether its equations change with time between their switches. */
  public boolean driftsWithTime() {
    return driftsWithTime;
  }

  /** The times in ms at which its equations may jump, given its parameters by index. */
  public <T extends Real<T>> List<T> switchTimes(T like, IntFunction<T> parameters) {
    return new Tape(switchTimes).evaluate(like, key -> parameters.apply((int) ((Read) key).which));
  }
}
