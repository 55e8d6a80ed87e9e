package org.dualcable.mechanisms.internal.check;

import java.util.List;
import org.dualcable.ad.Plain;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.internal.IonDefaults;
import org.dualcable.mechanisms.internal.Signal;
import org.dualcable.mechanisms.internal.Surroundings;

/** A mechanism with a value for each parameter, in their order, at a temperature in °C. */
public record Conditions(Mechanism mechanism, List<Double> values, double temperature) {
  static final double DT = 0.025;

  /** The defaults, at room temperature. */
  public static Conditions of(Mechanism mechanism) {
    return new Conditions(
        mechanism, mechanism.parameters().stream().map(Parameter::defaultValue).toList(), 22);
  }

  /** An ordinary value of a signal. None is round, so that no two meet by accident. */
  double typical(Signal signal, Object which) {
    return switch (signal) {
      case VOLTAGE -> -52.3;
      case PEER_VOLTAGE -> -61.7;
      case TIME -> 3.21;
      case DT -> DT;
      case TEMPERATURE -> temperature;
      case DIAMETER -> 2;
      case AREA -> 100;
      case WEIGHT -> 0.01;
      case PARAMETER -> values.get((int) which);
      case LINK, NOISE -> 0.31 + 0.17 * (int) which;
      case REVERSAL -> IonDefaults.reversal((Ion) which) + 0.5;
      case INSIDE -> IonDefaults.inside((Ion) which);
      case OUTSIDE -> IonDefaults.outside((Ion) which);
      case TOTAL_CURRENT -> -1e-3;
    };
  }

  Surroundings<Plain> at(double voltage) {
    return (signal, which) -> Plain.of(signal == Signal.VOLTAGE ? voltage : typical(signal, which));
  }
}
