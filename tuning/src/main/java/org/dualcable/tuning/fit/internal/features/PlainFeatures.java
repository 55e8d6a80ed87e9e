package org.dualcable.tuning.fit.internal.features;

import static org.dualcable.tuning.fit.internal.features.FeatureDefinition.Need.CURRENT;
import static org.dualcable.tuning.fit.internal.features.FeatureDefinition.one;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.dualcable.ad.Dual;
import org.dualcable.tuning.fit.Feature;

/**
 * The numbers among {@link Feature}. Unlike eFEL's they are measured without resampling, and so
 * that noise neither splits a spike nor deepens a sag.
 */
final class PlainFeatures {
  /** How long after a spike its trough is looked for, ms. */
  private static final double TROUGH_SPAN = 50;

  /** The step is averaged in this many parts, of which the highest is its extreme. */
  private static final int BINS = 50;

  private PlainFeatures() {}

  static List<FeatureDefinition> all() {
    return List.of(
        one(Feature.RATE, PlainFeatures::rate),
        one(
                Feature.WIDTH,
                r -> Duals.mean(Duals.map(whole(r), s -> s.fall().orElseThrow().sub(s.rise()))))
            .ofShape(),
        one(
                Feature.PEAK,
                r ->
                    Duals.mean(
                        Duals.map(
                            whole(r), s -> Crossings.extreme(r.trace, s.first(), s.end(), 1))))
            .ofShape(),
        one(Feature.AFTER_HYPERPOLARISATION, PlainFeatures::trough),
        one(Feature.REST, PlainFeatures::rest),
        one(Feature.INPUT_RESISTANCE, r -> steady(r).sub(rest(r)).div(r.current)).needing(CURRENT),
        one(Feature.SAG, PlainFeatures::sag),
        one(Feature.FREQUENCY, PlainFeatures::oscillationFrequency),
        one(Feature.AMPLITUDE, r -> deviation(r).mul(Math.sqrt(8))));
  }

  private static Dual frequency(List<Dual> events) {
    return Duals.last(events).sub(events.get(0)).divInto(1000.0 * (events.size() - 1));
  }

  private static Dual rate(Response response) {
    List<Dual> times = response.spikeTimes();
    if (times.size() > 1) {
      return frequency(times);
    }
    Dual lack = response.lackOfSpike();
    double span = response.trace.end() - response.trace.start();
    return lack.subFrom(lack.value()).add(times.size()).mul(1000 / span);
  }

  /** The spikes that end before the trace does. */
  private static List<Crossings.Excursion> whole(Response response) {
    return response.atLeast(
        1, response.excursions().stream().filter(spike -> spike.fall().isPresent()).toList());
  }

  private static Dual trough(Response response) {
    List<Crossings.Excursion> all = response.excursions();
    VoltageTrace trace = response.trace;
    double[] times = trace.curve.times;
    List<Dual> troughs = new ArrayList<>();
    for (int i = 0; i < whole(response).size(); i++) {
      Dual limit = all.get(i).fall().orElseThrow().add(TROUGH_SPAN);
      int next = i + 1 < all.size() ? all.get(i + 1).first() : times.length;
      int to = SampleGrid.first(all.get(i).end() + 1, next, j -> times[j] > limit.value());
      boolean fallsOn =
          to < next && trace.curve.points.get(to).value() < trace.curve.points.get(to - 1).value();
      Dual lowest = Crossings.extreme(trace, all.get(i).end(), to, -1);
      troughs.add(fallsOn ? lowest.min(Stencil.VALUE.at(trace, limit)) : lowest);
    }
    return Duals.mean(troughs);
  }

  private static Optional<Dual> mean(Response response, Dual from, Dual to) {
    return response.trace.meanPower(from, to, 1);
  }

  private static Dual rest(Response response) {
    VoltageTrace trace = response.trace;
    if (response.start == trace.start()) {
      return Stencil.VALUE.at(trace, response.onset);
    }
    return mean(response, response.zero.constant(trace.start()), response.onset)
        .orElseThrow(() -> SubthresholdFeatures.outside(response));
  }

  private static Dual steady(Response response) {
    return mean(response, response.timeAt(0.8), response.offset)
        .orElseThrow(() -> SubthresholdFeatures.outside(response));
  }

  private static Dual sag(Response response) {
    double sign = Math.signum(response.current.value());

    Dual steady = steady(response);
    return IntStream.range(0, BINS)
        .mapToObj(
            i ->
                mean(
                    response,
                    response.timeAt(i / (double) BINS),
                    response.timeAt((i + 1.0) / BINS)))
        .flatMap(Optional::stream)
        .map(level -> level.sub(steady).mul(sign))
        .max(Comparator.comparingDouble(Dual::value))
        .orElseThrow();
  }

  private static Dual deviation(Response response) {
    VoltageTrace trace = response.trace;
    Dual from = response.zero.constant(trace.start());
    Dual to = response.zero.constant(trace.end());
    Dual mean = trace.meanPower(from, to, 1).orElse(response.zero);
    Dual variance = trace.meanPower(from, to, 2).orElse(response.zero).sub(mean.pow(2));
    return variance.value() > 1e-10 ? variance.sqrt() : response.zero;
  }

  /** A cycle begins when the trace has risen from a trough by its standard deviation. */
  private static Dual oscillationFrequency(Response response) {
    VoltageTrace trace = response.trace;
    List<TracePoint> points = trace.curve.points;
    double[] values = points.stream().mapToDouble(TracePoint::value).toArray();
    Dual swing = deviation(response).max(trace.isSampled() ? 6 * WhiteNoise.of(values) : 0);
    List<Dual> rises = new ArrayList<>();
    double highest = values[0];
    int trough = -1;
    for (int i = 1; i < values.length && swing.value() > 0; i++) {
      if (trough < 0) {
        highest = Math.max(highest, values[i]);
        trough = values[i] < highest - swing.value() ? i : -1;
      } else if (values[i] < values[trough]) {
        trough = i;
      } else if (values[i] > values[trough] + swing.value()) {
        Dual level = Crossings.extreme(trace, trough, trough + 1, -1).add(swing);
        int after = SampleGrid.first(trough + 1, i, j -> values[j] > level.value());
        rises.add(Crossings.before(trace, after, level));
        highest = values[i];
        trough = -1;
      }
    }
    if (rises.size() < 2) {
      throw new MissingFeature(Excitability.fraction(lateSwing(response), 1).subFrom(1));
    }
    return frequency(rises);
  }

  /** The range of the trace's second half, which grows as a damped oscillation comes to last. */
  private static Dual lateSwing(Response response) {
    SampleGrid grid = response.grid();
    return ShapeFeatures.drop(
            grid.extreme(grid.size / 2, grid.size, 1), grid.extreme(grid.size / 2, grid.size, -1))
        .max(0);
  }
}
