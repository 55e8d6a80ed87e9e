package org.dualcable.tuning.fit.internal.features;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntPredicate;
import org.dualcable.ad.Dual;

/**
 * A trace as eFEL sees it: resampled every 0.1 ms by default, with each landmark on a sample.
 *
 * <p>For a recording that is the whole story. On a model it would make each feature a staircase in
 * the parameters, with false slopes on the treads. So a model's landmark is found on the samples,
 * and then replaced by its mean over all phases of the grid, which is smooth:
 *
 * <ul>
 *   <li>the first sample after a crossing at t is anywhere in [t, t + 0.1];
 *   <li>the highest sample is anywhere in the 0.1 ms whose two ends are equally high.
 * </ul>
 */
final class SampleGrid {
  /** The time between samples, ms. */
  final double step;

  private final Stencil slope;
  private final Stencil meanValue;

  /** The straight line between samples, averaged over the phases. */
  private final Stencil meanLine;

  /** At the level where this crosses, two neighbouring samples are equally near. */
  private final Stencil midway;

  final double[] times;
  final double[] values;
  final int size;
  private final VoltageTrace trace;
  private final Dual zero;

  SampleGrid(VoltageTrace trace, double step) {
    this.step = step;
    slope = Stencil.VALUE.differenced(2 * step);
    meanValue = Stencil.VALUE.averaged(step);
    meanLine = meanValue.averaged(step);
    midway = Stencil.VALUE.midway(step);
    this.trace = trace;
    zero = trace.zero;
    // The times are summed up as eFEL's are, since rounding decides on which side of the
    // stimulus's start a sample falls.
    double[] all = new double[(int) Math.ceil((trace.end() - trace.start()) / step) + 1];
    all[0] = trace.start();
    for (int i = 1; i < all.length; i++) {
      all[i] = all[i - 1] + step;
    }
    size = all[all.length - 2] < trace.end() ? all.length : all.length - 1;
    times = Arrays.copyOf(all, size);
    values = new double[size];
    Curve curve = trace.curve;
    for (int i = 0, piece = 0; i < size; i++) {
      while (piece < curve.times.length - 2 && curve.times[piece + 1] < times[i]) {
        piece++;
      }
      values[i] = trace.isSampled() ? curve.line(piece, times[i]) : curve.value(piece, times[i]);
    }
  }

  /** The first sample in [from, to) that passes a test, or else {@code to}. */
  static int first(int from, int to, IntPredicate test) {
    int sample = from;
    while (sample < to && !test.test(sample)) {
      sample++;
    }
    return sample;
  }

  /** The first sample at or after a time, or else the number of samples. */
  int indexAt(double time) {
    int found = Arrays.binarySearch(times, time);
    return found >= 0 ? found : -found - 1;
  }

  /** The first sample after a time. */
  int indexAfter(double time) {
    return indexAt(Math.nextUp(time));
  }

  /** dv/dt by the central difference. */
  double slope(int sample) {
    int before = Math.max(0, sample - 1);
    int after = Math.min(size - 1, sample + 1);
    return (values[after] - values[before]) / (times[after] - times[before]);
  }

  /** A sample that stays at its time. */
  Landmark fixed(int sample) {
    Dual time = zero.constant(times[sample]);
    return new Landmark(
        sample,
        time,
        trace.isSampled() ? zero.constant(values[sample]) : Stencil.VALUE.at(trace, time));
  }

  /** A sample that keeps its distance from a landmark. */
  Landmark following(Landmark anchor, int sample) {
    return smoothed(sample, Optional.of(anchor.time().add(times[sample] - times[anchor.sample()])));
  }

  /** The highest sample in [from, to) if the sign is 1, and the lowest if it is -1. */
  int extremeSample(int from, int to, int sign) {
    int best = from;
    for (int i = from + 1; i < to; i++) {
      best = sign * values[i] > sign * values[best] ? i : best;
    }
    return best;
  }

  /** The same for the slope. */
  int steepestSample(int from, int to, int sign) {
    int best = from;
    for (int i = from + 1; i < to; i++) {
      best = sign * slope(i) > sign * slope(best) ? i : best;
    }
    return best;
  }

  /** The highest or lowest landmark in [from, to). */
  Landmark extreme(int from, int to, int sign) {
    return turn(extremeSample(from, to, sign));
  }

  /** A sample that is higher or lower than both its neighbours; any other stays at its time. */
  Landmark turn(int sample) {
    return smoothed(sample, turnOf(Stencil.VALUE, sample));
  }

