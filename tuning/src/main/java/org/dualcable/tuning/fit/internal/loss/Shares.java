package org.dualcable.tuning.fit.internal.loss;

import java.util.List;

/** Each target's part of the loss, by its weight and samples. */
final class Shares {
  /** No trace counts as more exact than this share of its spread, or all else would be lost. */
  static final double LEAST_NOISE = 1e-3;

  private Shares() {}

  /** Among the targets that are fitted. */
  static double of(TargetTrace series, List<TargetTrace> counted, boolean hasZScores) {
    List<TargetTrace> traces =
        counted.stream().filter(each -> each.target.hasData() && !each.isCurve()).toList();
    if (!series.isCurve()) {
      return ofTrace(series, traces);
    }
    double points = series.target.weight() * series.times.length;
    if (hasZScores) {
      // Beside sums of |z|, a point adds z² / 2.
      return points / 2;
    }
    if (traces.isEmpty()) {
      return points / counted.stream().mapToDouble(Shares::samples).sum();
    }
    // A point that is one deviation off adds as much as a sample that is off by its noise.
    double noise = 0;
    for (TargetTrace trace : traces) {
      noise +=
          ofTrace(trace, traces) * Math.pow(Math.max(trace.noise, LEAST_NOISE * trace.spread), 2);
    }
    return points * noise / traces.stream().mapToDouble(each -> each.times.length).sum();
  }

  /**
   * Where variables are mixed, each is scaled to the spread of the first kind, voltage if there is
   * any, so that units play no part.
   */
  private static double ofTrace(TargetTrace series, List<TargetTrace> all) {
    if (all.isEmpty()) {
      return 1;
    }
    double total = all.stream().mapToDouble(Shares::samples).sum();
    TargetTrace reference =
        all.stream().filter(TargetTrace::isVoltage).findFirst().orElse(all.get(0));
    double scale = variance(reference, all) / variance(series, all);
    boolean usable = scale > 0 && Double.isFinite(scale);
    return samples(series) / total * (usable ? scale : 1);
  }

  private static double samples(TargetTrace series) {
    return series.target.weight() * series.times.length;
  }

  private static double variance(TargetTrace like, List<TargetTrace> all) {
    return all.stream()
        .filter(each -> each.probe.variable().equals(like.probe.variable()))
        .mapToDouble(each -> each.spread * each.spread)
        .average()
        .orElse(0);
  }
}
