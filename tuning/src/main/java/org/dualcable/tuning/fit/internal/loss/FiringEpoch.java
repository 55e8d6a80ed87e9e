package org.dualcable.tuning.fit.internal.loss;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.dualcable.ad.Dual;
import org.dualcable.tuning.fit.Target;
import org.dualcable.tuning.fit.internal.features.Response;
import org.dualcable.tuning.fit.internal.features.SpikeShape;
import org.dualcable.tuning.fit.internal.features.VoltageTrace;
import org.dualcable.tuning.fit.internal.math.Residual;

/**
 * The spikes of the data during one level of the stimulus, and the residuals of a model's against
 * them. The model's k-th spike is paired with the data's k-th.
 */
final class FiringEpoch {
  /** One measure of a spike's shape. Its tolerance is in its unit, or a fraction if relative. */
  record Aspect(
      String name,
      String unit,
      Function<SpikeShape, Dual> of,
      double tolerance,
      boolean isRelative,
      double weight) {
    Dual z(SpikeShape model, SpikeShape data) {
      double wanted = of.apply(data).value();
      Dual got = of.apply(model);
      return (isRelative ? got.div(wanted).log() : got.sub(wanted)).div(tolerance);
    }
  }

  static final List<Aspect> ASPECTS =
      List.of(
          new Aspect("spike peak", "mV", SpikeShape::peak, 2.5, false, 1),
          new Aspect("spike threshold", "mV", SpikeShape::onset, 1.5, false, 1),
          new Aspect("spike half-width", "ms", SpikeShape::halfWidth, 0.1, true, 0.5),
          new Aspect("half-width to a slow fall", "ms", SpikeShape::fastWidth, 0.1, true, 0.5),
          new Aspect("width at the base", "ms", SpikeShape::baseWidth, 0.15, true, 0.4),
          new Aspect("upstroke", "mV/ms", SpikeShape::upstroke, 0.2, true, 0.5),
          new Aspect("first trough", "mV", SpikeShape::trough, 1.5, false, 0.6),
          new Aspect("lowest trough", "mV", SpikeShape::lowest, 1.5, false, 0.4));

  /** The groups of residuals that an epoch may use. */
  static final long GROUPS = 1 << 20;

  /** The k-th spike's time is in this group plus 2k, and its interval in the next. */
  private static final int OF_SPIKES = 100;

  /** At most this many spikes, spread over the train, have their shapes compared. */
  private static final int SHAPES = 6;

  /** The z of each aspect of a spike that is not there. */
  private static final double NO_SHAPE = 4;

  private static final double COUNT_WEIGHT = 3;
  private static final double SILENCE_WEIGHT = 5;
  private static final double TIMING_WEIGHT = 3;
  private static final double INTERVAL_WEIGHT = 2;
  private static final double INTERVAL_TOLERANCE = 0.15;

  /** Added to every interval, so that the briefest latencies are not compared by ratio. In ms. */
  private static final double SHORT = 2;

  /** Errors are compressed beyond these: a lag over the epoch's length, and a ratio's logarithm. */
  private static final double LONG_LAG = 0.05;

  private static final double LARGE_RATIO = 0.25;

  private static final double BLOCK_TOLERANCE = 3;

  /** The trace is measured for this long after the end, so that a last spike is whole. In ms. */
  private static final double TAIL = 15;

  /** The level's span, ms. */
  final double start;

  final double end;

  /** The data's spikes, and the shapes of those that are compared, by position. */
  final double[] spikes;

  private final Map<Integer, SpikeShape> shapes = new TreeMap<>();

  private final double first;
  private final double last;
  private final double threshold;
  private final double block;

  /** It counts the spikes from {@code first} to before {@code last}, which may lag its span. */
  FiringEpoch(
      Target.Window span,
      double first,
      double last,
      VoltageTrace data,
      double[] allSpikes,
      double threshold) {
    this.first = first;
    this.last = last;
    this.threshold = threshold;
    start = span.from();
    end = span.to();
    spikes = Arrays.stream(allSpikes).filter(this::holds).toArray();
    if (spikes.length == 0) {
      block = 0;
      return;
    }
    Response own = response(data);
    block = own.block().value();
    // Noise on a plateau can add peaks, but only after the true ones.
    int count = Math.min(spikes.length, SpikeShape.count(own));
    int chosen = Math.min(SHAPES, count);
    for (int i = 0; i < chosen; i++) {
      int spike = chosen == 1 ? 0 : i * (count - 1) / (chosen - 1);
      shapes.put(spike, SpikeShape.of(own, spike));
    }
  }

  /** The error in a number of spikes that counts as 1. */
  static double countTolerance(int count) {
    return Math.max(1, 0.1 * count);
  }

  /** The rows for the count, block, shapes, times and intervals, and one for all spare spikes. */
  int rows() {
    return 2 + shapes.size() * ASPECTS.size() + 2 * spikes.length + 1;
  }

  int rowOf(long group) {
    int firstOfSpikes = 2 + shapes.size() * ASPECTS.size();
    return (int)
        (group < OF_SPIKES ? group : Math.min(rows() - 1, firstOfSpikes + group - OF_SPIKES));
  }

  boolean holds(double time) {
    return time >= first && time < last;
  }

