package org.dualcable.formats.internal.results;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.dualcable.formats.internal.NumberText;
import org.dualcable.tuning.fit.Comparison;
import org.dualcable.tuning.fit.Comparison.FeatureScore;
import org.dualcable.tuning.fit.Feature;
import org.dualcable.tuning.fit.FitResult;
import org.dualcable.tuning.fit.internal.uncertainty.Misfit;

/** Judges a fit by what it was asked to match. */
public final class FitVerdict {
  /** Features that are this many deviations off on average are a poor fit. */
  private static final double POOR_ON_AVERAGE = 2;

  /** So is one feature that is this many off. */
  private static final double POOR_ALONE = 10;

  /** A cell of the measured population is 0.8 off on average. */
  private static final double GOOD_ON_AVERAGE = 1;

  /** A spike count is wrong if it is off by more than both of these, or by over 1 from silence. */
  private static final double SPIKES = 2;

  private static final double SPIKES_FRACTION = 0.2;

  /** The part of the sweeps with spikes that may have a wrong count. */
  private static final double WRONG_SWEEPS = 0.25;

  private FitVerdict() {}

  /** The fitted targets, or the held-out ones. */
  public static List<Comparison> ofKind(List<Comparison> all, boolean heldOut) {
    return all.stream().filter(each -> each.sweep().heldOut() == heldOut).toList();
  }

  /** The features of some targets, but for those that the data lack. */
  public static List<FeatureScore> scores(List<Comparison> targets) {
    return targets.stream()
        .flatMap(each -> each.scores().stream())
        .filter(each -> !Double.isNaN(each.mean()))
        .toList();
  }

  /** The sum of |z| over the features of some targets; NaN if they have none. */
  public static double sumOfScores(List<Comparison> targets) {
    return scores(targets).stream()
        .mapToDouble(FeatureScore::score)
        .reduce(Double::sum)
        .orElse(Double.NaN);
  }

  /** One sentence: that the fit is good, fair or poor, and why. */
  public static String of(FitResult result) {
    List<Comparison> fitted = ofKind(result.after(), false);
    List<FeatureScore> scores = scores(fitted);
    if (scores.isEmpty()) {
      return ifPoor(result)
          .orElse(
              result.uncertainty().misfits().isEmpty()
                  ? "The fit is good: what is left looks like noise."
                  : "The fit is fair: what is left is small, but more than noise.");
    }
    double mean = scores.stream().mapToDouble(FeatureScore::score).average().orElseThrow();
    Optional<String> missed = worst(scores, Misfit.MISSED);
    return ifPoor(result)
        .orElse(
            "The fit is %s: the features are %s deviations off on average%s."
                .formatted(
                    mean <= GOOD_ON_AVERAGE && missed.isEmpty() ? "good" : "fair",
                    NumberText.rounded(mean, 2),
                    missed.map(it -> ", and " + it).orElse("")));
  }

  /** A sentence that says why the fit is poor, if it is. */
  public static Optional<String> ifPoor(FitResult result) {
    List<String> reasons = new ArrayList<>();
    result.problem().sweeps().stream()
        .filter(sweep -> result.after().stream().noneMatch(each -> each.sweep().equals(sweep)))
        .forEach(sweep -> reasons.add("the model diverges in " + Misfit.label(sweep)));
    reasons.addAll(faults(result, ofKind(result.after(), false)));
    List<String> unseen = faults(result, ofKind(result.after(), true));
    if (reasons.isEmpty() && !unseen.isEmpty()) {
      return Optional.of("The fit is poor on held-out sweeps: " + String.join("; ", unseen) + ".");
    }
    return reasons.isEmpty()
        ? Optional.empty()
        : Optional.of("The fit is poor: " + String.join("; ", reasons) + ".");
  }

  private static List<String> faults(FitResult result, List<Comparison> targets) {
    List<String> faults = new ArrayList<>();
    features(scores(targets)).ifPresent(faults::add);
    List<Comparison> firing =
        targets.stream()
            .filter(
                each -> each.hasData() && each.dataSpikes().length + each.modelSpikes().length > 0)
            .toList();
    long wrong = firing.stream().filter(FitVerdict::hasWrongCount).count();
    if (wrong > WRONG_SWEEPS * firing.size()) {
      faults.add("the spike count is wrong in %d of %d traces".formatted(wrong, firing.size()));
    }
    for (Comparison target : targets) {
      double off = Comparison.rms(List.of(target));
      if (target.target().curve().isPresent() && !(off <= Misfit.MISSED)) {
        faults.add(
            "the curve %s is %s deviations off"
                .formatted(target.sweep().name(), NumberText.rounded(off, 2)));
      }
    }
    List<Comparison> bySample = targets.stream().filter(FitVerdict::comparesSamples).toList();
    if (Misfit.isGross(bySample)) {
      faults.add(
          "an RMS error of %s%s leaves much of the data unexplained"
              .formatted(
                  NumberText.rounded(Comparison.rms(bySample), 3),
                  TargetUnits.afterRms(result, bySample)));
    }
    return faults;
  }

  private static Optional<String> features(List<FeatureScore> scores) {
    List<String> lacking =
        scores.stream()
            .filter(s -> Double.isNaN(s.model()))
            .map(FeatureScore::name)
            .distinct()
            .toList();
    if (!lacking.isEmpty()) {
      String others =
          lacking.size() > 1 ? " and %d more of its features".formatted(lacking.size() - 1) : "";
      return Optional.of("the model lacks " + lacking.get(0) + others);
    }
    double mean = scores.stream().mapToDouble(FeatureScore::score).average().orElse(0);
    if (mean > POOR_ON_AVERAGE) {
      return Optional.of(
          "the features are %s deviations off on average".formatted(NumberText.rounded(mean, 2)));
    }
    return worst(scores, POOR_ALONE);
  }

  /** The feature that is furthest off over all sweeps, if by more than some deviations. */
  private static Optional<String> worst(List<FeatureScore> scores, double limit) {
    Map<String, Double> byName =
        scores.stream()
            .collect(
                Collectors.groupingBy(
                    FeatureScore::name,
                    LinkedHashMap::new,
                    Collectors.averagingDouble(FeatureScore::score)));
    return byName.entrySet().stream()
        .max(Comparator.comparingDouble(Map.Entry::getValue))
        .filter(worst -> worst.getValue() > limit)
        .map(
            worst ->
                "%s is %s deviations off"
                    .formatted(worst.getKey(), NumberText.rounded(worst.getValue(), 2)));
  }

  private static boolean hasWrongCount(Comparison target) {
    int wanted = target.dataSpikes().length;
    int got = target.modelSpikes().length;
    double allowed = Math.min(got, wanted) == 0 ? 1 : Math.max(SPIKES, SPIKES_FRACTION * wanted);
    return Math.abs(got - wanted) > allowed;
  }

  private static boolean comparesSamples(Comparison target) {
    Map<Feature, Double> features = target.target().features();
    return features.containsKey(Feature.TRACE) || (features.isEmpty() && target.scores().isEmpty());
  }
}
