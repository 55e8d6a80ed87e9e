package org.dualcable.solver.internal.stimuli;

import org.dualcable.ad.Real;

/**
 * The share of a fixed step that lies after an instant: clamp((end - instant) / dt, 0, 1), with all
 * times in ms. It is the mean over the step of a unit jump at that instant.
 */
public final class StepFraction {
  /** Instants closer than this fraction of a step to a step's edge count as on it. */
  public static final double TIE = 1e-6;

  private StepFraction() {}

  /**
   * The fraction of the step that ends at {@code end} which lies after {@code instant}. Most
   * instants are on an edge but for rounding; each of the two steps then gets half the derivative.
   */
  public static <T extends Real<T>> T fractionAfter(T instant, T end, T dt) {
    T u = end.sub(instant).mul(dt.divInto(1));
    T late = u.sub(1 + TIE).select(u.constant(1), u.add(1).mul(0.5));
    T early = u.add(TIE).select(u.mul(0.5), u.constant(0));
    return u.sub(1 - TIE).select(late, u.sub(TIE).select(u, early));
  }
}
