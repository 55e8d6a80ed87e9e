package org.dualcable.mechanisms.internal.check;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.dualcable.ad.Dual;
import org.dualcable.ad.internal.Slope;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.internal.Dynamics;
import org.dualcable.mechanisms.internal.IonDefaults;
import org.dualcable.mechanisms.internal.Profile;
import org.dualcable.mechanisms.internal.Signal;
import org.dualcable.mechanisms.internal.Surroundings;

/**
 * A mechanism alone under an ideal voltage clamp, at NEURON's default concentrations and reversal
 * potentials. Every number carries its derivatives by the parameters, in their order.
 */
public final class ClampCurves {
  /** The voltage before each step of the family, mV. */
  public static final double HOLDING = -90;

  /** The weight of the one spike that a synapse gets at time 0. */
  public static final double WEIGHT = 0.001;

  private static final int SAMPLES = 300;
  private static final int STEPS_IN_SAMPLE = 4;

  /** The steady state at one voltage or concentration. Maps are by the names of the states. */
  public record Steady(double at, Map<String, Dual> states, Map<String, Dual> taus, Dual current) {}

  private final Conditions conditions;
  private final Mechanism mechanism;
  private final Profile profile;
  private final Dynamics dynamics;
  private final Dual zero;
  private final List<Dual> parameters;

  /** Whether its steps may have any length. */
  private final boolean isContinuous;

  public ClampCurves(Conditions conditions) {
    this.conditions = conditions;
    mechanism = conditions.mechanism();
    profile = new Profile(mechanism);
    dynamics = profile.dynamics();
    parameters = Dual.variables(conditions.values().stream().mapToDouble(x -> x).toArray());
    zero = parameters.isEmpty() ? Dual.zero(0) : parameters.get(0).constant(0);
    isContinuous = profile.continuous().fixedStepReasons().isEmpty();
  }

  /** The steady state at each millivolt. */
  public List<Steady> byVoltage() {
    return IntStream.rangeClosed((int) Audit.LOWEST_VOLTAGE, (int) Audit.HIGHEST_VOLTAGE)
        .mapToObj(voltage -> steady(voltage, new Held(voltage)))
        .toList();
  }

  /** The same against inside calcium from 1e-5 to 1 mM at 0 mV; empty unless a state reads that. */
  public List<Steady> byCalcium() {
    Object calcium = new Influence(Signal.INSIDE, Ion.CA);
    if (!Recorded.variables(new Recorded(mechanism).continuous.rates().values())
        .contains(calcium)) {
      return List.of();
    }
    List<Steady> curve = new ArrayList<>();
    for (int i = 0; i <= 100; i++) {
      Held held = new Held(0);
      held.calcium = Math.pow(10, -5 + i / 20.0);
      curve.add(steady(held.calcium, held));
    }
    return curve;
  }

  /** Times that show the slowest state at 0 mV. They lie closer at first, for the fastest. */
  public double[] times() {
    double slowest =
        steady(0, new Held(0)).taus.values().stream()
            .mapToDouble(Dual::value)
            .filter(Double::isFinite)
            .max()
            .orElse(4);
    double duration = Math.max(5, Math.min(isContinuous ? 5000 : 100, Math.rint(6 * slowest)));
    double[] times = new double[SAMPLES + 1];
    Arrays.setAll(times, i -> duration * Math.pow((double) i / SAMPLES, 2));
    return times;
  }

  /** The current at each time after a step from {@link #HOLDING}. */
  public List<Dual> step(double voltage, double[] times) {
    Held held = new Held(voltage);
    List<Dual> states = dynamics.receive(held, settled(new Held(HOLDING)));
    List<Dual> currents = new ArrayList<>();
    for (double time : times) {
      double span = time - held.time;
      int steps =
          span <= 0 ? 0 : isContinuous ? STEPS_IN_SAMPLE : (int) Math.ceil(span / Conditions.DT);
      for (int i = 0; i < steps; i++) {
        held.time += span / steps;
        states = advance(held, states, span / steps);
      }
      currents.add(dynamics.currents(held, states).total());
    }
    return currents;
  }

  /** Whether the step comes with a spike. */
  public boolean isSynapse() {
    return profile.receivesSpikes();
  }

  private Steady steady(double at, Held held) {
    List<Dual> states = settled(held);
    Map<String, Dual> values = new LinkedHashMap<>();
    Map<String, Dual> taus = new LinkedHashMap<>();
    for (int index : profile.continuous().differentialStates()) {
      List<Slope<Dual>> varied = new ArrayList<>(states.stream().map(Slope::fixed).toList());
      varied.set(index, Slope.variable(states.get(index)));
      Slope<Dual> rate =
          dynamics.rates((s, which) -> Slope.fixed(held.read(s, which)), varied).rates().get(index);
      String name = mechanism.states().get(index).name();
      values.put(name, states.get(index));
      taus.put(name, Objects.requireNonNull(rate).slope().divInto(-1));
    }
    return new Steady(at, values, taus, dynamics.currents(held, states).total());
  }

  /** By ever longer steps from the mechanism's own start, which stands if they find no rest. */
  private List<Dual> settled(Held held) {
    List<Dual> start = dynamics.initial(held, Map.of());
    List<Dual> states = start;
    for (double dt = 1; isContinuous && dt < 1e9; dt *= 4) {
      List<Dual> before = states;
      states = advance(held, states, dt);
      if (dt > 10 && isAtRest(before, states, dt)) {
        return states;
      }
    }
    return start;
  }

  private static boolean isAtRest(List<Dual> before, List<Dual> after, double dt) {
    return IntStream.range(0, before.size())
        .allMatch(
            i ->
                Math.abs(after.get(i).value() - before.get(i).value())
                    <= 1e-12 * Math.min(dt, 1e4) * Math.abs(after.get(i).value()));
  }

  private List<Dual> advance(Held held, List<Dual> states, double dt) {
    held.dt = dt;
    var currents = dynamics.currents(held, states);
    held.totals = currents.ionCurrents();
    return dynamics.advance(held, currents.assignedStates());
  }

  private final class Held implements Surroundings<Dual> {
    final double voltage;
    double calcium = IonDefaults.inside(Ion.CA);
    double time;
    double dt = Conditions.DT;

    /** A pool is fed by the mechanism's own current alone. */
    Map<Ion, Dual> totals = Map.of();

    Held(double voltage) {
      this.voltage = voltage;
    }

    @Override
    public Dual read(Signal signal, Object which) {
      return switch (signal) {
        case PARAMETER -> parameters.get((int) which);
        case TOTAL_CURRENT -> totals.getOrDefault((Ion) which, zero);
        case VOLTAGE -> zero.constant(voltage);
        case PEER_VOLTAGE -> zero.constant(-65);
        case TIME -> zero.constant(time);
        case DT -> zero.constant(dt);
        case WEIGHT -> zero.constant(WEIGHT);
        case NOISE -> zero;
        case REVERSAL -> zero.constant(IonDefaults.reversal((Ion) which));
        case INSIDE ->
            zero.constant(which.equals(Ion.CA) ? calcium : IonDefaults.inside((Ion) which));
        default -> zero.constant(conditions.typical(signal, which));
      };
    }
  }
}
