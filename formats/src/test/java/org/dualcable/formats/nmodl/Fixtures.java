package org.dualcable.formats.nmodl;

import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.dualcable.ad.Plain;
import org.dualcable.ad.internal.Slope;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.internal.Dynamics;
import org.dualcable.mechanisms.internal.IonDefaults;
import org.dualcable.mechanisms.internal.Signal;
import org.dualcable.mechanisms.internal.Surroundings;

/** The project's own NMODL files, and a bench on which a mechanism's phases run one by one. */
public final class Fixtures {
  static final double DT = 0.025;

  private Fixtures() {}

  static Path folder() {
    try {
      return Path.of(Fixtures.class.getResource("squid.mod").toURI()).getParent();
    } catch (URISyntaxException e) {
      throw new IllegalStateException(e);
    }
  }

  public static ModFile named(String name) {
    return ModFile.read(folder().resolve(name + ".mod"));
  }

  static ModFile written(Path folder, String text) throws IOException {
    return ModFile.read(Files.writeString(folder.resolve("test.mod"), text));
  }

  /** A file whose current is the variable i, after the given statements. */
  static ModFile computing(Path folder, String statements, String declarations) throws IOException {
    return written(
        folder,
        "NEURON { SUFFIX test NONSPECIFIC_CURRENT i }\nBREAKPOINT { LOCAL x\n%s\n}\n%s"
            .formatted(statements, declarations));
  }

  /** The current at time 0, and its slope by the voltage. */
  static Slope<Plain> current(ModFile file, double voltage) {
    Mechanism mechanism = file.mechanism();
    Surroundings<Slope<Plain>> around =
        (signal, which) -> {
          Plain value = around(mechanism, voltage).read(signal, which);
          return signal == Signal.VOLTAGE ? Slope.variable(value) : Slope.fixed(value);
        };
    Dynamics dynamics = new Dynamics(mechanism);
    return dynamics.currents(around, dynamics.initial(around, Map.of())).total();
  }

  /** The states by name after some steps at a fixed voltage. */
  static Map<String, Double> states(ModFile file, double voltage, int steps) {
    Mechanism mechanism = file.mechanism();
    Dynamics dynamics = new Dynamics(mechanism);
    Surroundings<Plain> around = around(mechanism, voltage);
    List<Plain> states = dynamics.initial(around, Map.of());
    for (int step = 0; step < steps; step++) {
      states = dynamics.advance(around, dynamics.currents(around, states).assignedStates());
    }
    Map<String, Double> named = new LinkedHashMap<>();
    for (int i = 0; i < states.size(); i++) {
      named.put(mechanism.states().get(i).name(), states.get(i).value());
    }
    return named;
  }

  static Surroundings<Plain> around(Mechanism mechanism, double voltage) {
    return around(mechanism, voltage, DT);
  }

  static Surroundings<Plain> around(Mechanism mechanism, double voltage, double dt) {
    return (signal, which) ->
        Plain.of(
            switch (signal) {
              case VOLTAGE -> voltage;
              case DT -> dt;
              case TEMPERATURE -> 20;
              case PARAMETER -> mechanism.parameters().get((int) which).defaultValue();
              case INSIDE -> IonDefaults.inside((Ion) which);
              case OUTSIDE -> IonDefaults.outside((Ion) which);
              case REVERSAL -> IonDefaults.reversal((Ion) which);
              default -> 1;
            });
  }
}
