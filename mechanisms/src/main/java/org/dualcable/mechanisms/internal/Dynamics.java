package org.dualcable.mechanisms.internal;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.dualcable.ad.Real;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Slope;
import org.dualcable.ad.internal.Tape;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.State;

/** The numerical method for one mechanism: its start, currents, step and response to a spike. */
public final class Dynamics {
  /** From the last step's value, three iterations leave an error far below the method's own. */
  private static final int NONLINEAR_ITERATIONS = 3;

  /**
   * The steps in ms by which coupled states settle. They grow, so that Newton's method starts near
   * each answer, but only so far that rounding leaves a conserved total alone.
   */
  private static final double[] SETTLING_STEPS = {1, 1e2, 1e4, 1e6, 1e7, 1e7};

  private final Mechanism mechanism;

  /** States with a general equation that is linear and stands alone. */
  private final List<Integer> exponential = new ArrayList<>();

  private final List<Integer> implicit = new ArrayList<>();
  private final int iterations;

  /** States whose rate does not depend on themselves, such as clocks. They never settle. */
  private final Set<Integer> drifting = new HashSet<>();

  /** Works out how each state is best advanced. */
  public Dynamics(Mechanism mechanism) {
    this.mechanism = mechanism;
    List<Expr> states = new ArrayList<>();
    mechanism.states().forEach(state -> states.add(Expr.variable(states.size())));
    Evaluation<Expr> recorded =
        Evaluation.of(
            mechanism,
            Phase.ADVANCE,
            (signal, which) -> Expr.variable(List.of(signal, which)),
            states);
    for (int state : MarkovScheme.components(recorded.transitions).keySet()) {
      if (recorded.rules.containsKey(state)) {
        throw new IllegalArgumentException(
            "state " + mechanism.states().get(state) + " has an equation and is also in a scheme");
      }
    }
    List<Integer> general = new ArrayList<>();
    List<Expr> rates = new ArrayList<>();
    recorded.rules.forEach(
        (state, rule) -> {
          if (rule.form() == Evaluation.Form.DERIVATIVE) {
            general.add(state);
            rates.add(rule.first());
          }
        });
    Set<Integer> entangled = new HashSet<>();
    boolean linear = true;
    Tape tape = new Tape(rates);
    for (int by : general) {
      List<Expr> column = tape.derivatives(by);
      for (int row = 0; row < column.size(); row++) {
        Expr entry = column.get(row);
        boolean curved = !Collections.disjoint(new Tape(List.of(entry)).variables(), general);
        linear &= !curved;
        if (curved || (general.get(row) != by && !entry.is(0))) {
          entangled.addAll(List.of(by, general.get(row)));
        }
      }
    }
    general.forEach(state -> (entangled.contains(state) ? implicit : exponential).add(state));
    for (int state : exponential) {
      if (tape.derivatives(state).get(general.indexOf(state)).is(0)) {
        drifting.add(state);
      }
    }
    iterations = implicit.isEmpty() ? 0 : linear ? 1 : NONLINEAR_ITERATIONS;
  }

  public Mechanism mechanism() {
    return mechanism;
  }

  /** The states at time 0; {@code given} holds those that the model sets, by index. */
  public <T extends Real<T>> List<T> initial(Surroundings<T> around, Map<Integer, T> given) {
    List<T> states = new ArrayList<>();
    for (State state : mechanism.states()) {
      Signal side = state.isOutside() ? Signal.OUTSIDE : Signal.INSIDE;
      T zero = around.read(Signal.DT).constant(0);
      states.add(state.ion().map(ion -> around.read(side, ion)).orElse(zero));
    }
    given.forEach(states::set);
    // The second pass lets a starting value depend on states that the first one set.
    for (int pass = 0; pass < 2; pass++) {
      Evaluation<T> stated = Evaluation.of(mechanism, Phase.INITIAL, around, states);
      stated.assigned.putAll(given);
      states = steadySchemes(stated, stated.assignedStates());
      for (Map.Entry<Integer, Evaluation.Rule<T>> entry : stated.rules.entrySet()) {
        Evaluation.Rule<T> rule = entry.getValue();
        if (stated.assigned.containsKey(entry.getKey())) {
          continue;
        }
        if (rule.form() == Evaluation.Form.GATE) {
          states.set(entry.getKey(), Exponentials.steadyGate(rule.first(), rule.second()));
        } else if (rule.form() == Evaluation.Form.RELAX) {
          states.set(entry.getKey(), rule.first());
        }
      }
    }
    return states;
  }

  private static <T extends Real<T>> List<T> steadySchemes(Evaluation<T> stated, List<T> states) {
    Map<Integer, Integer> schemes = MarkovScheme.components(stated.transitions);
    Set<Integer> started = new HashSet<>();
    stated.assigned.keySet().forEach(state -> started.add(schemes.getOrDefault(state, -1)));
    schemes.values().removeAll(started);
    schemes.forEach(
        (state, first) -> states.set(state, stated.constant(state.equals(first) ? 1 : 0)));
    List<MarkovScheme.Transition<T>> free = new ArrayList<>(stated.transitions);
    free.removeIf(transition -> !schemes.containsKey(transition.from()));
    return MarkovScheme.step(free, states, stated.constant(MarkovScheme.FOREVER));
  }

