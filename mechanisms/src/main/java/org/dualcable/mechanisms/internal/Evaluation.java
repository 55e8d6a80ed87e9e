package org.dualcable.mechanisms.internal;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Link;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Noise;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.ThresholdEvent;

/**
 * One call of a mechanism's {@code define}, and all that it stated. It is the only implementation
 * of {@link Membrane}; imported mechanisms cast to it for {@link #phase} and {@link #store}.
 */
public final class Evaluation<T extends Real<T>> implements Membrane<T> {
  /** ms; keeps the rate of a state with a time constant of 0 finite. */
  private static final double TINY_TIME = 1e-12;

  enum Form {
    GATE,
    RELAX,
    DERIVATIVE,
    NEXT
  }

  /** A state's equation, with its one or two terms. */
  record Rule<T>(Form form, T first, T second) {}

  private final Mechanism mechanism;
  private final Phase phase;
  private final Surroundings<T> surroundings;
  private final List<T> states;
  private final Map<Ion, T> ionCurrents = new LinkedHashMap<>();
  private final List<StatedEvent<T>> events = new ArrayList<>();
  private T total;

  final Map<Integer, Rule<T>> rules = new LinkedHashMap<>();
  final List<MarkovScheme.Transition<T>> transitions = new ArrayList<>();

  /** New values of states that this phase sets directly. */
  final Map<Integer, T> assigned = new LinkedHashMap<>();

  final List<Ion> nernstIons = new ArrayList<>();
  final List<Ion> concentrationIons = new ArrayList<>();
  final Map<Ion, Integer> reversalStates = new LinkedHashMap<>();
  final List<String> fixedStepReasons = new ArrayList<>();

  private Evaluation(Mechanism mechanism, Phase phase, Surroundings<T> around, List<T> states) {
    this.mechanism = mechanism;
    this.phase = phase;
    this.surroundings = around;
    this.states = states;
    total = around.read(Signal.DT).constant(0);
  }

  /** Runs the mechanism's equations. */
  public static <T extends Real<T>> Evaluation<T> of(
      Mechanism mechanism, Phase phase, Surroundings<T> around, List<T> states) {
    Evaluation<T> evaluation = new Evaluation<>(mechanism, phase, around, states);
    mechanism.define(evaluation);
    return evaluation;
  }

  /** Why the equations are being evaluated. */
  public Phase phase() {
    return phase;
  }

  /** A signal as the surroundings give it, even a concentration that a state of this one holds. */
  public T read(Signal signal, Object which) {
    return surroundings.read(signal, which);
  }

  /**
   * Sets a state while currents are computed, before states advance. In the continuous form, it
   * makes the state an algebraic function of the others.
   */
  public void store(State state, T value) {
    assignIn(phase == Phase.RATES ? phase : Phase.CURRENT, state, value);
  }

  /** Says why the mechanism has no continuous form, as in "counts steps in n". */
  public void needsFixedSteps(String reason) {
    fixedStepReasons.add(reason);
  }

  /**
   * Asks that the ion's reversal potential follow its concentrations, where a state holds one or a
   * mechanism has called {@link #useConcentration}. That is NEURON's rule.
   */
  public void followNernst(Ion ion) {
    nernstIons.add(ion);
  }

  /** Says that the mechanism reads a concentration of the ion, for {@link #followNernst}. */
  public void useConcentration(Ion ion) {
    concentrationIons.add(ion);
  }

  /** The rate of change, per ms, of each state that has a differential equation, by index. */
  public SortedMap<Integer, T> rates() {
    SortedMap<Integer, T> rates = new TreeMap<>();
    rules.forEach(
        (index, rule) -> {
          T state = states.get(index);
          switch (rule.form) {
            case GATE -> rates.put(index, rule.first.sub(rule.first.add(rule.second).mul(state)));
            case RELAX -> rates.put(index, rule.first.sub(state).div(rule.second.add(TINY_TIME)));
            case DERIVATIVE -> rates.put(index, rule.first);
            case NEXT -> {}
          }
        });
    for (MarkovScheme.Transition<T> transition : transitions) {
      T flow = transition.rate().mul(states.get(transition.from()));
      rates.merge(transition.from(), flow.neg(), T::add);
      rates.merge(transition.to(), flow, T::add);
    }
    return rates;
  }

  /** The states that this phase sets directly, by index. */
  public Map<Integer, T> assignments() {
    return assigned;
  }

  /** The threshold events, in the order in which they were stated. */
  public List<StatedEvent<T>> events() {
    return events;
  }

  /** Says that a state is the ion's reversal potential for the whole compartment, mV. */
  public void holdReversal(Ion ion, State state) {
    reversalStates.put(ion, indexOf(mechanism.states(), state));
  }

