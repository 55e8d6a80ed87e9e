package org.dualcable.formats.model.internal.sweeps;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.dualcable.formats.model.internal.expression.Scope;
import org.dualcable.formats.model.internal.toml.ModelTable;
import org.dualcable.formats.model.internal.toml.Spelling;
import org.dualcable.formats.model.internal.toml.Value;
import org.dualcable.mechanisms.Unit;
import org.dualcable.tuning.fit.Feature;
import org.dualcable.tuning.fit.Target;
import org.dualcable.tuning.fit.internal.features.FeatureDefinition;
import org.dualcable.tuning.fit.internal.features.FeatureLibrary;
import org.dualcable.tuning.fit.internal.features.Setting;

/** Reads a target's {@code features}: a list of names, or a table of names and what they need. */
final class TargetFeatures {
  private TargetFeatures() {}

  static Target read(Target target, Value value, Scope scope) {
    if (!(value.raw() instanceof ModelTable table)) {
      for (Value name : value.list()) {
        target = target.withFeature(name(name, name.string()));
      }
      return target;
    }
    for (Value entry : table.values()) {
      Target before = target;
      String name = name(entry, entry.key());
      String symbol = unitOf(name);
      Unit unit = symbol.isEmpty() ? Scope.ANY_UNIT : new Unit(symbol);
      if (entry.raw() instanceof ModelTable wanted) {
        target = readWanted(before, name, entry, wanted, unit, scope);
      } else {
        target = target.withFeature(name, scope.positive(entry, unit));
      }
    }
    return target;
  }

  /** Reads those of eFEL's settings that a target's table has. */
  static Target readSettings(Target target, ModelTable table, Scope scope) {
    for (Setting setting : Setting.values()) {
      if (table.has(setting.key)) {
        Value given = table.get(setting.key);
        if (target.namedFeatures().isEmpty()) {
          throw given.error(setting.key + " is for eFEL's features, and this target has none");
        }
        Unit unit = setting.unit.isEmpty() ? Unit.NONE : new Unit(setting.unit);
        double value = setting.isFlag() ? (given.flag() ? 1 : 0) : scope.number(given, unit);
        Target before = target;
        target = given.attempt(() -> before.withSetting(setting.key, value));
      }
    }
    return target;
  }

  /** A mean with its deviation, or with a weight the data's own value. */
  private static Target readWanted(
      Target target, String name, Value entry, ModelTable wanted, Unit unit, Scope scope) {
    wanted.allow("mean", "sd", "weight");
    Target own;
    if (wanted.has("mean") || !wanted.has("weight")) {
      double mean = scope.number(wanted.get("mean"), unit);
      double sd = scope.positive(wanted.get("sd"), unit);
      own = entry.attempt(() -> target.withFeature(name, mean, sd));
    } else {
      own =
          wanted.has("sd")
              ? target.withFeature(name, scope.positive(wanted.get("sd"), unit))
              : target.withFeature(name);
    }
    if (!wanted.has("weight")) {
      return own;
    }
    double weight = scope.positive(wanted.get("weight"), Unit.NONE);
    return entry.attempt(() -> own.withFeatureWeight(name, weight));
  }

  /** eFEL's names are exact. Those of {@link Feature} may be in any case, and have - for _. */
  private static String name(Value place, String given) {
    List<String> own = new ArrayList<>(List.of(Target.FIRING));
    Arrays.stream(Feature.values()).map(Feature::key).forEach(own::add);
    String plain = given.toLowerCase(Locale.ROOT).replace('-', '_');
    if (own.contains(plain)) {
      return plain;
    }
    if (FeatureLibrary.find(given).isEmpty()) {
      List<String> all =
          Stream.concat(own.stream(), FeatureLibrary.names().stream()).distinct().toList();
      throw place.error(
          Spelling.unknown(place.key().equals("features") ? "features" : "feature", given, all));
    }
    return given;
  }

  private static String unitOf(String name) {
    return Arrays.stream(Feature.values())
        .filter(feature -> feature.key().equals(name))
        .map(Feature::unit)
        .findAny()
        .or(() -> FeatureLibrary.find(name).map(FeatureDefinition::unit))
        .orElse("");
  }
}
