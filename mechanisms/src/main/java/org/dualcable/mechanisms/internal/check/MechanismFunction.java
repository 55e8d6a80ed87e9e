package org.dualcable.mechanisms.internal.check;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.dualcable.ad.Plain;
import org.dualcable.ad.Real;
import org.dualcable.ad.VectorFunction;
import org.dualcable.ad.internal.Slope;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.internal.Dynamics;
import org.dualcable.mechanisms.internal.Signal;
import org.dualcable.mechanisms.internal.Surroundings;

/** All that a mechanism computes, as one function of all that it reads. Voltage is input 0. */
public final class MechanismFunction implements VectorFunction {
  private final Conditions conditions;
  private final Dynamics dynamics;
  private final List<Influence> signals = new ArrayList<>();
  private final List<String> inputNames = new ArrayList<>();
  private final List<String> outputNames = new ArrayList<>(List.of("current", "conductance"));

  /** Finds the mechanism's inputs. */
  public MechanismFunction(Mechanism mechanism) {
    conditions = Conditions.of(mechanism);
    dynamics = new Dynamics(mechanism);
    Surroundings<Plain> discover =
        (signal, which) -> {
          Influence read = new Influence(signal, which);
          if (signal != Signal.DT && !signals.contains(read)) {
            signals.add(read);
            inputNames.add(read.name(mechanism));
          }
          return Plain.of(1);
        };
    discover.read(Signal.VOLTAGE);
    outputs(discover, dynamics.initial(discover, Map.of()));
    mechanism.states().forEach(state -> inputNames.add(state.name()));
    for (String moment : List.of("initial ", "next ", "after a spike, ")) {
      mechanism.states().forEach(state -> outputNames.add(moment + state.name()));
    }
  }

  public List<String> inputNames() {
    return inputNames;
  }

  public List<String> outputNames() {
    return outputNames;
  }

  /** Ordinary inputs at a voltage. States are those of a cell that has just left rest. */
  public double[] typicalInputs(double voltage) {
    double[] x = new double[inputNames.size()];
    for (int i = 0; i < signals.size(); i++) {
      x[i] = conditions.typical(signals.get(i).signal(), signals.get(i).which());
    }
    Surroundings<Plain> rest = (signal, which) -> Plain.of(conditions.typical(signal, which));
    List<Plain> states = dynamics.receive(rest, dynamics.initial(rest, Map.of()));
    for (int i = 0; i < states.size(); i++) {
      x[signals.size() + i] = states.get(i).value();
    }
    x[0] = voltage;
    return x;
  }

  @Override
  public <T extends Real<T>> List<T> apply(List<T> x) {
    return outputs(
        (signal, which) ->
            signal == Signal.DT
                ? x.get(0).constant(Conditions.DT)
                : x.get(signals.indexOf(new Influence(signal, which))),
        x.subList(signals.size(), x.size()));
  }

  private <T extends Real<T>> List<T> outputs(Surroundings<T> around, List<T> states) {
    Surroundings<Slope<T>> byVoltage =
        (signal, which) -> {
          T value = around.read(signal, which);
          return signal == Signal.VOLTAGE ? Slope.variable(value) : Slope.fixed(value);
        };
    Slope<T> current =
        dynamics.currents(byVoltage, states.stream().map(Slope::fixed).toList()).total();
    List<T> outputs = new ArrayList<>(List.of(current.value(), current.slope()));
    outputs.addAll(dynamics.initial(around, Map.of()));
    outputs.addAll(dynamics.advance(around, states));
    outputs.addAll(dynamics.receive(around, states));
    return outputs;
  }
}
