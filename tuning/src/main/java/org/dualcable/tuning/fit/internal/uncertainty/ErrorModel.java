package org.dualcable.tuning.fit.internal.uncertainty;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.dualcable.tuning.fit.internal.loss.NormalEquations;
import org.dualcable.tuning.fit.internal.math.ArrayMath;
import org.dualcable.tuning.fit.internal.math.Residual;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * How noise in the data becomes error in the fitted values. With weighted slopes J and noise n, the
 * error is H⁻¹J'n, where H = J'J. That also holds when traces differ in noise or in weight.
 */
final class ErrorModel {
  /**
   * The errors of the fitted values.
   *
   * @param covariance under the most typical noise
   * @param halfWidths of the 95% intervals, over all noises that the residuals allow
   */
  @SuppressWarnings("ArrayRecordComponent")
  record Errors(DMatrixRMaj covariance, double[] halfWidths) {}

  /** Traces of one source and length, which share the shape of their noise. */
  private record Group(List<double[][]> traces, SlowNoise noise, double span) {}

  /** H. */
  final DMatrixRMaj curvature;

  /** The covariance of J'n from all but the traces' slow coefficients. */
  private final DMatrixRMaj scatter;

  /** The part of J'n that is due to the mains. */
  private final double[] hum;

  private final Set<Integer> hertz = new TreeSet<>();
  private final List<Group> groups = new ArrayList<>();
  private final boolean hasFeatures;

  ErrorModel(int size, List<SampledRows> traces, List<NormalEquations> features) {
    curvature = new DMatrixRMaj(size, size);
    scatter = new DMatrixRMaj(size, size);
    hum = new double[size];
    hasFeatures = !features.isEmpty();
    features.forEach(this::add);
    Map<List<Object>, List<SampledRows>> alike = new LinkedHashMap<>();
    for (SampledRows trace : traces) {
      alike
          .computeIfAbsent(List.of(trace.source(), trace.rows().length), key -> new ArrayList<>())
          .add(trace);
    }
    for (List<SampledRows> group : alike.values()) {
      List<double[][]> slow = group.stream().map(this::addAndKeepSlow).toList();
      SampledRows first = group.get(0);
      double samples = first.rows().length;
      SlowNoise noise = new SlowNoise(slow, samples / slow.get(0).length);
      groups.add(new Group(slow, noise, first.interval() * samples));
    }
  }

  /** Whether some trace has no more samples than the fit has taken up. */
  boolean isSaturated() {
    return groups.stream().anyMatch(group -> group.noise.freedom < 1);
  }

  /** Given H⁻¹. */
  Errors errors(DMatrixRMaj inverse) {
    int size = hum.length;
    DMatrixRMaj covariance = Matrices.sandwich(inverse, scatter);
    double[][] variances = new double[size][SlowNoise.DRAWS];
    for (int i = 0; i < size; i++) {
      Arrays.fill(variances[i], Math.max(0, covariance.get(i, i)));
    }
    for (Group group : groups) {
      double[][] powers = group.noise.draws();
      for (int k = 0; k < powers.length; k++) {
        double typical = Math.exp(Arrays.stream(powers[k]).map(Math::log).average().orElseThrow());
        for (int trace = 0; trace < group.traces.size(); trace++) {
          double[] influence = Matrices.times(inverse, slopes(group.traces.get(trace)[k]));
          double level = group.noise.levels[trace];
          Matrices.addOuter(covariance, level * typical, influence);
          for (int i = 0; i < size; i++) {
            ArrayMath.addTo(variances[i], level * influence[i] * influence[i], powers[k]);
          }
        }
      }
    }
    double[] bias = Matrices.times(inverse, hum);
    double[] halfWidths = new double[size];
    Arrays.setAll(halfWidths, i -> halfWidth(bias[i], variances[i]));
    return new Errors(covariance, halfWidths);
  }

  /** What was found and assumed, in words. */
  String describe() {
    StringBuilder text =
        new StringBuilder("The model is taken to be right, and linear near the fit.");
    if (!groups.isEmpty()) {
      text.append(" The noise is taken as Gaussian, and its spectrum comes from the residuals.");
      List<Group> slow = groups.stream().filter(group -> group.noise.white() < 0.05).toList();
      if (slow.isEmpty()) {
        text.append(" They show no slow noise, as if samples were independent, but the intervals");
        text.append(" allow for as much as the fit could hide.");
      } else {
        Group first = slow.get(0);
        text.append(
            String.format(
                Locale.ROOT,
                " They are correlated over about %.2g ms, which widens the intervals.",
                first.noise.likeliest().time() * first.span));
      }
    }
    if (!hertz.isEmpty()) {
      text.append(
          hertz.stream()
              .map(Object::toString)
              .collect(Collectors.joining(" and ", " There is mains hum at ", " Hz,")));
      text.append(" and the intervals reach as far as it has moved the values.");
    }
    if (hasFeatures) {
      text.append(
          " The noise of a feature, a curve or a prior is its deviation, or its misfit if that is larger.");
    }
    return text.toString();
  }

  /** A few features can be matched exactly, which says nothing about their noise. */
  private void add(NormalEquations features) {
    double count =
        features.robust().isEmpty()
            ? features.count
            : features.robust().stream().mapToDouble(Residual::weight).sum() / features.weight;
    double variance = Math.max(1, features.squares / Math.max(1, count));
    features.addProductsTo(curvature.data, features.weight);
    features.addProductsTo(scatter.data, features.weight * features.weight * variance);
  }

  private double[][] addAndKeepSlow(SampledRows trace) {
    MainsHum mains = new MainsHum(trace);
    hertz.addAll(mains.found);
    ArrayMath.addTo(hum, 1, mains.gradient);
    Spectrum spectrum = new Spectrum(mains.rows);
    for (Spectrum.Octave octave : spectrum.octaves) {
      DMatrixRMaj products = Matrices.ofSlopes(octave.products());
      CommonOps_DDRM.addEquals(curvature, products);
      CommonOps_DDRM.addEquals(scatter, octave.variance(), products);
    }
    Arrays.stream(spectrum.slow).forEach(row -> Matrices.addOuter(curvature, 1, slopes(row)));
    return spectrum.slow;
  }

  private static double[] slopes(double[] row) {
    return Arrays.copyOfRange(row, 1, row.length);
  }

  /** The standard normal distribution function, to within 2e-4, and cheap. */
  private static double normal(double z) {
    return 1 / (1 + Math.exp(-z * (1.5976 + 0.070566 * z * z)));
  }

  /** The distance that holds 95% of a mixture of normal errors around a bias. */
  private static double halfWidth(double bias, double[] variances) {
    double most = Math.abs(bias) + 2 * Math.sqrt(Arrays.stream(variances).max().orElseThrow());
    if (!(most > 0 && Double.isFinite(most))) {
      return most;
    }
    double[] scales = Arrays.stream(variances).map(v -> Math.sqrt(v) + 1e-9 * most).toArray();
    UnivariateFunction held =
        fraction ->
            Arrays.stream(scales)
                .map(
                    s ->
                        normal((fraction * most - bias) / s)
                            - normal((-fraction * most - bias) / s))
                .average()
                .orElseThrow();
    return most * new BrentSolver(1e-6, 1e-12).solve(200, x -> held.value(x) - 0.95, 0, 1.01);
  }
}
