package org.dualcable.mechanisms.internal;

import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Tape;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.State;
import org.jspecify.annotations.Nullable;

/** What a mechanism reads and writes, found by recording its equations once. */
public final class Profile {
  private final Dynamics dynamics;
  private final Set<Signal> signals = EnumSet.noneOf(Signal.class);
  private final Set<Ion> ions = new LinkedHashSet<>();
  private final Set<Ion> totalsRead = new LinkedHashSet<>();
  private final Set<Ion> nernstIons = new LinkedHashSet<>();
  private final Set<Ion> concentrationIons = new LinkedHashSet<>();
  private final Set<Ion> carried = new LinkedHashSet<>();
  private final Map<Ion, Integer> reversalStates;
  private final Set<Integer> stored;
  private final boolean receivesSpikes;
  private final boolean superposes;
  private final boolean saturates;
  private final List<StatedEvent<Expr>> events;
  private final Set<Integer> schedule = new HashSet<>();
  private final String signature;
  private volatile @Nullable ContinuousProfile continuous;

  /**
   * Records the mechanism.
   *
   * @throws RuntimeException whatever its {@code define} throws, or when its equations conflict
   */
  public Profile(Mechanism mechanism) {
    dynamics = new Dynamics(mechanism);
    List<Expr> states = new ArrayList<>();
    for (State state : mechanism.states()) {
      states.add(Expr.variable("state " + state.name() + state.ion()));
      state.ion().ifPresent(ions::add);
    }
    List<Expr> initial = dynamics.initial(this::note, Map.of());
    List<Expr> results = new ArrayList<>(initial);
    Evaluation<Expr> currents = dynamics.currents(this::note, states);
    results.addAll(currents.assignedStates());
    results.add(currents.total());
    results.addAll(currents.ionCurrents().values());
    carried.addAll(currents.ionCurrents().keySet());
    ions.addAll(carried);
    nernstIons.addAll(currents.nernstIons);
    concentrationIons.addAll(currents.concentrationIons);
    reversalStates = currents.reversalStates;
    ions.addAll(reversalStates.keySet());
    stored = Set.copyOf(currents.assigned.keySet());
    List<Expr> advanced = dynamics.advance(this::note, states);
    results.addAll(advanced);
    List<Expr> flows = List.copyOf(results.subList(initial.size(), results.size()));
    Evaluation<Expr> spike = Evaluation.of(mechanism, Phase.RECEIVE, this::note, states);
    receivesSpikes = !spike.assigned.isEmpty();
    results.addAll(spike.assignedStates());
    events = dynamics.events(this::note, states);
    List<Object> effects = new ArrayList<>();
    for (StatedEvent<Expr> event : events) {
      results.add(event.excess());
      results.addAll(event.states().values());
      event.voltage().ifPresent(results::add);
      event.refractoryTime().ifPresent(results::add);
      effects.add(
          List.of(event.states().keySet(), event.voltage().isPresent(), event.emitsSpike()));
    }
    if (!events.isEmpty()) {
      findSchedule(states, currents, advanced);
    }
    superposes =
        receivesSpikes
            && events.isEmpty()
            && !reads(Signal.TIME)
            && mechanism.noises().isEmpty()
            && mechanism.links().isEmpty()
            && reversalStates.isEmpty()
            && mechanism.states().stream().allMatch(state -> state.ion().isEmpty())
            && Superposition.holds(
                states, initial, flows, spike.assignedStates(), key(Signal.WEIGHT, 0));
    saturates =
        IntStream.range(0, states.size())
            .filter(i -> spike.assigned.containsKey(i) && !schedule.contains(i))
            .anyMatch(i -> isNonlinear(currents.total(), states.get(i).key()));
    signature =
        List.of(
                mechanism.getClass(),
                mechanism.name(),
                carried,
                nernstIons,
                concentrationIons,
                reversalStates)
            + " "
            + effects
            + List.of(
                mechanism.parameters().size(), mechanism.links().size(), mechanism.noises().size())
            + new Tape(results).listing();
  }

