package org.dualcable.mechanisms.internal;

import org.dualcable.ad.Real;

/** Exact steps of linear state equations whose coefficients are held for the step. */
public final class Exponentials {
  /** Keeps 0/0 out of a gate whose rates are both zero, and changes no other. */
  private static final double TINY_RATE = 1e-100;

  private Exponentials() {}

  static <T extends Real<T>> T steadyGate(T alpha, T beta) {
    return alpha.div(alpha.add(beta).add(TINY_RATE));
  }

  static <T extends Real<T>> T gate(T state, T alpha, T beta, T dt) {
    T rate = alpha.add(beta).add(TINY_RATE);
    return state.add(state.sub(alpha.div(rate)).mul(rate.mul(dt.neg()).expm1()));
  }

  static <T extends Real<T>> T relax(T state, T steady, T tau, T dt) {
    return state.add(state.sub(steady).mul(dt.neg().div(tau).expm1()));
  }

  /**
   * The step of a state whose rate of change is {@code rate}, and grows by {@code slope} with it.
   */
  public static <T extends Real<T>> T linear(T state, T rate, T slope, T dt) {
    T z = slope.mul(dt);
    T series = z.mul(1.0 / 6).add(0.5).mul(z).add(1).mul(dt);
    return state.add(rate.mul(z.abs().sub(1e-5).select(z.expm1().div(slope), series)));
  }
}
