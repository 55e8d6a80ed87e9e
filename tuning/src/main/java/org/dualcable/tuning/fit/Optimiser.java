package org.dualcable.tuning.fit;

import java.util.Arrays;
import java.util.Locale;

/** How the loss is minimised. */
public enum Optimiser {
  /**
   * Levenberg-Marquardt in stages: the model's voltage is pulled towards the data, and the pull is
   * relaxed to zero. Where that falls short, and for features, descents from many starts compete
   * for a budget. Spikes that cannot be matched sample by sample are matched by their times and
   * shapes.
   */
  AUTO,
  /** Plain Levenberg-Marquardt on the free run, for a start that is already close. */
  LEVENBERG_MARQUARDT,
  /** Limited-memory BFGS, for any loss. */
  LBFGS,
  /** Adam with rate 0.01 on scale factors, for any loss. */
  ADAM,
  /** CMA-ES with population 20 and sigma 0.1. It uses no derivatives. */
  CMA_ES;

  /** The name in model files and on the command line, such as {@code cma-es}. */
  public String key() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** The optimiser with this {@link #key}. */
  public static Optimiser parse(String key) {
    for (Optimiser optimiser : values()) {
      if (optimiser.key().equals(key)) {
        return optimiser;
      }
    }
    throw new IllegalArgumentException(
        "no optimiser is called '%s'; there are %s"
            .formatted(key, Arrays.stream(values()).map(Optimiser::key).toList()));
  }
}