  /** Gives the residuals of a run with these spikes, in groups from 0. */
  void compare(VoltageTrace run, List<Dual> allSpikes, Consumer<Residual> out) {
    List<Dual> own = allSpikes.stream().filter(time -> holds(time.value())).toList();
    Dual zero = run.zero();
    compareTimes(own, zero, out);
    if (spikes.length == 0 && own.isEmpty()) {
      return;
    }
    Response response = response(run);
    compareCounts(own.size(), response, zero, out);
    if (spikes.length == 0) {
      return;
    }
    compareIntervals(own, zero, out);
    out.accept(Residual.of(1, 1, response.block().sub(block).max(0).div(BLOCK_TOLERANCE)));
    if (run.hasEvents()) {
      return;
    }
    int count = Math.min(own.size(), SpikeShape.count(response));
    int group = 2;
    for (Map.Entry<Integer, SpikeShape> data : shapes.entrySet()) {
      SpikeShape model =
          count == 0 ? null : SpikeShape.of(response, Math.min(data.getKey(), count - 1));
      for (Aspect aspect : ASPECTS) {
        Dual z = model == null ? zero.constant(NO_SHAPE) : aspect.z(model, data.getValue());
        out.accept(Residual.of(group++, aspect.weight / shapes.size(), z));
      }
    }
  }

  /** The shapes of all of a trace's spikes in this epoch. */
  List<SpikeShape> shapesOf(VoltageTrace trace, List<Dual> allSpikes) {
    long own = allSpikes.stream().filter(time -> holds(time.value())).count();
    if (own == 0 || trace.hasEvents()) {
      return List.of();
    }
    Response response = response(trace);
    return IntStream.range(0, (int) Math.min(own, SpikeShape.count(response)))
        .mapToObj(i -> SpikeShape.of(response, i))
        .toList();
  }

  /**
   * The spikes that the model lacks or has to spare, the nearest of them as a fraction. Silence in
   * place of firing, or the reverse, is the graver fault, and only this has a slope towards a
   * spike.
   */
  private void compareCounts(int count, Response model, Dual zero, Consumer<Residual> out) {
    int gap = Math.abs(count - spikes.length);
    Dual error =
        gap == 0
            ? zero
            : count < spikes.length
                ? model.lackOfSpike().add(gap - 1).neg()
                : model.holdOfSpike().add(spikes.length == 0 ? gap : gap - 1);
    double weight = count == 0 || spikes.length == 0 ? SILENCE_WEIGHT : COUNT_WEIGHT;
    out.accept(Residual.of(0, weight, error.div(countTolerance(spikes.length))));
  }

  /**
   * A spike that one train lacks stands at the epoch's end, so nothing jumps when a spike comes in
   * there. Short lags, over the epoch's length, add up to the mean gap between the running counts.
   */
  private void compareTimes(List<Dual> model, Dual zero, Consumer<Residual> out) {
    int count = Math.max(1, spikes.length);
    double scale = 2 * count / countTolerance(spikes.length);
    for (int k = 0; k < Math.max(spikes.length, model.size()); k++) {
      Dual time = k < model.size() ? model.get(k) : zero.constant(last);
      Dual lag = time.sub(k < spikes.length ? spikes[k] : last).div(last - first);
      Dual z = compressed(lag, LONG_LAG).mul(scale);
      out.accept(Residual.of(Math.min(GROUPS - 2, OF_SPIKES + 2 * k), TIMING_WEIGHT / count, z));
    }
  }

  /**
   * The time to each spike from the one before, or from the epoch's start, as a ratio. The early
   * ones count most, since they show the most of the cell and the least of its noise. Once the
   * model has no more spikes, its interval is the longer of its last and the silence since.
   */
  private void compareIntervals(List<Dual> model, Dual zero, Consumer<Residual> out) {
    double total = IntStream.rangeClosed(1, spikes.length).mapToDouble(k -> 1 / Math.sqrt(k)).sum();
    Dual before = zero.constant(first);
    Dual interval = zero;
    for (int k = 0; k < spikes.length; k++) {
      if (k < model.size()) {
        interval = model.get(k).sub(before);
        before = model.get(k);
      } else {
        interval = interval.max(before.subFrom(last));
      }
      double wanted = spikes[k] - (k == 0 ? first : spikes[k - 1]);
      Dual ratio = interval.add(SHORT).div(wanted + SHORT);
      Dual z = compressed(ratio.log(), LARGE_RATIO).div(INTERVAL_TOLERANCE);
      double weight = INTERVAL_WEIGHT / (Math.max(4, total) * Math.sqrt(k + 1));
      out.accept(Residual.of(Math.min(GROUPS - 1, OF_SPIKES + 1 + 2 * k), weight, z));
    }
  }

  /**
   * The error itself well below a scale, and its logarithm above. In a cell that stops firing, the
   * last spike comes and goes far from the epoch's end, and a descent cannot climb a large jump.
   */
  private static Dual compressed(Dual error, double scale) {
    return error.div(scale).asinh().mul(scale);
  }

  private Response response(VoltageTrace trace) {
    VoltageTrace own = trace.within(List.of(new Target.Window(first, last + TAIL)));
    return new Response(own, first, Math.max(end, Math.nextUp(first)), threshold);
  }
}
