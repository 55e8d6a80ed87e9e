package org.dualcable.tuning.fit.internal.uncertainty;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.dualcable.tuning.fit.internal.math.ArrayMath;

/**
 * Finds the hum of the mains in a trace's residuals, and takes it out. Unlike random noise it can
 * be measured, and so can the error that it has left in the fitted values.
 */
final class MainsHum {
  private static final int[] HERTZ = {50, 60, 100, 120, 150, 180};

  /** The mains may be this fraction off its frequency. */
  private static final double DRIFT = 0.004;

  /** A hum has this many times the power of the frequencies beside it. */
  private static final double PROMINENCE = 12;

  /** Those are up to this many cycles per trace away. */
  private static final int NEIGHBOURS = 8;

  /** Samples closer than this are averaged for the search, ms. */
  private static final double BIN = 0.5;

  /** The mean of a random power's logarithm lies this far below the logarithm of its mean. */
  private static final double EULER = 0.5772;

  /** The frequencies that were found, Hz. */
  final List<Integer> found = new ArrayList<>();

  /** The rows without their parts at those frequencies. */
  final double[][] rows;

  /** J'r of the parts that were taken out. */
  final double[] gradient;

  private final double[] times;
  private final double span;
  private final int perBin;
  private final double[] binTimes;
  private double[] binResiduals;

  /** The orthonormal waves that were taken out. */
  private final List<double[]> waves = new ArrayList<>();

  MainsHum(SampledRows trace) {
    times = trace.times();
    span = times[times.length - 1] - times[0];
    rows = trace.rows().clone();
    gradient = new double[rows[0].length - 1];
    perBin = (int) Math.max(1, Math.min(rows.length, BIN / trace.interval()));
    binTimes = binned(times);
    binResiduals = binnedResiduals();
    List<Integer> left = new ArrayList<>();
    Arrays.stream(HERTZ)
        .filter(hertz -> hertz * span >= 2000 && hertz * trace.interval() < 400)
        .forEach(left::add);
    // The strongest goes first, since in a short trace it leaks into the others.
    while (!left.isEmpty()) {
      double[] tuned = left.stream().mapToDouble(this::tuned).toArray();
      int strongest = strongest(tuned);
      int hertz = left.remove(strongest);
      if (power(tuned[strongest]) <= PROMINENCE * background(tuned[strongest])) {
        break;
      }
      found.add(hertz);
      remove(tuned[strongest]);
    }
  }

  /** The frequency near a nominal one that has most power, in cycles per ms. */
  private double tuned(int hertz) {
    double step = 0.05 / span;
    int reach = (int) Math.min(100, DRIFT * hertz / 1000 / step);
    double[] near = new double[2 * reach + 1];
    Arrays.setAll(near, i -> hertz / 1000.0 + (i - reach) * step);
    return near[strongest(near)];
  }

  private int strongest(double[] frequencies) {
    List<Double> powers = Arrays.stream(frequencies).map(this::power).boxed().toList();
    return powers.indexOf(Collections.max(powers));
  }

  private double background(double frequency) {
    int reach = (int) Math.max(1, Math.min(NEIGHBOURS, frequency * span - 1));
    return Math.exp(
        IntStream.rangeClosed(-reach, reach)
                .filter(i -> i != 0)
                .mapToDouble(i -> frequency + i / span)
                .filter(
                    f -> found.stream().allMatch(hertz -> Math.abs(f - hertz / 1e3) * span > 0.5))
                .map(f -> Math.log(power(f)))
                .average()
                .orElse(Double.POSITIVE_INFINITY)
            + EULER);
  }

  private double power(double frequency) {
    double real = 0;
    double imaginary = 0;
    for (int i = 0; i < binTimes.length; i++) {
      real += binResiduals[i] * Math.cos(2 * Math.PI * frequency * binTimes[i]);
      imaginary += binResiduals[i] * Math.sin(2 * Math.PI * frequency * binTimes[i]);
    }
    return real * real + imaginary * imaginary;
  }

  private void remove(double frequency) {
    for (double phase : new double[] {0, Math.PI / 2}) {
      double[] raw =
          Arrays.stream(times).map(t -> Math.sin(2 * Math.PI * frequency * t + phase)).toArray();
      waves.forEach(earlier -> ArrayMath.addTo(raw, -ArrayMath.dot(raw, earlier), earlier));
      double[] wave = ArrayMath.times(1 / ArrayMath.norm(raw), raw);
      waves.add(wave);
      double[] part = new double[rows[0].length];
      for (int i = 0; i < rows.length; i++) {
        ArrayMath.addTo(part, wave[i], rows[i]);
      }
      Arrays.setAll(rows, i -> ArrayMath.plus(rows[i], -wave[i], part));
      ArrayMath.addTo(gradient, part[0], Arrays.copyOfRange(part, 1, part.length));
    }
    binResiduals = binnedResiduals();
  }

  private double[] binnedResiduals() {
    return binned(Arrays.stream(rows).mapToDouble(row -> row[0]).toArray());
  }

  private double[] binned(double[] values) {
    double[] means = new double[values.length / perBin];
    for (int i = 0; i < means.length * perBin; i++) {
      means[i / perBin] += values[i] / perBin;
    }
    return means;
  }
}