  /** A sample at which the slope turns. */
  Landmark inflection(int sample) {
    return smoothed(sample, turnOf(slope, sample));
  }

  /** The slope at a landmark. */
  Dual slope(Landmark place) {
    return trace.isSampled()
        ? zero.constant(slope(place.sample()))
        : slope.averaged(step).at(trace, place.time());
  }

  /** The first sample after the slope has passed a level. */
  Landmark afterSlope(int sample, double level) {
    return smoothed(sample, after(slope, sample, zero.constant(level)));
  }

  /** The first landmark between two that has reached a level, from below if the sign is 1. */
  Landmark reaching(Landmark from, Landmark to, Dual level, int sign) {
    int sample = first(from.sample(), to.sample(), i -> sign * (values[i] - level.value()) >= 0);
    if (sample == from.sample() || sign * (values[sample] - level.value()) < 0) {
      return sample == from.sample() ? from : to;
    }
    return smoothed(sample, after(Stencil.VALUE, sample, level));
  }

  /** When the level was passed, on the way to the landmark that {@link #reaching} gave. */
  Dual crossingBefore(Landmark reached, Dual level) {
    int sample = reached.sample();
    if (!trace.isSampled() || sample == 0) {
      return meanLine
          .crossing(trace, times[sample] - 2 * step, times[sample] + step, level)
          .orElse(reached.time().sub(step / 2));
    }
    double rise = values[sample] - values[sample - 1];
    return level.sub(values[sample]).mul(step / rise).add(times[sample]);
  }

  /** The time of the sample that is nearest to a level, from one landmark to before another. */
  Dual nearest(Landmark from, Landmark to, Dual level) {
    int best = from.sample();
    for (int i = best + 1; i < to.sample(); i++) {
      boolean isNearer =
          Math.abs(values[i] - level.value()) < Math.abs(values[best] - level.value());
      best = isNearer ? i : best;
    }
    Dual beside = following(to, best).time();
    return trace.isSampled()
        ? zero.constant(times[best])
        : midway.crossing(trace, times[best] - step, times[best] + step, level).orElse(beside);
  }

  /** The mean of the samples in [from, to). */
  Optional<Dual> mean(int from, int to) {
    return meanMoving(from, to, zero, zero);
  }

  /** The same, for ends that move with the parameters as two times do. */
  Optional<Dual> meanMoving(int from, int to, Dual first, Dual last) {
    return from < 0 || from >= to || to > size
        ? Optional.empty()
        : mean(from, to, like(first, times[from]), like(last, times[to - 1] + step));
  }

  /** The voltage of a sample that moves with the parameters as a time does. */
  Dual moving(int sample, Dual time) {
    return trace.isSampled()
        ? zero.constant(values[sample])
        : Stencil.VALUE.at(trace, like(time, times[sample]));
  }

  /** A value with the slopes of another number. */
  static Dual like(Dual other, double value) {
    return other.sub(other.value()).add(value);
  }

  /** The mean from one landmark to before another. */
  Optional<Dual> mean(Landmark from, Landmark to) {
    return mean(from.sample(), to.sample(), from.time(), to.time());
  }

  private Optional<Dual> mean(int from, int to, Dual start, Dual end) {
    if (!trace.isSampled()) {
      return trace.meanPower(start.sub(step / 2), end.sub(step / 2), 1);
    }
    double sum = 0;
    int count = 0;
    for (int i = from; i < to; i++) {
      if (!trace.curve.isGap(trace.curve.stepAt(times[i]))) {
        sum += values[i];
        count++;
      }
    }
    return count == 0 ? Optional.empty() : Optional.of(zero.constant(sum / count));
  }

  private Optional<Dual> turnOf(Stencil what, int sample) {
    return trace.isSampled() || sample == 0 || sample == size - 1
        ? Optional.empty()
        : what.differenced(step)
            .crossing(trace, times[sample] - step / 2, times[sample] + step / 2, zero);
  }

  private Optional<Dual> after(Stencil what, int sample, Dual level) {
    return trace.isSampled()
        ? Optional.empty()
        : what.crossing(trace, times[sample] - step, times[sample], level)
            .map(time -> time.add(step / 2));
  }

  private Landmark smoothed(int sample, Optional<Dual> meanTime) {
    return meanTime
        .filter(time -> !trace.isSampled())
        .map(time -> new Landmark(sample, time, meanValue.at(trace, time)))
        .orElseGet(() -> fixed(sample));
  }
}
