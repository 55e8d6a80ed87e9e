package org.dualcable.solver.internal.stimuli;

import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.internal.Evaluation;
import org.dualcable.mechanisms.internal.Phase;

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
   * At time 0, where a run has no earlier step, the later one gets it all.
   */
  public static <T extends Real<T>> T fractionAfter(T instant, T end, T dt) {
    T u = end.sub(instant).mul(dt.divInto(1));
    T later = instant.abs().sub(dt.mul(TIE)).select(u.constant(0.5), u.constant(1));
    T late = u.sub(1 + TIE).select(u.constant(1), u.sub(1).mul(later).add(1));
    T early = u.add(TIE).select(u.mul(later.subFrom(1)), u.constant(0));
    return u.sub(1 - TIE).select(late, u.sub(TIE).select(u, early));
  }

  /** Whether an electrode is asked for its current at one instant, and not for a step's mean. */
  static boolean isInstant(Membrane<?> m) {
    return ((Evaluation<?>) m).phase() == Phase.RATES;
  }

  /** The end of the step whose current an electrode is asked for. */
  static <T extends Real<T>> T end(Membrane<T> m) {
    return isInstant(m) ? m.time() : m.time().add(m.dt().mul(0.5));
  }

  /** The same fraction for an electrode. At one instant it is 0 or 1. */
  static <T extends Real<T>> T after(T instant, T end, Membrane<T> m) {
    return isInstant(m)
        ? end.sub(instant).select(m.constant(1), m.constant(0))
        : fractionAfter(instant, end, m.dt());
  }
}