  private static boolean isNonlinear(Expr value, Object variable) {
    return new Tape(new Tape(List.of(value)).derivatives(variable)).variables().contains(variable);
  }

  private void findSchedule(List<Expr> states, Evaluation<Expr> currents, List<Expr> advanced) {
    List<Expr> flows = new ArrayList<>(currents.ionCurrents().values());
    flows.add(currents.total());
    flows.addAll(currents.assigned.values());
    List<Integer> still = new ArrayList<>();
    for (int i = 0; i < states.size(); i++) {
      if (advanced.get(i) != states.get(i)) {
        flows.add(advanced.get(i));
      } else if (!stores(i) && mechanism().states().get(i).ion().isEmpty()) {
        still.add(i);
      }
    }
    var flowing = new Tape(flows).variables();
    var watched = new Tape(events.stream().map(StatedEvent::excess).toList()).variables();
    for (int i : still) {
      if (watched.contains(states.get(i).key()) || !flowing.contains(states.get(i).key())) {
        schedule.add(i);
      }
    }
  }

  private Expr note(Signal signal, Object which) {
    signals.add(signal);
    if (which instanceof Ion ion) {
      ions.add(ion);
      if (signal == Signal.TOTAL_CURRENT) {
        totalsRead.add(ion);
      }
    }
    return Expr.variable(key(signal, which));
  }

  private static String key(Signal signal, Object which) {
    return signal + " " + which;
  }

  public Mechanism mechanism() {
    return dynamics.mechanism();
  }

  public Dynamics dynamics() {
    return dynamics;
  }

  public boolean reads(Signal signal) {
    return signals.contains(signal);
  }

  /** Every ion that it touches in any way. */
  public Set<Ion> ions() {
    return Collections.unmodifiableSet(ions);
  }

  /** The ions that carry its currents. */
  public Set<Ion> carried() {
    return Collections.unmodifiableSet(carried);
  }

  /** The ions whose total current it reads. */
  public Set<Ion> totalsRead() {
    return Collections.unmodifiableSet(totalsRead);
  }

  /** The ions for which it called {@link Evaluation#followNernst}. */
  public Set<Ion> nernstIons() {
    return Collections.unmodifiableSet(nernstIons);
  }

  /** The ions for which it called {@link Evaluation#useConcentration}. */
  public Set<Ion> concentrationIons() {
    return Collections.unmodifiableSet(concentrationIons);
  }

  /** The index of the state that is each ion's reversal potential, where it has one. */
  public Map<Ion, Integer> reversalStates() {
    return Collections.unmodifiableMap(reversalStates);
  }

  /** Whether computing currents sets the state with this index. */
  public boolean stores(int state) {
    return stored.contains(state);
  }

  /**
   * Whether the state with this index says when a threshold event happens or what it does, as a due
   * time or a counter does. It only changes by jumps, and a part of one would mean something else.
   */
  public boolean schedulesEvents(int state) {
    return schedule.contains(state);
  }

  public boolean receivesSpikes() {
    return receivesSpikes;
  }

  /** Whether it is a synapse whose responses to spikes add up. */
  public boolean superposes() {
    return superposes;
  }

  /** Whether its current is not linear in a state that a spike changes. */
  public boolean saturates() {
    return saturates;
  }

  /** Its threshold events, for their form. */
  public List<StatedEvent<Expr>> events() {
    return events;
  }

  /** Its continuous form, which is recorded when it is first asked for. */
  public ContinuousProfile continuous() {
    ContinuousProfile known = continuous;
    if (known == null) {
      known = new ContinuousProfile(dynamics);
      continuous = known;
    }
    return known;
  }

  /** Equal for mechanisms with the same name and equations, which can share compiled code. */
  public String signature() {
    return signature;
  }
}
