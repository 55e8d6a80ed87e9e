package org.dualcable.benchmarks.accuracy;

import static org.dualcable.solver.Quantity.named;

import java.util.Map;
import java.util.TreeMap;
import org.dualcable.solver.Setup;

/** The passive membrane, {@code i = g (v - e)}. */
final class LeakChannels implements MembraneEquations {
  private static final double E = -70;
  private static final double G = 3e-4;

  @Override
  public Map<String, Double> parameters() {
    return new TreeMap<>(Map.of("e", E, "g", G));
  }

  @Override
  public String[] gates() {
    return new String[0];
  }

  @Override
  public Current current(double v, double[] gates) {
    return new Current(G * (v - E), G, new double[0], new double[] {-G, v - E});
  }

  @Override
  public Rates[] rates(double v) {
    return new Rates[0];
  }

  @Override
  public Setup counterpart() {
    return Setup.of("pas").with("g", named("g")).with("e", named("e"));
  }
}
