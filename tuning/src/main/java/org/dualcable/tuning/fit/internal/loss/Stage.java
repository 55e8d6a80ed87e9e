package org.dualcable.tuning.fit.internal.loss;

import java.math.BigDecimal;
import java.math.MathContext;

/**
 * A stand-in for the problem's loss that is easier to minimise, or that loss itself.
 *
 * @param pull the rate at which the voltage is pulled towards the data, 1/ms
 */
public record Stage(Terms terms, double pull, Steps steps) {
  /** The time steps, beside those that the settings ask for. */
  public enum Steps {
    COARSE,
    OWN,
    /** Adaptive steps at a tight tolerance. Fixed ones are part of the model, and stay. */
    CONVERGED,
    /** Coarse ones, on a {@link CoarseMesh}. */
    COARSE_MESH
  }

  Stage(Terms terms, double pull, boolean coarse) {
    this(terms, pull, coarse ? Steps.COARSE : Steps.OWN);
  }

  public boolean coarse() {
    return steps == Steps.COARSE || steps == Steps.COARSE_MESH;
  }

  public Stage converged() {
    return new Stage(terms, pull, Steps.CONVERGED);
  }

  /** What is compared. */
  public enum Terms {
    /** What the targets ask for. */
    OWN,
    /** Every sample. */
    TRACE,
    /** Every sample, but less where the data are steep. */
    GENTLE,
    /** For voltages, the spikes' times and shapes and the voltage between them. */
    SPIKES,
    /** What the targets ask for, plus the sum of |z|, which does not flatten far out. */
    SCORES
  }

  public static final Stage FREE = new Stage(Terms.OWN, 0, false);
  public static final Stage SPIKES = new Stage(Terms.SPIKES, 0, false);

  /** The same on longer steps. */
  public Stage coarsened() {
    return new Stage(terms, pull, true);
  }

  public Stage withScores() {
    return new Stage(Terms.SCORES, pull, steps);
  }

  public Stage onCoarseMesh() {
    return new Stage(terms, pull, Steps.COARSE_MESH);
  }

  public static Stage pulled(double rate, boolean coarse) {
    return new Stage(Terms.GENTLE, rate, coarse);
  }

  public String label() {
    if (pull > 0) {
      return "pull " + new BigDecimal(pull, new MathContext(2)).toPlainString() + "/ms";
    }
    if (terms == Terms.OWN) {
      return steps == Steps.COARSE_MESH
          ? "coarse mesh"
          : coarse() ? "rough run" : steps == Steps.OWN ? "free run" : "fine run";
    }
    return terms == Terms.SPIKES ? "firing" : terms == Terms.SCORES ? "new start" : "free trace";
  }
}
