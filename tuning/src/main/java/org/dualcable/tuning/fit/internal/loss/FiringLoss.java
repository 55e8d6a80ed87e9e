package org.dualcable.tuning.fit.internal.loss;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.stat.StatUtils;
import org.dualcable.ad.Dual;
import org.dualcable.tuning.fit.Target;
import org.dualcable.tuning.fit.internal.features.Response;
import org.dualcable.tuning.fit.internal.features.SmoothedVoltage;
import org.dualcable.tuning.fit.internal.features.SpikeShape;
import org.dualcable.tuning.fit.internal.features.VoltageTrace;
import org.dualcable.tuning.fit.internal.math.ArrayMath;
import org.dualcable.tuning.fit.internal.math.Residual;

/**
 * The loss of a recording whose spikes no model follows sample by sample. The trace is cut into
 * epochs at the stimulus's edges. Each compares its spikes' times and shapes ({@link FiringEpoch}),
 * and the voltage between spikes is compared after smoothing.
 */
final class FiringLoss {
  /** A spike this soon after the current falls was caused before it fell, ms. */
  private static final double LATE = 5;

  /** Spikes are cut off this far below their threshold, mV. */
  private static final double CEILING = 10;

  /** After an edge, the knots of the smoothing start this far apart and double, ms. */
  private static final double FIRST_GAP = 4;

  private static final double WIDEST_GAP = 100;

  /** The tolerances of the smoothed voltage where the data are silent and where they fire, mV. */
  private static final double SILENT = 1;

  private static final double FIRING = 3;

  /** The weight of the whole smoothed voltage, in features. */
  private static final double VOLTAGE_WEIGHT = 3;

  /**
   * Each z adds k ρ(z/k) with this k, which is nearly square within a deviation. The cell's own
   * scatter then costs little, and no sweep is given up to perfect the others.
   */
  private static final double GENTLENESS = 4;

  private final TargetTrace series;
  private final List<FiringEpoch> epochs = new ArrayList<>();
  private final double[] knots;
  private final double[] levels;
  private final double[] weights;
  private final double[] tolerances;

  FiringLoss(TargetTrace series) {
    this.series = series;
    VoltageTrace data = series.data().trace();
    double[] edges = edges(series);
    double first = edges[0];
    for (int i = 1; i < edges.length; i++) {
      boolean falls =
          i + 1 < edges.length && level(edges[i], edges[i + 1]) < level(edges[i - 1], edges[i]);
      double last = falls ? Math.min(edges[i] + LATE, (edges[i] + edges[i + 1]) / 2) : edges[i];
      Target.Window span = new Target.Window(edges[i - 1], edges[i]);
      epochs.add(
          new FiringEpoch(span, first, last, data, series.spikes, series.target.spikeThreshold()));
      first = last;
    }
    knots =
        DoubleStream.concat(
                epochs.stream().flatMapToDouble(FiringLoss::knots), DoubleStream.of(series.end()))
            .toArray();
    levels = smoothed(data).stream().mapToDouble(Dual::value).toArray();
    weights = new double[knots.length];
    tolerances = new double[knots.length];
    for (int i = 0; i < knots.length; i++) {
      double from = knots[Math.max(0, i - 1)];
      double to = knots[Math.min(knots.length - 1, i + 1)];
      // By the root, so that the short windows of a transient are heard.
      weights[i] = Math.sqrt(to - from);
      tolerances[i] =
          Arrays.stream(series.spikes).anyMatch(t -> t > from && t < to) ? FIRING : SILENT;
    }
    double total = StatUtils.sum(weights);
    Arrays.setAll(weights, i -> VOLTAGE_WEIGHT * weights[i] / total);
  }

  /** Adds the residuals of a run, with every tolerance times a factor. */
  void add(Response run, double factor, NormalEquations sums) {
    BiConsumer<Long, Residual> add =
        (base, each) ->
            sums.add(
                new Residual(
                    base + each.group(),
                    GENTLENESS * each.weight(),
                    ArrayMath.times(1 / (GENTLENESS * factor), each.row())));
    int[] firstRows = new int[epochs.size() + 1];
    firstRows[0] = knots.length;
    for (int i = 0; i < epochs.size(); i++) {
      firstRows[i + 1] = firstRows[i] + epochs.get(i).rows();
    }
    sums.pool(
        firstRows[epochs.size()],
        group -> {
          int epoch = (int) (group / FiringEpoch.GROUPS) - 1;
          return epoch < 0
              ? (int) group
              : firstRows[epoch] + epochs.get(epoch).rowOf(group % FiringEpoch.GROUPS);
        });
    List<Dual> smoothed = smoothed(run.trace());
    for (int i = 0; i < knots.length; i++) {
      add.accept(0L, Residual.of(i, weights[i], smoothed.get(i).sub(levels[i]).div(tolerances[i])));
    }
    List<Dual> spikes = run.spikeTimes();
    for (int i = 0; i < epochs.size(); i++) {
      long base = (i + 1) * FiringEpoch.GROUPS;
      epochs.get(i).compare(run.trace(), spikes, each -> add.accept(base, each));
    }
  }