  /** The sum of the mechanism's currents. */
  public T total() {
    return total;
  }

  /** The currents that ions carry. */
  public Map<Ion, T> ionCurrents() {
    return ionCurrents;
  }

  /** The states, with those replaced that this phase sets directly. */
  public List<T> assignedStates() {
    List<T> result = new ArrayList<>(states);
    assigned.forEach(result::set);
    return result;
  }

  @Override
  public T voltage() {
    return surroundings.read(Signal.VOLTAGE);
  }

  @Override
  public T peerVoltage() {
    return surroundings.read(Signal.PEER_VOLTAGE);
  }

  @Override
  public T time() {
    return surroundings.read(Signal.TIME);
  }

  @Override
  public T dt() {
    return surroundings.read(Signal.DT);
  }

  @Override
  public T temperature() {
    return surroundings.read(Signal.TEMPERATURE);
  }

  @Override
  public T diameter() {
    return surroundings.read(Signal.DIAMETER);
  }

  @Override
  public T area() {
    return surroundings.read(Signal.AREA);
  }

  @Override
  public T weight() {
    return surroundings.read(Signal.WEIGHT);
  }

  @Override
  public T get(Parameter parameter) {
    return surroundings.read(Signal.PARAMETER, indexOf(mechanism.parameters(), parameter));
  }

  @Override
  public T get(Link link) {
    return surroundings.read(Signal.LINK, indexOf(mechanism.links(), link));
  }

  @Override
  public T get(Noise noise) {
    return surroundings.read(Signal.NOISE, indexOf(mechanism.noises(), noise));
  }

  @Override
  public T get(State state) {
    int index = indexOf(mechanism.states(), state);
    T value = states.get(index);
    return phase == Phase.INITIAL ? assigned.getOrDefault(index, value) : value;
  }

  @Override
  public T reversal(Ion ion) {
    return surroundings.read(Signal.REVERSAL, ion);
  }

  @Override
  public T inside(Ion ion) {
    return concentration(ion, Signal.INSIDE);
  }

  @Override
  public T outside(Ion ion) {
    return concentration(ion, Signal.OUTSIDE);
  }

  @Override
  public T totalCurrent(Ion ion) {
    return surroundings.read(Signal.TOTAL_CURRENT, ion);
  }

  @Override
  public void current(T current) {
    total = total.add(current);
  }

  @Override
  public void current(Ion ion, T current) {
    current(current);
    ionCurrents.merge(ion, current, T::add);
  }

  @Override
  public T gate(State state, T alpha, T beta) {
    follow(state, new Rule<>(Form.GATE, alpha, beta));
    return get(state);
  }

  @Override
  public T relax(State state, T steady, T tau) {
    follow(state, new Rule<>(Form.RELAX, steady, tau));
    return get(state);
  }

  @Override
  public void derivative(State state, T rate) {
    follow(state, new Rule<>(Form.DERIVATIVE, rate, rate));
  }

  @Override
  public void next(State state, T value) {
    follow(state, new Rule<>(Form.NEXT, value, value));
  }

  @Override
  public void transition(State from, State to, T forward, T backward) {
    int source = indexOf(mechanism.states(), from);
    int target = indexOf(mechanism.states(), to);
    transitions.add(new MarkovScheme.Transition<>(source, target, forward));
    transitions.add(new MarkovScheme.Transition<>(target, source, backward));
  }

  @Override
  public void initial(State state, T value) {
    assignIn(Phase.INITIAL, state, value);
  }

  @Override
  public void onSpike(State state, T value) {
    assignIn(Phase.RECEIVE, state, value);
  }

  @Override
  public ThresholdEvent<T> when(T quantity, T level) {
    StatedEvent<T> event = new StatedEvent<>(mechanism, quantity.sub(level));
    events.add(event);
    return event;
  }

  private void assignIn(Phase wanted, State state, T value) {
    int index = indexOf(mechanism.states(), state);
    if (phase == wanted) {
      assigned.put(index, value);
    }
  }

  private void follow(State state, Rule<T> rule) {
    if (rules.put(indexOf(mechanism.states(), state), rule) != null) {
      throw new IllegalArgumentException("state " + state + " has two equations");
    }
  }

  /** The mechanism's own state where it has one, so that implicit steps see the dependence. */
  private T concentration(Ion ion, Signal side) {
    for (State state : mechanism.states()) {
      if (state.ion().equals(Optional.of(ion)) && state.isOutside() == (side == Signal.OUTSIDE)) {
        return get(state);
      }
    }
    return surroundings.read(side, ion);
  }

  static int indexOf(List<?> handles, Object handle) {
    int index = handles.indexOf(handle);
    if (index < 0) {
      throw new IllegalArgumentException(handle + " was not declared by this mechanism");
    }
    return index;
  }
}
