package org.dualcable.tuning.fit.internal.loss;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.dualcable.ad.Dual;
import org.dualcable.solver.ModelException;
import org.dualcable.tuning.fit.Feature;
import org.dualcable.tuning.fit.Target;
import org.dualcable.tuning.fit.internal.features.FeatureDefinition;
import org.dualcable.tuning.fit.internal.features.FeatureLibrary;
import org.dualcable.tuning.fit.internal.features.Measurement;
import org.dualcable.tuning.fit.internal.features.Response;
import org.dualcable.tuning.fit.internal.features.Setting;
import org.dualcable.tuning.fit.internal.math.ArrayMath;
import org.dualcable.tuning.fit.internal.math.Lazy;
import org.dualcable.tuning.fit.internal.math.Residual;

/**
 * The features of one target that are numbers, each with the mean and deviation that it is held to.
 */
final class NamedFeatures {
  private record Wanted(
      FeatureDefinition feature, double mean, double sd, boolean isOfData, double weight) {}

  /** The further z-score of a missing feature, for a shortfall of one spike, and its weight. */
  private static final double SHORTFALL_SCALE = 20;

  private static final double SHORTFALL_WEIGHT = 2;

  private final List<Wanted> named = new ArrayList<>();

  /** Those of {@link Feature}, whose errors count squared. */
  private final List<Wanted> squared = new ArrayList<>();

  private final Protocol protocol;

  /** A feature that the data should have given, but lack, has a mean of NaN and does not count. */
  NamedFeatures(TargetTrace series) {
    Target target = series.target;
    protocol = series.protocol;
    Supplier<Response> data = Lazy.of(series::data);
    target
        .features()
        .forEach(
            (feature, tolerance) ->
                FeatureLibrary.find(feature.key())
                    .map(
                        each ->
                            new Wanted(each, each.measure(data.get()).value(), tolerance, true, 1))
                    .ifPresent(squared::add));
    for (Target.NamedFeature given : target.namedFeatures()) {
      if (!given.name().equals(Target.FIRING)) {
        FeatureDefinition feature = FeatureLibrary.named(given.name());
        boolean isOfData = Double.isNaN(given.mean());
        double mean = isOfData ? feature.measure(data.get()).value() : given.mean();
        double sd = Double.isNaN(given.sd()) ? feature.tolerance(mean) : given.sd();
        named.add(new Wanted(feature, mean, sd, isOfData, target.featureWeight(given.name())));
      }
    }
  }

  /** Throws {@link ModelException} for a feature that no cell could have under the protocol. */
  static void check(TargetTrace series, double duration) {
    Target target = series.target;
    Protocol protocol = series.protocol;
    Setting.conflict(target.settings())
        .ifPresent(
            cause -> {
              throw new ModelException(target, cause);
            });
    for (Target.NamedFeature given : target.namedFeatures()) {
      if (given.name().equals(Target.FIRING)) {
        if (!series.isVoltage()) {
          throw new ModelException(target, "the feature firing needs a probe of the voltage");
        }
        continue;
      }
      Optional<String> problem =
          FeatureLibrary.named(given.name())
              .problem(protocol.start, protocol.end, duration, protocol.amplitude());
      if (problem.isPresent()) {
        throw new ModelException(target, problem.get());
      }
    }
    if (target.stimulus().isPresent() && protocol.end > duration * (1 + 1e-9)) {
      throw new ModelException(
          target,
          "the stimulus ends at %s ms, after the run's %s ms".formatted(protocol.end, duration));
    }
  }

  List<String> lacking() {
    return named.stream()
        .filter(each -> Double.isNaN(each.mean))
        .map(each -> each.feature.name())
        .toList();
  }

  boolean hasNamed() {
    return !named.isEmpty();
  }

  boolean hasSquared() {
    return !squared.isEmpty();
  }

  void addSquared(Response run, NormalEquations sums) {
    Response likeData = protocol.likeData(run);
    for (Wanted each : squared) {
      if (!Double.isNaN(each.mean)) {
        sums.add(ArrayMath.row(each.feature.measure(likeData).residualOfMean(each.mean, each.sd)));
      }
    }
  }

  /**
   * Against a given mean, each spike's value counts on its own, as in BluePyOpt. Against the data,
   * whose spikes differ among themselves too, only their mean does.
   */
  void addNamed(Response run, NormalEquations sums) {
    List<Wanted> counted = named.stream().filter(each -> !Double.isNaN(each.mean)).toList();
    sums.pool(counted.size(), group -> (int) (group % counted.size()));
    Response likeData = protocol.likeData(run);
    for (int group = 0; group < counted.size(); group++) {
      Wanted each = counted.get(group);
      Measurement found = measure(each, run, likeData);
      List<Dual> scores =
          each.isOfData
              ? List.of(found.residualOfMean(each.mean, each.sd))
              : found.residuals(each.mean, each.sd);
      sums.scores += score(each, found).score();
      for (Dual z : scores) {
        sums.add(Residual.of(group, each.weight / scores.size(), z));
      }
      // Where a missing feature's own z lies, the loss is too flat to lead back.
      if (!found.isPresent()) {
        sums.add(
            Residual.of(
                counted.size() + group,
                each.weight * SHORTFALL_WEIGHT,
                found.shortfall().mul(SHORTFALL_SCALE)));
      }
    }
  }

  List<ZScore> scores(Response run) {
    Response likeData = protocol.likeData(run);
    return Stream.concat(squared.stream(), named.stream())
        .map(each -> score(each, measure(each, run, likeData)))
        .toList();
  }

  /** Whether spikes before the stimulus count in a run's features. */
  boolean countsEarlySpikes(Response run) {
    return named.stream().anyMatch(each -> FeatureLibrary.isOfSpikes(each.feature))
        && run.earlySpikes() > 0;
  }

  private static Measurement measure(Wanted wanted, Response run, Response likeData) {
    return wanted.isOfData
        ? wanted.feature.measure(likeData)
        : wanted.feature.measure(run, wanted.mean, wanted.sd);
  }

  private static ZScore score(Wanted wanted, Measurement found) {
    FeatureDefinition feature = wanted.feature;

    double score =
        Double.isNaN(wanted.mean) || (wanted.isOfData && found.isPresent())
            ? Math.abs(found.value() - wanted.mean) / wanted.sd
            : found.score(wanted.mean, wanted.sd);
    return new ZScore(
        feature.name(),
        feature.unit(),
        wanted.mean,
        wanted.sd,
        found.value(),
        score,
        wanted.weight);
  }
}
