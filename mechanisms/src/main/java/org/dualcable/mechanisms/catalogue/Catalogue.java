package org.dualcable.mechanisms.catalogue;

import java.util.List;
import java.util.Optional;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Mechanism;

/** The built-in mechanisms, by the names that model files use. */
public final class Catalogue {
  private static final List<Mechanism> ALL =
      List.of(
          new HodgkinHuxley(),
          new Passive(),
          new OliveLowThresholdCalcium(),
          new OliveDelayedRectifier(),
          new OlivePotassium(),
          new OliveHighThresholdCalcium(),
          new OliveCalciumActivatedPotassium(),
          new OliveH(),
          new OliveCalciumPool(),
          OliveSodium.soma(),
          OliveSodium.axon(),
          new CorticalSodium(),
          new CorticalDelayedRectifier(),
          new CorticalSlowPotassium(),
          new CorticalHighThresholdCalcium(),
          new CorticalH(),
          new BoltzmannSodium(),
          new BoltzmannChannel("boltzmann_nap", Ion.NA),
          new BoltzmannChannel("boltzmann_k", Ion.K),
          new BoltzmannTransientPotassium(),
          new HayTransientSodium("hay_nat", 0),
          new HayTransientSodium("hay_nats", 6),
          new HayPersistentSodium(),
          new HayPersistentPotassium(),
          new HayTransientPotassium(),
          new HayKv3(),
          new HayMuscarinic(),
          new HayCalciumActivatedPotassium(),
          new HayH(),
          new HayHighThresholdCalcium(),
          new HayLowThresholdCalcium(),
          new HayCalciumPool(),
          new LeakyIntegrateAndFire(),
          new AdaptiveExponential(),
          new Izhikevich(),
          new ExponentialSynapse(),
          new DoubleExponentialSynapse(),
          new LinearJunction(),
          new GatedJunction(),
          new OrnsteinUhlenbeckCurrent(),
          new FiringRate());

  private Catalogue() {}

  /** Every built-in mechanism. */
  public static List<Mechanism> all() {
    return ALL;
  }

  /** The mechanism with this name, if there is one. */
  public static Optional<Mechanism> find(String name) {
    return ALL.stream().filter(mechanism -> mechanism.name().equals(name)).findFirst();
  }

  /**
   * The mechanism with this name.
   *
   * @throws IllegalArgumentException if there is none
   */
  public static Mechanism get(String name) {
    return find(name)
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "no built-in mechanism is called '%s'; there are %s"
                        .formatted(name, ALL.stream().map(Mechanism::name).toList())));
  }
}
