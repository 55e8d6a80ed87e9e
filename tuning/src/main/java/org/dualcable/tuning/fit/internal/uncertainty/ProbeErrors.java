package org.dualcable.tuning.fit.internal.uncertainty;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.math3.stat.StatUtils;
import org.dualcable.tuning.fit.Comparison;
import org.dualcable.tuning.fit.internal.features.WhiteNoise;

/** The residuals of one probe in all sweeps, without the hum of the mains. */
final class ProbeErrors {
  /** The time constants that a response could lack, as fractions of the trace. */
  private static final double[] LAGS = {1 / 300.0, 1 / 100.0, 1 / 30.0, 1 / 10.0, 1 / 3.0};

  /** Twice the log-likelihood ratio that noise alone passes about once in 100,000 times. */
  private static final double SIGNIFICANT = 33;

  /** Their root mean square beyond white noise, over the standard deviation of the data. */
  final double size;

  private final List<Comparison> targets;
  private final List<double[]> errors = new ArrayList<>();

  ProbeErrors(List<Comparison> targets) {
    this.targets = targets;
    double excess = 0;
    for (Comparison target : targets) {
      double[] model = target.model();
      double[] data = target.data();
      double[][] rows = new double[data.length][];
      Arrays.setAll(rows, i -> new double[] {model[i] - data[i]});
      double[][] clean = new MainsHum(new SampledRows("", target.times(), rows)).rows;
      double[] error = Arrays.stream(clean).mapToDouble(row -> row[0]).toArray();
      errors.add(error);
      excess += StatUtils.sumSq(error) - error.length * Math.pow(WhiteNoise.of(error), 2);
    }
    double[] all = targets.stream().flatMapToDouble(t -> Arrays.stream(t.data())).toArray();
    double spread = Math.sqrt(StatUtils.populationVariance(all));
    // Data that never change are judged against a thousandth of their level.
    size = Math.sqrt(excess / all.length) / Math.max(spread, 1e-3 * Math.abs(all[0]));
  }

  /** The part of the sum of squares that lies in the largest hundredth of the samples. */
  double concentration() {
    double[] squares =
        errors.stream().flatMapToDouble(Arrays::stream).map(r -> r * r).sorted().toArray();
    int largest = squares.length / 100;
    return StatUtils.sum(squares, squares.length - largest, largest) / StatUtils.sum(squares);
  }

  /**
   * Noise, however slow, knows nothing of the stimulus. A model that lacks a time constant or a
   * rectification leaves a lagged copy of its response, or its square.
   */
  boolean followResponse() {
    Map<Integer, List<double[][]>> byLength = new LinkedHashMap<>();
    for (int i = 0; i < targets.size(); i++) {
      byLength
          .computeIfAbsent(errors.get(i).length, any -> new ArrayList<>())
          .add(new Spectrum(withResponses(targets.get(i), errors.get(i))).slow);
    }
    return byLength.entrySet().stream()
        .filter(each -> each.getKey() > 4 * (LAGS.length + 3))
        .anyMatch(each -> gain(each.getValue(), each.getKey()) > SIGNIFICANT);
  }

  private static double gain(List<double[][]> traces, double samples) {
    List<double[][]> plain =
        traces.stream()
            .map(rows -> Arrays.stream(rows).map(r -> Arrays.copyOf(r, 3)).toArray(double[][]::new))
            .toList();
    double perBin = samples / traces.get(0).length;
    return 2
        * (new SlowNoise(traces, perBin).greatestLikelihood()
            - new SlowNoise(plain, perBin).greatestLikelihood());
  }

  /** Rows of the residual, 1, the response, its square, and its lagged copies. */
  private static double[][] withResponses(Comparison target, double[] error) {
    double[] times = target.times();
    double[] model = target.model();
    double span = times[times.length - 1] - times[0];
    double[][] rows = new double[times.length][4 + LAGS.length];
    for (int i = 0; i < rows.length; i++) {
      double response = model[i] - model[0];
      System.arraycopy(new double[] {error[i], 1, response, response * response}, 0, rows[i], 0, 4);
      for (int lag = 0; i > 0 && lag < LAGS.length; lag++) {
        double step = times[i] - times[i - 1];
        double before = rows[i - 1][4 + lag];
        rows[i][4 + lag] = before + (response - before) * step / (step + LAGS[lag] * span);
      }
    }
    return rows;
  }
}
