package org.dualcable.tuning.fit.internal.uncertainty;

import java.util.Arrays;
import org.dualcable.tuning.fit.internal.loss.LossTerm;

/**
 * The residuals of one trace, in the order of time.
 *
 * @param source the probe; traces of one source and length share the shape of their noise
 * @param times in ms
 * @param rows for each time, the weighted residual and then its slopes
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and copies would cost.
record SampledRows(String source, double[] times, double[][] rows) {
  /** Of a term with a residual for each sample, or for the last of every few. */
  static SampledRows of(LossTerm term) {
    double[][] rows = term.sums().rows().toArray(double[][]::new);
    double[] all = term.series().times;
    int stride = all.length / rows.length;
    double[] times = new double[rows.length];
    Arrays.setAll(times, i -> all[(i + 1) * stride - 1]);
    return new SampledRows(term.series().target.probe(), times, rows);
  }

  /** The mean time between samples, gaps between windows included. */
  double interval() {
    return (times[times.length - 1] - times[0]) / Math.max(1, times.length - 1);
  }
}
