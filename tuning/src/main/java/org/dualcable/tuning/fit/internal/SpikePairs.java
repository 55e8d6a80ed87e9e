package org.dualcable.tuning.fit.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.dualcable.ad.Dual;

/**
 * Residuals of spike times. The data's spikes fall into trains, split at long gaps, and within each
 * the model's k-th spike is paired with the data's. A pair's residual stays below 1, the cost of a
 * spike without a partner, so the model never gains by dropping a spike.
 */
final class SpikePairs {
  /** A gap this many times the longer of the intervals around it ends a train. */
  private static final double GAP = 3;

  /** A silent model this far below the threshold costs 1 more, mV. */
  private static final double REACH = 25;

  private final double[] data;
  private final double span;

  /** The first spike of each train, and last the number of spikes. */
  private final int[] firsts;

  SpikePairs(double[] data, double span) {
    this.data = data;
    this.span = span;
    firsts =
        IntStream.rangeClosed(0, data.length)
            .filter(i -> i == 0 || i == data.length || beginsTrain(i))
            .toArray();
  }

  /**
   * One residual for each of the data's spikes, and one for all that the model has spare.
   *
   * @param shortfalls how far the model was below the threshold at each of the data's spikes, mV
   */
  List<Dual> residuals(List<Dual> model, List<Dual> shortfalls, Dual zero) {
    List<Dual> residuals = new ArrayList<>();
    int next = 0;
    int paired = 0;
    for (int train = 0; train + 1 < firsts.length; train++) {
      int end = firsts[train + 1];
      double until = end == data.length ? Double.MAX_VALUE : (data[end - 1] + data[end]) / 2;
      boolean silent = next == model.size() || model.get(next).value() >= until;
      for (int spike = firsts[train]; spike < end; spike++) {
        // With no spike to move, only the voltage can show the way to one.
        Dual residual = silent ? shortfalls.get(spike).max(0).div(REACH).add(1) : zero.constant(1);
        if (next < model.size() && model.get(next).value() < until) {
          Dual lag = model.get(next++).sub(data[spike]).div(scale(spike, firsts[train], end));
          residual = lag.div(lag.pow(2).add(1).sqrt());
          paired++;
        }
        residuals.add(residual);
      }
      while (next < model.size() && model.get(next).value() < until) {
        next++;
      }
    }
    residuals.add(zero.constant(Math.sqrt(model.size() - paired)));
    return residuals;
  }

  private boolean beginsTrain(int spike) {
    double before = spike > 1 ? data[spike - 1] - data[spike - 2] : 0;
    double after = spike + 1 < data.length ? data[spike + 1] - data[spike] : 0;
    double gap = data[spike] - data[spike - 1];
    return data.length == 2 ? gap > span / GAP : gap > GAP * Math.max(before, after);
  }

  /** The lag that costs half a spike: the train's mean interval, ms. */
  private double scale(int spike, int first, int end) {
    if (end - first < 2) {
      return span / 10;
    }
    double mean = (data[end - 1] - data[first]) / (end - first - 1);
    // Errors add up along a train, and late spikes must still feel where to go.
    return Math.max(mean, (data[spike] - data[first]) / 4);
  }
}
