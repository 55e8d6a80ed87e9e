package org.dualcable.tuning.fit.internal.features;

import java.util.Arrays;
import org.apache.commons.math3.stat.StatUtils;

/** Measures the white noise of a recording. */
public final class WhiteNoise {
  private static final double[] SIXTH_DIFFERENCE = {1, -6, 15, -20, 15, -6, 1};
  private static final double MEDIAN_OF_ABSOLUTE_NORMAL = 0.6745;

  private WhiteNoise() {}

  /**
   * Its standard deviation, from the median sixth difference, which a smooth signal and a few
   * spikes leave alone.
   */
  public static double of(double[] values) {
    double[] sizes = new double[Math.max(0, values.length + 1 - SIXTH_DIFFERENCE.length)];
    for (int i = 0; i < sizes.length; i++) {
      double difference = 0;
      for (int j = 0; j < SIXTH_DIFFERENCE.length; j++) {
        difference += SIXTH_DIFFERENCE[j] * values[i + j];
      }
      sizes[i] = Math.abs(difference);
    }
    double gain = Math.sqrt(Arrays.stream(SIXTH_DIFFERENCE).map(w -> w * w).sum());
    return sizes.length == 0
        ? 0
        : StatUtils.percentile(sizes, 50) / (MEDIAN_OF_ABSOLUTE_NORMAL * gain);
  }
}
