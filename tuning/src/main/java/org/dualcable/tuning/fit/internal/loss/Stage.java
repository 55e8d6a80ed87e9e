package org.dualcable.tuning.fit.internal.loss;

import java.math.BigDecimal;
import java.math.MathContext;

/**
 * A stand-in for the problem's loss that is easier to minimise, or that loss itself.
 *
 * @param pull the rate at which the voltage is pulled towards the data, 1/ms
 * @param horizon the fraction of each target's time span that is compared
 * @param coarse whether the run may take longer steps than the settings ask for
 */
public record Stage(Terms terms, double pull, double horizon, boolean coarse) {
  /** What is compared. */
  public enum Terms {
    /** What the targets ask for. */
    OWN,
    /** Every sample. */
    TRACE,
    /** Every sample, but less where the data are steep. */
    GENTLE,
    /** For voltages, the spikes' times and shapes and the voltage between them. */
    SPIKES
  }

  public static final Stage FREE = new Stage(Terms.OWN, 0, 1, false);
  public static final Stage SPIKES = new Stage(Terms.SPIKES, 0, 1, false);

  /** The same on longer steps. */
  public Stage coarsened() {
    return new Stage(terms, pull, horizon, true);
  }

  public static Stage pulled(double rate, boolean coarse) {
    return new Stage(Terms.GENTLE, rate, 1, coarse);
  }

  public static Stage upTo(double horizon) {
    return new Stage(Terms.TRACE, 0, horizon, false);
  }

  public String label() {
    if (pull > 0) {
      return "pull " + new BigDecimal(pull, new MathContext(2)).toPlainString() + "/ms";
    }
    if (horizon < 1) {
      return "first " + Math.round(100 * horizon) + "%";
    }
    if (terms == Terms.OWN) {
      return coarse ? "rough run" : "free run";
    }
    return terms == Terms.SPIKES ? "firing" : "free trace";
  }
}
