package org.dualcable.mechanisms.internal.check;

import java.util.Locale;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.internal.Signal;

/** One number that a mechanism reads from outside itself. */
record Influence(Signal signal, Object which) {
  static final Influence VOLTAGE = new Influence(Signal.VOLTAGE, 0);

  /** In words, as in {@code k reversal}. */
  String name(Mechanism mechanism) {
    return switch (signal) {
      case PARAMETER -> mechanism.parameters().get((int) which).name();
      case LINK -> mechanism.links().get((int) which).name();
      case NOISE -> mechanism.noises().get((int) which).name();
      default ->
          (which instanceof Ion ion ? ion.name() + " " : "")
              + signal.name().toLowerCase(Locale.ROOT).replace('_', ' ');
    };
  }

  /** As in a formula: {@code ek}. */
  String symbol(Mechanism mechanism) {
    String ion = which instanceof Ion species ? species.name() : "";
    return switch (signal) {
      case VOLTAGE -> "v";
      case PEER_VOLTAGE -> "v_peer";
      case TIME -> "t";
      case REVERSAL -> "e" + ion;
      case INSIDE -> ion + "i";
      case OUTSIDE -> ion + "o";
      case TOTAL_CURRENT -> "total_i" + ion;
      default -> name(mechanism);
    };
  }
}
