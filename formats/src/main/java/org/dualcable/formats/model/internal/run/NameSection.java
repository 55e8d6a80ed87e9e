package org.dualcable.formats.model.internal.run;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.dualcable.formats.internal.Decimals;
import org.dualcable.formats.model.internal.expression.Dimensioned;
import org.dualcable.formats.model.internal.expression.Expression;
import org.dualcable.formats.model.internal.expression.Scope;
import org.dualcable.formats.model.internal.reader.ModelReader;
import org.dualcable.formats.model.internal.toml.Limits;
import org.dualcable.formats.model.internal.toml.ModelTable;
import org.dualcable.formats.model.internal.toml.Spelling;
import org.dualcable.formats.model.internal.toml.Value;
import org.dualcable.solver.Quantity;
import org.dualcable.tuning.fit.Bounds;
import org.dualcable.tuning.fit.Prior;
import org.dualcable.tuning.fit.Scale;

/** Reads {@code [parameters]} and {@code [constants]}, with the values given in their place. */
public final class NameSection {
  private static final List<String> KEYS = List.of("value", "min", "max", "scale", "prior");

  private NameSection() {}

  public static void read(ModelReader reader) {
    reader.root.table("parameters").values().forEach(value -> parameter(reader, value));
    for (Value value : reader.root.table("constants").values()) {
      declare(reader, value, value, false);
      reader.builder.constant(value.key(), replaced(reader, value));
    }
    List<String> known = new ArrayList<>(reader.scope.names.all());
    RunSection.KEYS.forEach(key -> known.add("run." + key));
    for (String name : reader.options.values().keySet()) {
      if (!known.contains(name) && !RunSection.KEYS.contains(name)) {
        throw given(reader, name, name).error(Spelling.unknown("name", name, known));
      }
    }
  }

  public static void warnOfUnused(ModelReader reader) {
    for (Value value : reader.root.table("parameters").values()) {
      if (!reader.scope.names.isUsed(value.key())) {
        reader.warn(value, "nothing uses the parameter " + value.key());
      }
    }
  }

  /** The options' value for a name, as if the file had it under a key. */
  public static Value given(ModelReader reader, String name, String key) {
    String text = Objects.requireNonNull(reader.options.values().get(name));
    return new Value(reader.root.self().file(), 0, key, text);
  }

  private static void parameter(ModelReader reader, Value entry) {
    String name = entry.key();
    Scope scope = reader.scope;
    double min = Double.NEGATIVE_INFINITY;
    double max = Double.POSITIVE_INFINITY;
    if (entry.raw() instanceof ModelTable table) {
      double value = declare(reader, entry, example(table.allow(KEYS)), true);
      Bounds given = bounds(scope, entry, table);
      min = given.min();
      max = given.max();
      Scale scale = table.find("scale").map(key -> key.choice(Scale.class)).orElse(null);
      if (scale == Scale.LOG && (Double.isFinite(min) ? min <= 0 : value <= 0)) {
        throw table.get("scale").invalid("on a log scale, the value and min must be above 0");
      }
      if (scale != null) {
        reader.scales.put(name, scale);
      }
      if (!hasStart(table)) {
        if (!Double.isFinite(max - min)) {
          throw entry.invalid("without a value, min and max must be finite");
        }
        double middle = scale == Scale.LINEAR ? min / 2 + max / 2 : middle(min, max);
        scope.names.declare(
            name, scope.literalFor(name, example(table)).with(Quantity.of(middle)), true);
      } else if (value < min || value > max) {
        throw entry.invalid("the value " + value + " lies outside min and max");
      }
      readPrior(reader, name, table);
    } else {
      declare(reader, entry, entry, true);
    }
    double value = replaced(reader, entry);
    if (value < min || value > max) {
      reader.warn(entry, name + " is set to " + value + ", outside its min and max");
    }
    reader.builder.parameter(name, value);
    reader.bounds.put(name, new Bounds(min, max));
  }

  static Bounds bounds(Scope scope, Value entry, ModelTable table) {
    double low = Double.NEGATIVE_INFINITY;
    double high = Double.POSITIVE_INFINITY;
    double min = bound(scope, entry.key(), table.get("min", low), low);
    double max = bound(scope, entry.key(), table.get("max", high), high);
    if (min >= max) {
      throw entry.invalid("min must be less than max");
    }
    return new Bounds(min, max);
  }

  static void readPrior(ModelReader reader, String name, ModelTable table) {
    if (table.has("prior")) {
      Scope scope = reader.scope;
      ModelTable prior = table.table("prior").allow("mean", "sd");
      double mean = scope.evaluate(scope.literalFor(name, prior.get("mean")).value());
      double sd = scope.evaluate(scope.literalFor(name, prior.get("sd")).value());
      reader.priors.put(name, prior.get("sd").attempt(() -> new Prior(mean, sd)));
    }
  }

  /** The entry of a bounded parameter whose unit it has: its value, its prior's mean or a bound. */
  public static Value example(ModelTable bounded) {
    if (bounded.has("value")) {
      return bounded.get("value");
    }
    if (bounded.has("prior")) {
      return bounded.table("prior").allow("mean", "sd").get("mean");
    }
    if (!bounded.has("min") || !bounded.has("max")) {
      throw bounded.self().invalid("it needs a value, or else both min and max");
    }
    return bounded.get(bounded.get("max").raw() instanceof String ? "max" : "min");
  }

  private static boolean hasStart(ModelTable parameter) {
    return parameter.has("value") || parameter.has("prior");
  }

  /** The parameters that have bounds alone. */
  public static List<Value> unstarted(ModelReader reader) {
    return reader.root.table("parameters").values().stream()
        .filter(entry -> entry.raw() instanceof ModelTable table && !hasStart(table))
        .filter(entry -> !reader.options.values().containsKey(entry.key()))
        .toList();
  }

  /** What stands in for a value: halfway by decades, or a tenth of a range from 0, or halfway. */
  private static double middle(double min, double max) {
    return min > 0 ? Math.sqrt(min) * Math.sqrt(max) : min == 0 ? max / 10 : min / 2 + max / 2;
  }

  private static double bound(Scope scope, String name, Value value, double none) {
    return value.raw().equals(none) ? none : scope.evaluate(scope.literalFor(name, value).value());
  }

  /** An entry's name, if it is free and fit for expressions. */
  static String newName(ModelReader reader, Value entry) {
    String name = entry.checkedName(entry.key());
    reader.count(Limits.NAMES, 1, entry);
    if (!Expression.NAME.matcher(name).matches()) {
      throw entry.error(
          Decimals.quote(name) + " cannot be used in expressions; use letters, digits and _");
    }
    if (name.equals(Quantity.DISTANCE)
        || name.startsWith("run.")
        || reader.scope.isDeclared(name)) {
      throw entry.error("the name '" + name + "' is already taken");
    }
    return name;
  }

  private static double declare(ModelReader reader, Value entry, Value value, boolean isParameter) {
    String name = newName(reader, entry);
    Dimensioned term = reader.scope.literal(value);
    reader.scope.names.declare(name, term, isParameter);
    return reader.scope.evaluate(term.value());
  }

  /** The name's value, after the options have had their say. */
  private static double replaced(ModelReader reader, Value entry) {
    String name = entry.key();
    Scope scope = reader.scope;
    if (reader.options.values().containsKey(name)) {
      scope.names.declare(
          name, scope.literalFor(name, given(reader, name, name)), scope.names.isParameter(name));
    }
    return scope.evaluate(Quantity.named(name));
  }
}
