package org.dualcable.demos;

import java.util.List;
import java.util.Optional;

/** The experiments of the Gradient Diffusion paper. */
public final class Demos {
  private static final List<Demo> ALL =
      List.of(
          new AxonDemo(),
          new OliveDemo(),
          new OliveFitDemo(),
          new OliveRecoveryDemo(),
          new StabilityDemo(),
          new HomeostasisDemo(),
          new SweepDemo(),
          new NetworkDemo(),
          new AdaptationDemo(),
          new CompositionDemo(),
          new MetaLearningDemo(),
          new StdpDemo());

  private Demos() {}

  /** Every demo. */
  public static List<Demo> all() {
    return ALL;
  }

  /** The demo with this name, if there is one. */
  public static Optional<Demo> find(String name) {
    return ALL.stream().filter(demo -> demo.name().equals(name)).findFirst();
  }
}
