package org.dualcable.tuning.fit.internal.uncertainty;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.dualcable.tuning.fit.Comparison;
import org.dualcable.tuning.fit.FitSweep;

/**
 * Tells a model's error from noise. Intervals describe noise alone, so where the model visibly
 * misfits they are no measure of how near the values are to the cell's.
 */
public final class Misfit {
  /** A feature this many deviations from its mean is missed. */
  public static final double MISSED = 3;

  /** So is a curve whose points are this many off, as their root mean square. */
  private static final double CURVE_MISSED = 2;

  /** Sizes of the residuals beyond white noise, as fractions of the data's spread. */
  private static final double SLIGHT = 0.002;

  private static final double VISIBLE = 0.02;

  private static final double GROSS = 0.25;

  /** Of Gaussian noise, the largest hundredth of the samples hold 8% of the sum of squares. */
  private static final double CONCENTRATED = 0.5;

  /** How the model visibly differs from the targets, a sentence each. */
  public final List<String> visible = new ArrayList<>();

  /** The same for what is too small to see, but large enough to outweigh the noise. */
  public final List<String> slight = new ArrayList<>();

  public Misfit(List<Comparison> targets) {
    features(targets).ifPresent(visible::add);
    spikes(targets).ifPresent(visible::add);
    for (Comparison target : targets) {
      if (Comparison.rms(List.of(target)) > CURVE_MISSED && target.target().curve().isPresent()) {
        visible.add(
            text(
                "The curve %s is %.1f deviations off.",
                target.sweep().name(), Comparison.rms(List.of(target))));
      }
    }
    // Features are fitted where nobody expects the samples to match.
    byProbe(targets.stream().filter(each -> each.target().namedFeatures().isEmpty()).toList())
        .forEach(this::addTraces);
  }

  /** Whether the residuals of some probe are a large part of what there was to explain. */
  public static boolean isGross(List<Comparison> targets) {
    return byProbe(targets).values().stream()
        .anyMatch(group -> new ProbeErrors(group).size > GROSS);
  }

  /** A sweep in a sentence. */
  public static String label(FitSweep sweep) {
    return sweep.name().startsWith("sweep") ? sweep.name() : "sweep " + sweep.name();
  }

  private static Map<String, List<Comparison>> byProbe(List<Comparison> targets) {
    return targets.stream()
        .filter(each -> each.hasData() && each.target().curve().isEmpty())
        .collect(
            Collectors.groupingBy(
                each -> each.target().probe(), LinkedHashMap::new, Collectors.toList()));
  }

  private static Optional<String> features(List<Comparison> targets) {
    record Missed(String sweep, Comparison.FeatureScore feature) {}
    List<Missed> missed = new ArrayList<>();
    int count = 0;
    for (Comparison target : targets) {
      for (Comparison.FeatureScore feature : target.scores()) {
        count += Double.isNaN(feature.mean()) ? 0 : 1;
        if (!Double.isNaN(feature.mean()) && feature.score() > MISSED) {
          missed.add(new Missed(label(target.sweep()), feature));
        }
      }
    }
    int all = count;
    return missed.stream()
        .max(Comparator.comparingDouble(each -> each.feature().score()))
        .map(
            worst ->
                text(
                    "The model misses %d of %d features by over %.0f deviations, worst of all %s in"
                        + " %s%s.",
                    missed.size(),
                    all,
                    MISSED,
                    worst.feature().name(),
                    worst.sweep(),
                    Double.isNaN(worst.feature().model())
                        ? ", which it lacks"
                        : text(", by %.1f", worst.feature().score())));
  }

  private static Optional<String> spikes(List<Comparison> targets) {
    return targets.stream()
        .filter(each -> each.hasData() && spikeError(each) > 0)
        .max(Comparator.comparingInt(Misfit::spikeError))
        .map(
            worst ->
                text(
                    "In %s the model's spike count is %d, and the data's %d.",
                    label(worst.sweep()), worst.modelSpikes().length, worst.dataSpikes().length));
  }

  private static int spikeError(Comparison target) {
    return Math.abs(target.modelSpikes().length - target.dataSpikes().length);
  }

  private void addTraces(String probe, List<Comparison> group) {
    ProbeErrors errors = new ProbeErrors(group);
    String subject = "The residuals of " + probe;
    if (errors.size > GROSS) {
      visible.add(text("%s are %.0f%% of the data's spread.", subject, 100 * errors.size));
    } else if (errors.size > VISIBLE && errors.concentration() > CONCENTRATED) {
      visible.add(subject + " are far larger at a few moments than elsewhere, unlike noise.");
    } else if (errors.size > SLIGHT && errors.followResponse()) {
      if (errors.size > VISIBLE) {
        visible.add(subject + " follow the response, unlike noise.");
      } else {
        slight.add(
            subject
                + " are small, but follow the response. The model or its time step is not exact,"
                + " so the intervals are too narrow.");
      }
    }
  }

  private static String text(String format, Object... values) {
    return String.format(Locale.ROOT, format, values);
  }
}
