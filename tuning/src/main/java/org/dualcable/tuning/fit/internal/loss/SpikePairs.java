package org.dualcable.tuning.fit.internal.loss;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.dualcable.ad.Dual;

/**
 * Residuals of spike times. The data's spikes fall into trains, split at long gaps, and within each
 * the model's k-th spike is paired with the data's. A spike that the model lacks counts as late, so
 * the loss hardly jumps when one is lost, and its slope shows how to win it back.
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
    Dual spare = zero.constant(data.length == 0 ? model.size() : 0);
    for (int train = 0; train + 1 < firsts.length; train++) {
      int first = firsts[train];
      int end = firsts[train + 1];
      double until = end == data.length ? Double.MAX_VALUE : (data[end - 1] + data[end]) / 2;
      int from = next;
      while (next < model.size() && model.get(next).value() < until) {
        next++;
      }
      List<Dual> own = model.subList(from, next);
      for (int place = end - first; place < own.size(); place++) {
        spare = spare.add(early(own.get(place), place, first, end).pow(2));
      }
      for (int spike = first; spike < end; spike++) {
        int place = spike - first;
        Dual time = place < own.size() ? own.get(place) : overdue(own, place, first, end, zero);
        Dual lag = time.sub(data[spike]).div(scale(spike, first, end));
        Dual residual = asinh(lag);
        // With no spike to move, only the voltage can show the way to one.
        residuals.add(
            own.isEmpty() ? residual.add(shortfalls.get(spike).max(0).div(REACH)) : residual);
      }
    }
    residuals.add(spare.value() > 0 ? spare.sqrt() : spare);
    return residuals;
  }

  /** The residual of a spare spike, whose slope leads it out of the train's end. */
  private Dual early(Dual time, int place, int first, int end) {
    double interval = scale(first, first, end);
    double clear = data[end - 1] + (place - (end - first) + 2) * interval;
    return asinh(time.subFrom(clear).div(interval)).max(1);
  }

  /** When a spike that the model lacks would come, if its train went on beyond the data's. */
  private Dual overdue(List<Dual> own, int place, int first, int end, Dual zero) {
    double after = data[end - 1] + scale(first, first, end);
    double whole = after - data[first];
    int count = own.size();
    if (count == 0) {
      return zero.constant(after + (place + 1) * whole);
    }
    Dual last = own.get(count - 1);
    Dual interval =
        count == 1 ? zero.constant(whole) : last.sub(own.get(count - 2)).max(last.subFrom(after));
    return last.add(interval.mul(place - count + 1)).max(after);
  }

  /** Long lags must keep a slope, without outweighing all else. */
  private static Dual asinh(Dual x) {
    return x.value() < 0 ? asinh(x.mul(-1)).mul(-1) : x.add(x.pow(2).add(1).sqrt()).log();
  }

  private boolean beginsTrain(int spike) {
    double before = spike > 1 ? data[spike - 1] - data[spike - 2] : 0;
    double after = spike + 1 < data.length ? data[spike + 1] - data[spike] : 0;
    double gap = data[spike] - data[spike - 1];
    return data.length == 2 ? gap > span / GAP : gap > GAP * Math.max(before, after);
  }

  /** The lag that costs about as much as a spare spike: the train's mean interval, ms. */
  private double scale(int spike, int first, int end) {
    if (end - first < 2) {
      return span / 10;
    }
    double mean = (data[end - 1] - data[first]) / (end - first - 1);
    // Errors add up along a train, and late spikes must still feel where to go.
    return Math.max(mean, (data[spike] - data[first]) / 4);
  }
}
