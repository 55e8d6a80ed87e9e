package org.dualcable.demos;

import java.util.Map;
import java.util.Optional;
import org.dualcable.solver.Backend;
import org.dualcable.solver.Morphology;

/**
 * How a demo is run.
 *
 * @param quick whether to run a short form, with rougher results
 * @param values some of the demo's {@link Demo#settings}, by name
 * @param morphology a reconstruction, for a demo that {@link Demo#takesMorphology}
 */
public record DemoOptions(
    long seed,
    boolean quick,
    Map<String, Double> values,
    Backend backend,
    int threads,
    Optional<Morphology> morphology) {
  /** Copies the values. */
  public DemoOptions {
    values = Map.copyOf(values);
  }

  /** Compiled, on one thread, with the demo's own shape. */
  public static DemoOptions of(long seed, boolean quick, Map<String, Double> values) {
    return new DemoOptions(seed, quick, values, Backend.COMPILED, 1, Optional.empty());
  }
}
