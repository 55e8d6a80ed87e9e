package org.dualcable.tuning.fit.internal.loss;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.dualcable.tuning.fit.internal.math.Residual;

/** Adds up the terms of one run. */
final class Scoring {
  private Scoring() {}

  /** With slopes by this many parameters, and with the {@link Score#error} that is given. */
  static Score of(List<LossTerm> terms, Stage stage, int width, Detail detail, double error) {
    double[] gradient = new double[width];
    double[] curvature = new double[detail == Detail.CURVATURE ? width * width : 0];
    List<Residual> residuals = new ArrayList<>();
    for (LossTerm term : terms) {
      NormalEquations sums = term.sums();
      if (sums.robust().isEmpty()) {
        sums.addGradientTo(gradient);
        sums.addProductsTo(curvature, 2 * sums.weight);
      }
      for (Residual each : sums.robust()) {
        residuals.add(each);
        each.addTo(gradient, curvature);
      }
    }
    return new Score(loss(terms, stage), gradient, curvature, Optional.of(residuals), error);
  }

  static double loss(List<LossTerm> terms, Stage stage) {
    double loss = 0;
    for (LossTerm term : terms) {
      loss += term.sums().loss() + (stage.terms() == Stage.Terms.SCORES ? term.sums().scores : 0);
    }
    return loss;
  }

  static double sumOfScores(List<LossTerm> terms) {
    return terms.stream().mapToDouble(term -> term.sums().scores).sum();
  }

  /** Of the sampled voltages, or of all that is sampled if there is none. */
  static double rmsError(List<LossTerm> terms, boolean anyVoltage) {
    List<NormalEquations> sums =
        terms.stream()
            .filter(term -> term.isSampled() && (term.series().isVoltage() || !anyVoltage))
            .map(LossTerm::sums)
            .toList();
    return Math.sqrt(
        sums.stream().mapToDouble(each -> each.squares).sum()
            / sums.stream().mapToDouble(each -> each.count).sum());
  }
}
