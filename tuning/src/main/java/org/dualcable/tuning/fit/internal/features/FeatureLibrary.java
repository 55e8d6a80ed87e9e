package org.dualcable.tuning.fit.internal.features;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.dualcable.solver.ModelException;

/** Every feature that is a number or a list of numbers, by its name. */
public final class FeatureLibrary {
  private static final Map<String, FeatureDefinition> BY_NAME = new LinkedHashMap<>();

  static {
    Stream.of(
            FiringFeatures.all(),
            PatternFeatures.all(),
            BurstFeatures.all(),
            StrictBursts.all(),
            ShapeFeatures.all().stream().map(FeatureDefinition::ofShape).toList(),
            AfterpotentialFeatures.all(),
            SubthresholdFeatures.all(),
            PlainFeatures.all())
        .flatMap(List::stream)
        .forEach(feature -> BY_NAME.put(feature.name(), feature));
  }

  private FeatureLibrary() {}

  /** All of them. */
  public static List<FeatureDefinition> all() {
    return List.copyOf(BY_NAME.values());
  }

  /** Whether every spike of a trace plays a part in a feature, and not only the stimulus's. */
  public static boolean isOfSpikes(FeatureDefinition feature) {
    return !feature.name().endsWith("_stimint")
        && SubthresholdFeatures.all().stream()
            .noneMatch(each -> each.name().equals(feature.name()));
  }

  /** Their names. */
  public static List<String> names() {
    return List.copyOf(BY_NAME.keySet());
  }

  /** The feature of a name, if there is one. */
  public static Optional<FeatureDefinition> find(String name) {
    return Optional.ofNullable(BY_NAME.get(name));
  }

  /**
   * The feature of a name.
   *
   * @throws ModelException if there is none
   */
  public static FeatureDefinition named(String name) {
    return find(name)
        .orElseThrow(
            () -> new ModelException("no feature is called '" + name + "'; there are " + names()));
  }
}
