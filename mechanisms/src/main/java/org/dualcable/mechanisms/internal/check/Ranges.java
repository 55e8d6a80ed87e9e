package org.dualcable.mechanisms.internal.check;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.dualcable.ad.Plain;
import org.dualcable.ad.internal.Slope;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.internal.Dynamics;
import org.dualcable.mechanisms.internal.Evaluation;
import org.dualcable.mechanisms.internal.MarkovScheme;
import org.dualcable.mechanisms.internal.StatedRules;
import org.dualcable.mechanisms.internal.Surroundings;

/** Finds rates and time constants below 0, and gates outside 0 to 1, voltage by voltage. */
final class Ranges {
  /** Published fits overshoot a little: the A current of Connor and Stevens reaches 1.014. */
  private static final double OVERSHOOT = 0.05;

  private static final double ROUNDING = 1e-9;

  /** Each finding once, at its first voltage. */
  final Map<String, String> faults = new LinkedHashMap<>();

  final Map<String, String> warnings = new LinkedHashMap<>();

  private final Conditions conditions;
  private final Dynamics dynamics;
  private final List<State> states;
  private final List<Integer> fractions = new ArrayList<>();

  Ranges(Conditions conditions, Recorded recorded, double from, double to) {
    this.conditions = conditions;
    dynamics = new Dynamics(conditions.mechanism());
    states = conditions.mechanism().states();
    for (int state = 0; state < states.size(); state++) {
      if (recorded.isGate(state)) {
        fractions.add(state);
      }
    }
    for (double voltage = from; voltage <= to; voltage++) {
      inspect(voltage);
    }
    warnings.keySet().removeAll(faults.keySet());
  }

  private void inspect(double voltage) {
    Surroundings<Plain> around = conditions.at(voltage);
    List<Plain> start = dynamics.initial(around, Map.of());
    Evaluation<Plain> stated = dynamics.rates(around, start);
    StatedRules<Plain> rules = new StatedRules<>(stated);
    rules
        .gates()
        .forEach(
            (state, rates) -> {
              positive("the opening rate of " + states.get(state), rates.get(0).value(), voltage);
              positive("the closing rate of " + states.get(state), rates.get(1).value(), voltage);
              if (rates.stream().allMatch(rate -> rate.value() >= 0)) {
                fraction("the initial value", state, start.get(state).value(), voltage, 0);
              }
            });
    for (MarkovScheme.Transition<Plain> flow : rules.transitions()) {
      String name = "the rate from " + states.get(flow.from()) + " to " + states.get(flow.to());
      positive(name, flow.rate().value(), voltage);
    }
    rules
        .relaxations()
        .forEach(
            (state, terms) -> {
              positive("the time constant of " + states.get(state), terms.get(1).value(), voltage);
              if (fractions.contains(state)) {
                fraction("the steady state", state, terms.get(0).value(), voltage, OVERSHOOT);
                fraction("the initial value", state, start.get(state).value(), voltage, OVERSHOOT);
              }
            });
    for (int state : rules.derivatives().keySet()) {
      if (fractions.contains(state)) {
        inspectLinear(around, start, state, voltage);
      }
    }
  }

  /** x' = (steady - x) / tau, however it was written. Such a state may be no fraction at all. */
  private void inspectLinear(
      Surroundings<Plain> around, List<Plain> start, int state, double voltage) {
    List<Slope<Plain>> varied = new ArrayList<>(start.stream().map(Slope::fixed).toList());
    varied.set(state, Slope.variable(Plain.of(0)));
    Slope<Plain> rate =
        Objects.requireNonNull(
            dynamics
                .rates((signal, which) -> Slope.fixed(around.read(signal, which)), varied)
                .rates()
                .get(state));
    if (rate.slope().value() != 0) {
      double tau = -1 / rate.slope().value();
      positive("the time constant of " + states.get(state), tau, voltage);
      double steady = rate.value().value() * tau;
      fraction("the steady state", state, steady, voltage, Double.POSITIVE_INFINITY);
    }
  }

  private void positive(String name, double value, double voltage) {
    if (value < 0) {
      faults.putIfAbsent(name, Audit.at(voltage, name + " is negative, " + brief(value)));
    }
  }

  private void fraction(String what, int state, double value, double voltage, double slack) {
    double beyond = Math.max(-value, value - 1);
    if (beyond > ROUNDING) {
      String gate = "the gate " + states.get(state);
      (beyond > slack ? faults : warnings)
          .putIfAbsent(
              gate,
              Audit.at(
                  voltage, "%s of %s is %s, outside 0 to 1".formatted(what, gate, brief(value))));
    }
  }

  private static String brief(double value) {
    return String.format(Locale.ROOT, "%.5g", value);
  }
}
