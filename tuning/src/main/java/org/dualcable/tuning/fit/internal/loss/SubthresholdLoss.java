package org.dualcable.tuning.fit.internal.loss;

import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.dualcable.ad.Dual;
import org.dualcable.tuning.fit.internal.features.SmoothedVoltage;
import org.dualcable.tuning.fit.internal.math.ArrayMath;
import org.dualcable.tuning.fit.internal.math.Lazy;

/** The smoothed difference between a run and the data, both with their spikes cut off. */
final class SubthresholdLoss {
  /** Spikes are cut off this far below their threshold, mV. */
  private static final double CEILING = 25;

  /** The time constant of each of two filters in series, ms. */
  private static final double SMOOTHING = 2.5;

  /**
   * The same where the data spike. It averages over intervals, whose phase is the spikes' affair.
   */
  private static final double SMOOTHING_OF_TRAINS = 25;

  /** Spikes out of step still leave errors between them, which must not drown the silent sweeps. */
  private static final double WEIGHT_OF_TRAINS = 0.25;

  private final TargetTrace series;
  private final double ceiling;
  private final double smoothing;

  /** The smoothed difference needs only one residual in this many samples. */
  private final int stride;

  private final double[] cutData;
  private final double[] knots;
  private final Supplier<List<Dual>> meansOfData;

  SubthresholdLoss(TargetTrace series) {
    this.series = series;
    ceiling = series.target.spikeThreshold() - CEILING;
    smoothing = series.spikes.length > 0 ? SMOOTHING_OF_TRAINS : SMOOTHING;
    int samples = series.times.length;
    stride = (int) Math.max(1, Math.min(samples / 100.0, SMOOTHING / 2 * samples / series.span()));
    cutData = Arrays.stream(series.values).map(v -> SmoothedVoltage.cut(v, ceiling)).toArray();
    knots =
        IntStream.range(0, samples / stride).mapToDouble(i -> series.times[i * stride]).toArray();
    meansOfData = Lazy.of(() -> SmoothedVoltage.of(series.data().trace(), knots, ceiling));
  }

  /** A residual's weight, given that of one sample. */
  double weight(double perSample) {
    return (series.spikes.length > 0 ? WEIGHT_OF_TRAINS : 1) * perSample * stride;
  }

  /** The term for a voltage that is continuous. */
  LossTerm sampled(NormalEquations sums) {
    double[] input = new double[sums.width + 1];
    double[] once = input.clone();
    double[] twice = input.clone();
    Tracker tracker =
        (sample, row) -> {
          double slope = SmoothedVoltage.cutSlope(row[0], ceiling);
          input[0] = SmoothedVoltage.cut(row[0], ceiling) - cutData[sample];
          for (int i = 1; i < row.length; i++) {
            input[i] = slope * row[i];
          }
          filter(series.times, sample, input, once, twice);
          if (sample % stride == stride - 1) {
            sums.add(twice);
          }
        };
    return LossTerm.sampled(series, sums, tracker);
  }

  /** For one that jumps. No sample has the derivative of a jump's time, but a mean over it has. */
  LossTerm averaged(NormalEquations sums) {
    return LossTerm.measured(
        series,
        sums,
        run -> {
          List<Dual> means = SmoothedVoltage.of(run.trace(), knots, ceiling);
          double[] once = new double[sums.width + 1];
          double[] twice = once.clone();
          for (int i = 0; i < knots.length; i++) {
            Dual difference = means.get(i).sub(meansOfData.get().get(i).value());
            filter(knots, i, ArrayMath.row(difference), once, twice);
            sums.add(twice);
          }
        });
  }

  private void filter(double[] times, int now, double[] input, double[] once, double[] twice) {
    double elapsed = now == 0 ? 0 : times[now] - times[now - 1];
    double gain = elapsed / (elapsed + smoothing);
    for (int i = 0; i < input.length; i++) {
      once[i] += gain * (input[i] - once[i]);
      twice[i] += gain * (once[i] - twice[i]);
    }
  }
}
