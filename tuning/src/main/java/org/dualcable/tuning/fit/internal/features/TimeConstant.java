package org.dualcable.tuning.fit.internal.features;

import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.stat.StatUtils;
import org.dualcable.ad.Dual;

/**
 * eFEL's membrane time constant: -1 over the slope of log(v - v(end) + c) against time, while a
 * step makes the voltage fall. The offset c is that which makes the line straightest.
 */
final class TimeConstant {
  /** A fall that is slower than this has ended, mV/ms, if it is also on average over a span, ms. */
  private static final double FLAT = -5e-3;

  private static final double FLAT_SPAN = 70;

  /** In samples: what is skipped of the step, the run that begins a fall, and the shortest fall. */
  private static final int SKIPPED = 10;

  private static final int RUN = 5;
  private static final int SHORTEST = 10;

  /** The offset is below this, mV. */
  private static final double MOST_OFFSET = 5;

  /** eFEL finds it to this, mV. On a model that would be a staircase, so the search goes on. */
  private static final double OF_RECORDINGS = 0.01;

  private static final double OF_MODELS = 1e-6;
  private static final double GOLDEN = 1.618033988;

  private TimeConstant() {}

  static Dual of(Response response) {
    SampleGrid grid = response.grid();
    int first = grid.indexAt(response.start) + SKIPPED;
    int middle = grid.indexAt((response.start + response.end) / 2);
    if (middle >= grid.size || middle - first < SHORTEST) {
      throw SubthresholdFeatures.outside(response);
    }
    double[] slopes = slopes(grid, first, middle);
    int from =
        SampleGrid.first(
            first,
            middle - RUN,
            i -> SampleGrid.first(i, i + RUN, j -> slopes[j] > FLAT) == i + RUN);
    int limit = grid.indexAt(grid.times[middle] - FLAT_SPAN);
    int to =
        SampleGrid.first(from, limit, i -> slopes[i] > FLAT && meanAfter(grid, slopes, i) > FLAT);
    if (to - from < SHORTEST) {
      throw SubthresholdFeatures.outside(response);
    }
    Dual end =
        to == limit
            ? response.timeAt(0.5)
            : slopes[to - 1] > FLAT
                ? flatOnAverage(response, to)
                : grid.afterSlope(to, FLAT).time();
    Dual begin = from == first ? response.onset : grid.afterSlope(from, FLAT).time();
    List<Dual> times =
        Duals.range(
            from,
            to,
            i ->
                SampleGrid.like(
                    begin.add(end.sub(begin).mul((i - from) / (to - 1.0 - from))), grid.times[i]));
    List<Dual> voltages = Duals.range(from, to, i -> grid.moving(i, times.get(i - from)));
    List<Dual> heights = Duals.map(voltages, each -> each.sub(Duals.last(voltages)));
    Dual offset = offset(times, heights, response.trace.isSampled());
    return Duals.regression(times, logarithms(heights, offset)).divInto(-1);
  }

  /** By sample: five-point differences, and shorter ones at the ends of [from, to). */
  private static double[] slopes(SampleGrid grid, int from, int to) {
    double[] v = grid.values;
    double[] slopes = new double[to];
    for (int i = from; i < to; i++) {
      int before = Math.max(from, i - 1);
      int after = Math.min(to - 1, i + 1);
      slopes[i] =
          i < from + 2 || i >= to - 2
              ? (v[after] - v[before]) / (grid.step * (after - before))
              : (8 * (v[i + 1] - v[i - 1]) - v[i + 2] + v[i - 2]) / (12 * grid.step);
    }
    return slopes;
  }

  private static double meanAfter(SampleGrid grid, double[] slopes, int from) {
    int to =
        SampleGrid.first(from, slopes.length, i -> grid.times[i] - grid.times[from] >= FLAT_SPAN);
    return StatUtils.mean(slopes, from, to - from);
  }

  /** A time that moves as the first does from which the voltage is flat on average. */
  private static Dual flatOnAverage(Response response, int sample) {
    double centre = response.grid().times[sample] + FLAT_SPAN / 2;
    double reach = 2 * response.grid().step;
    return Stencil.VALUE
        .differenced(FLAT_SPAN)
        .crossing(response.trace, centre - reach, centre + reach, response.zero.constant(FLAT))
        .orElse(response.onset);
  }

  /** The c that minimises the crookedness R, with dc/dp = -(∂²R/∂c∂p) / (∂²R/∂c²). */
  private static Dual offset(List<Dual> times, List<Dual> heights, boolean isSampled) {
    Dual plain = Dual.zero(0);
    List<Dual> t = Duals.map(times, each -> plain.constant(each.value()));
    List<Dual> v = Duals.map(heights, each -> plain.constant(each.value()));
    double best =
        goldenSection(
            c -> crookedness(t, v, plain.constant(c)).value(),
            isSampled ? OF_RECORDINGS : OF_MODELS);
    Dual found = times.get(0).constant(best);
    double change = 1e-3 * best;
    if (found.partials().length == 0 || best < 2 * OF_MODELS || best + change > MOST_OFFSET) {
      return found;
    }
    Dual above = crookedness(times, heights, found.add(change));
    Dual below = crookedness(times, heights, found.sub(change));
    double bend =
        above.value() + below.value() - 2 * crookedness(t, v, plain.constant(best)).value();
    return bend > 0 ? SampleGrid.like(below.sub(above).mul(change / (2 * bend)), best) : found;
  }

  /** Returns the last point that was tried, as eFEL does. */
  private static double goldenSection(DoubleUnaryOperator function, double accuracy) {
    double low = 0;
    double high = MOST_OFFSET;
    double best = high / (1 + GOLDEN);
    double least = function.applyAsDouble(best);
    double tried = best;
    boolean above = true;
    while (high - low > accuracy) {
      tried = (GOLDEN * best + (above ? high : low)) / (1 + GOLDEN);
      double value = function.applyAsDouble(tried);
      if (value < least) {
        low = above ? best : low;
        high = above ? high : best;
        best = tried;
        least = value;
      } else {
        low = above ? low : tried;
        high = above ? tried : high;
        above = !above;
      }
    }
    return tried;
  }

  /** The sum of squares about the line, over the square of the logarithms' range. */
  private static Dual crookedness(List<Dual> times, List<Dual> heights, Dual offset) {
    List<Dual> logs = logarithms(heights, offset);
    Dual slope = Duals.regression(times, logs);
    List<Dual> levels = Duals.zip(logs, times, (log, time) -> log.sub(time.mul(slope)));
    Dual mean = Duals.mean(levels);
    Dual range =
        logs.stream()
            .reduce(Dual::max)
            .orElseThrow()
            .sub(logs.stream().reduce(Dual::min).orElseThrow());
    return Duals.mean(Duals.map(levels, each -> each.sub(mean).pow(2))).div(range.pow(2));
  }

  private static List<Dual> logarithms(List<Dual> heights, Dual offset) {
    return Duals.map(heights, each -> each.add(offset).log());
  }
}
