package org.dualcable.mechanisms.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.dualcable.ad.Plain;
import org.dualcable.ad.Real;
import org.dualcable.ad.VectorFunction;
import org.dualcable.ad.internal.Slope;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Mechanism;

/** All that a mechanism computes, as one function of all that it reads. Voltage is input 0. */
public final class MechanismFunction implements VectorFunction {
  private static final double DT = 0.025;

  private final Mechanism mechanism;
  private final Dynamics dynamics;
  private final List<List<Object>> signals = new ArrayList<>();
  private final List<String> inputNames = new ArrayList<>();
  private final List<String> outputNames = new ArrayList<>(List.of("current", "conductance"));

  /** Finds the mechanism's inputs. */
  public MechanismFunction(Mechanism mechanism) {
    this.mechanism = mechanism;
    dynamics = new Dynamics(mechanism);
    Surroundings<Plain> discover =
        (signal, which) -> {
          if (signal != Signal.DT && !signals.contains(List.of(signal, which))) {
            signals.add(List.of(signal, which));
            inputNames.add(name(signal, which));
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
      x[i] = typical((Signal) signals.get(i).get(0), signals.get(i).get(1));
    }
    Surroundings<Plain> rest = (signal, which) -> Plain.of(typical(signal, which));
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
                ? x.get(0).constant(DT)
                : x.get(signals.indexOf(List.of(signal, which))),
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

  private double typical(Signal signal, Object which) {
    return switch (signal) {
      case VOLTAGE -> -52.3;
      case PEER_VOLTAGE -> -61.7;
      case TIME -> 3.21;
      case DT -> DT;
      case TEMPERATURE -> 22;
      case DIAMETER -> 2;
      case AREA -> 100;
      case WEIGHT -> 0.01;
      case PARAMETER -> mechanism.parameters().get((int) which).defaultValue();
      case LINK, NOISE -> 0.31 + 0.17 * (int) which;
      case REVERSAL -> IonDefaults.reversal((Ion) which) + 0.5;
      case INSIDE -> IonDefaults.inside((Ion) which);
      case OUTSIDE -> IonDefaults.outside((Ion) which);
      case TOTAL_CURRENT -> -1e-3;
    };
  }

  private String name(Signal signal, Object which) {
    return switch (signal) {
      case PARAMETER -> mechanism.parameters().get((int) which).name();
      case LINK -> mechanism.links().get((int) which).name();
      case NOISE -> mechanism.noises().get((int) which).name();
      default ->
          (which instanceof Ion ion ? ion.name() + " " : "")
              + signal.name().toLowerCase(Locale.ROOT).replace('_', ' ');
    };
  }
}