  /** A summary for people: the count, the medians of the shapes, and the voltage's error. */
  List<ZScore> scores(Response run, double factor) {
    List<ZScore> scores = new ArrayList<>();
    int count = series.spikes.length;
    double tolerance = factor * FiringEpoch.countTolerance(count);
    scores.add(score("spike count", "", count, tolerance, run.spikeTimes().size()));
    List<SpikeShape> wanted = shapes(series.data());
    List<SpikeShape> got = shapes(run);
    for (FiringEpoch.Aspect aspect : FiringEpoch.ASPECTS) {
      if (!wanted.isEmpty() && !got.isEmpty()) {
        double mean = median(wanted, aspect);
        double sd = factor * aspect.tolerance() * (aspect.isRelative() ? mean : 1);
        scores.add(score(aspect.name(), aspect.unit(), mean, sd, median(got, aspect)));
      }
    }
    List<Dual> smoothed = smoothed(run.trace());
    double squares = 0;
    double variance = 0;
    for (int i = 0; i < knots.length; i++) {
      squares += weights[i] / VOLTAGE_WEIGHT * Math.pow(smoothed.get(i).value() - levels[i], 2);
      variance += weights[i] / VOLTAGE_WEIGHT * Math.pow(factor * tolerances[i], 2);
    }
    scores.add(score("subthreshold error", "mV", 0, Math.sqrt(variance), Math.sqrt(squares)));
    return scores;
  }

  private static ZScore score(String name, String unit, double mean, double sd, double model) {
    return new ZScore(name, unit, mean, sd, model, Math.abs(model - mean) / sd, 1);
  }

  private List<SpikeShape> shapes(Response response) {
    List<Dual> spikes = response.spikeTimes();
    return epochs.stream()
        .flatMap(each -> each.shapesOf(response.trace(), spikes).stream())
        .toList();
  }

  private static double median(List<SpikeShape> shapes, FiringEpoch.Aspect aspect) {
    return StatUtils.percentile(
        shapes.stream().map(aspect.of()).mapToDouble(Dual::value).toArray(), 50);
  }

  private List<Dual> smoothed(VoltageTrace trace) {
    return SmoothedVoltage.of(trace, knots, series.target.spikeThreshold() - CEILING);
  }

  /** The data's ends, and the stimulus's edges between them. */
  private static double[] edges(TargetTrace series) {
    double from = series.times[0];
    DoubleStream inner =
        series.protocol.steps.stream()
            .filter(step -> step.amplitude() != 0)
            .flatMapToDouble(step -> DoubleStream.of(step.start(), step.start() + step.duration()))
            .map(time -> Math.rint(1e6 * time) / 1e6)
            .filter(time -> time > from + 1e-3 && time < series.end() - 1e-3);
    return DoubleStream.concat(DoubleStream.of(from, series.end()), inner)
        .sorted()
        .distinct()
        .toArray();
  }

  /** The current between two edges. */
  private double level(double from, double to) {
    double middle = (from + to) / 2;
    return series.protocol.steps.stream()
        .filter(step -> step.start() < middle && middle < step.start() + step.duration())
        .mapToDouble(Target.Step::amplitude)
        .sum();
  }

  /** Close at first, and far enough apart in a train that each window holds several spikes. */
  private static DoubleStream knots(FiringEpoch epoch) {
    DoubleStream.Builder knots = DoubleStream.builder().add(epoch.start);
    double length = epoch.end - epoch.start;
    double silentUntil = epoch.spikes.length == 0 ? epoch.end : (epoch.start + epoch.spikes[0]) / 2;
    double time = epoch.start;
    for (double gap = FIRST_GAP; time + 1.5 * gap < silentUntil; ) {
      time += gap;
      knots.add(time);
      gap = Math.min(2 * gap, Math.max(WIDEST_GAP, length / 50));
    }
    if (epoch.spikes.length > 0) {
      knots.add(time + (epoch.end - time) / 3).add(time + 2 * (epoch.end - time) / 3);
    }
    return knots.build();
  }
}
