package org.dualcable.tuning.fit.internal.uncertainty;

import java.util.List;
import java.util.Locale;
import org.dualcable.tuning.fit.internal.loss.LossTerm;
import org.dualcable.tuning.fit.internal.loss.NormalEquations;

/** What the residuals at a fit say about the noise of each term. */
final class NoiseModel {
  private final List<LossTerm> terms;

  /** Makes up for the part of the noise that the fit has absorbed. */
  private final double freedomFactor;

  NoiseModel(List<LossTerm> terms, int parameters) {
    this.terms = terms;
    double count = terms.stream().mapToLong(term -> term.sums().count).sum();
    freedomFactor = count / Math.max(1, count - parameters);
  }

  /** The variance of white noise that would disturb the fit as much as the term's residuals do. */
  double variance(LossTerm term) {
    NormalEquations sums = term.sums();
    double meanSquare = sums.squares / Math.max(1, sums.count);
    // A few features can be matched exactly, which says nothing about their noise.
    return term.isSampled()
        ? meanSquare * freedomFactor * samplesPerIndependent(sums)
        : Math.max(meanSquare, 1);
  }

  String describe() {
    List<NormalEquations> sampled =
        terms.stream().filter(LossTerm::isSampled).map(LossTerm::sums).toList();
    StringBuilder text =
        new StringBuilder("The model is taken to be right, and linear near the fit.");
    if (!sampled.isEmpty()) {
      text.append(" The noise is taken as Gaussian, with each target's own variance,");
      text.append(" estimated from its residuals");
      double worst =
          sampled.stream().mapToDouble(NoiseModel::samplesPerIndependent).max().orElse(1);
      text.append(
          worst < 2
              ? ", and as independent from sample to sample, which they bear out."
              : String.format(
                  Locale.ROOT,
                  ". These are correlated in time, so as few as one sample in %.0f counts as"
                      + " independent (first-order autoregression). If the cause is the model's"
                      + " error and not noise, the intervals are only a guide.",
                  worst));
    }
    if (sampled.size() < terms.size()) {
      text.append(" A feature's noise is its tolerance, or its misfit where that is larger.");
    }
    return text.toString();
  }

  private static double samplesPerIndependent(NormalEquations sums) {
    double correlation = sums.squares > 0 ? sums.lagged / sums.squares : 0;
    boolean significant = correlation > 2 / Math.sqrt((double) sums.count);
    return significant ? Math.min((double) sums.count, (1 + correlation) / (1 - correlation)) : 1;
  }
}
