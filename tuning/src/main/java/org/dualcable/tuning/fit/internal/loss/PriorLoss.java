package org.dualcable.tuning.fit.internal.loss;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleFunction;
import org.dualcable.ad.Dual;
import org.dualcable.solver.Quantity;
import org.dualcable.tuning.fit.Derived;
import org.dualcable.tuning.fit.FitProblem;
import org.dualcable.tuning.fit.Prior;
import org.dualcable.tuning.fit.internal.math.ArrayMath;
import org.dualcable.tuning.fit.internal.math.Residual;
import org.dualcable.tuning.fit.internal.parameters.DerivedBounds;

/**
 * The priors' part of the loss. Each is one more measurement, z = (value - mean) / sd.
 *
 * <p>The loss L of N samples is their mean square, which also stands for the variance of their
 * noise. So the most probable values are those that minimise L + (L / N) Σ z². Beside features or
 * curves alone, whose deviations are known, a prior is simply one more of them.
 */
final class PriorLoss {
  private final FitProblem problem;
  private final List<TargetLoss> targets;
  private final boolean hasZScores;

  PriorLoss(FitProblem problem, List<TargetLoss> targets, boolean hasZScores) {
    this.problem = problem;
    this.targets = targets;
    this.hasZScores = hasZScores;
  }

  /** The term beside those of the data. {@code sums} makes its equations, given their weight. */
  LossTerm term(double[] values, List<LossTerm> data, DoubleFunction<NormalEquations> sums) {
    double variance = 0;
    double[] slopes = new double[data.get(0).sums().width];
    for (LossTerm term : data) {
      variance += Math.abs(term.sums().loss());
      term.sums().addGradientTo(slopes);
    }
    double flat = targets.stream().mapToDouble(TargetLoss::flatLoss).sum();
    variance += Shares.LEAST_NOISE * Shares.LEAST_NOISE * flat;
    if (targets.stream().allMatch(each -> each.series.isCurve())) {
      variance = 1;
      Arrays.fill(slopes, 0);
    }
    double samples = targets.stream().mapToDouble(each -> each.series.times.length).sum();
    NormalEquations own = sums.apply(hasZScores ? 1 : variance / samples);
    own.pool(hasZScores ? problem.priors().size() : 0, group -> (int) group);
    int index = 0;
    for (Map.Entry<String, Prior> each : problem.priors().entrySet()) {
      Dual value = DerivedBounds.evaluate(problem, quantity(each.getKey()), values);
      Dual z = value.sub(each.getValue().mean()).div(each.getValue().sd());
      double[] row = Arrays.copyOf(ArrayMath.row(z), 1 + slopes.length);
      if (hasZScores) {
        own.add(new Residual(index++, 1, row));
        continue;
      }
      // The weight moves with the parameters too.
      for (int i = 0; i < slopes.length && variance > 0; i++) {
        row[i + 1] += row[0] * slopes[i] / (2 * variance);
      }
      own.add(row);
    }
    return LossTerm.measured(targets.get(0).series, own, run -> {});
  }

  private Quantity quantity(String name) {
    return problem.derived().stream()
        .filter(each -> each.name().equals(name))
        .map(Derived::value)
        .findAny()
        .orElse(Quantity.named(name));
  }
}