  /**
   * The steady state that these states reach in fixed surroundings. Concentrations keep their
   * values, and so do states that have no steady one.
   */
  public <T extends Real<T>> List<T> settled(Surroundings<T> around, List<T> start) {
    List<T> states = start;
    for (double step : implicit.isEmpty() ? endlessSteps() : SETTLING_STEPS) {
      T dt = around.read(Signal.DT).constant(step);
      states =
          new ArrayList<>(
              advance(
                  (signal, which) -> signal == Signal.DT ? dt : around.read(signal, which),
                  states));
      for (int i = 0; i < states.size(); i++) {
        if (drifting.contains(i) || mechanism.states().get(i).ion().isPresent()) {
          states.set(i, start.get(i));
        }
      }
    }
    return states;
  }

  /** The second lets a state settle that follows another. */
  private static double[] endlessSteps() {
    return new double[] {MarkovScheme.FOREVER, MarkovScheme.FOREVER};
  }

  /** The currents, and the states that computing them sets. */
  public <T extends Real<T>> Evaluation<T> currents(Surroundings<T> around, List<T> states) {
    return Evaluation.of(mechanism, Phase.CURRENT, around, states);
  }

  /** The continuous form: rates, currents and algebraic states. */
  public <T extends Real<T>> Evaluation<T> rates(Surroundings<T> around, List<T> states) {
    return Evaluation.of(mechanism, Phase.RATES, around, states);
  }

  /** The threshold events. */
  public <T extends Real<T>> List<StatedEvent<T>> events(Surroundings<T> around, List<T> states) {
    return Evaluation.of(mechanism, Phase.THRESHOLD, around, states).events();
  }

  /** The states just after a spike. */
  public <T extends Real<T>> List<T> receive(Surroundings<T> around, List<T> states) {
    return Evaluation.of(mechanism, Phase.RECEIVE, around, states).assignedStates();
  }

  /** The states after one step, with the surroundings held fixed. */
  public <T extends Real<T>> List<T> advance(Surroundings<T> around, List<T> states) {
    if (states.isEmpty()) {
      return states;
    }
    T dt = around.read(Signal.DT);
    Evaluation<T> stated = Evaluation.of(mechanism, Phase.ADVANCE, around, states);
    List<T> next = MarkovScheme.step(stated.transitions, states, dt);
    stated.rules.forEach(
        (index, rule) -> {
          T state = states.get(index);
          next.set(
              index,
              switch (rule.form()) {
                case GATE -> Exponentials.gate(state, rule.first(), rule.second(), dt);
                case RELAX -> Exponentials.relax(state, rule.first(), rule.second(), dt);
                case NEXT -> rule.first();
                case DERIVATIVE -> state;
              });
        });
    if (!exponential.isEmpty()) {
      advanceExponentially(around, states, next);
    }
    if (!implicit.isEmpty()) {
      advanceImplicitly(around, states, next);
    }
    return next;
  }

  /** These states do not see each other, so one pass that varies them all gives every slope. */
  private <T extends Real<T>> void advanceExponentially(
      Surroundings<T> around, List<T> states, List<T> next) {
    List<Slope<T>> varied = exponential.stream().map(i -> Slope.variable(states.get(i))).toList();
    List<Slope<T>> rates = rates(around, states, exponential, varied);
    for (int i = 0; i < rates.size(); i++) {
      int index = exponential.get(i);
      Slope<T> rate = rates.get(i);
      T dt = around.read(Signal.DT);
      next.set(index, Exponentials.linear(states.get(index), rate.value(), rate.slope(), dt));
    }
  }

  private <T extends Real<T>> void advanceImplicitly(
      Surroundings<T> around, List<T> states, List<T> next) {
    Slope<T> dt = Slope.fixed(around.read(Signal.DT));
    List<T> start = implicit.stream().map(states::get).toList();
    List<T> guess = start;
    for (int iteration = 0; iteration < iterations; iteration++) {
      guess =
          Newton.improve(
              guess,
              x -> {
                List<Slope<T>> residual = rates(around, states, implicit, x);
                for (int i = 0; i < x.size(); i++) {
                  residual.set(
                      i, x.get(i).sub(Slope.fixed(start.get(i))).sub(dt.mul(residual.get(i))));
                }
                return residual;
              });
    }
    for (int i = 0; i < guess.size(); i++) {
      next.set(implicit.get(i), guess.get(i));
    }
  }

  /** The rates of change of the chosen states, with those states replaced by {@code values}. */
  private <T extends Real<T>> List<Slope<T>> rates(
      Surroundings<T> around, List<T> states, List<Integer> chosen, List<Slope<T>> values) {
    List<Slope<T>> all = new ArrayList<>();
    states.forEach(state -> all.add(Slope.fixed(state)));
    for (int i = 0; i < chosen.size(); i++) {
      all.set(chosen.get(i), values.get(i));
    }
    Evaluation<Slope<T>> stated =
        Evaluation.of(
            mechanism,
            Phase.ADVANCE,
            (signal, which) -> Slope.fixed(around.read(signal, which)),
            all);
    List<Slope<T>> rates = new ArrayList<>();
    chosen.forEach(index -> rates.add(Objects.requireNonNull(stated.rules.get(index)).first()));
    return rates;
  }
}
