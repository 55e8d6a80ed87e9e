package org.dualcable.formats.model.internal.run;

import java.math.BigDecimal;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.dualcable.formats.internal.NumberText;
import org.dualcable.formats.model.internal.expression.Dimensioned;
import org.dualcable.formats.model.internal.expression.Scope;
import org.dualcable.formats.model.internal.reader.ModelReader;
import org.dualcable.formats.model.internal.toml.ModelTable;
import org.dualcable.formats.model.internal.toml.Value;

/**
 * The unit that a file gives a number, such as mS/cm2 or /s.
 *
 * @param decades the power of ten that turns a number in it into one in the model's unit
 */
public record WrittenUnit(String symbol, int decades) {
  private static final Pattern WITH_UNIT =
      Pattern.compile("\\s*[-+]?[\\d.]+(?:[eE][-+]?\\d+)?\\s*((?:/\\s*)?[^-+*/\\s\\d.].*)");

  /** Of one number; empty for a bare number or a calculation. */
  public static Optional<WrittenUnit> of(Value value, Scope scope) {
    Matcher match = WITH_UNIT.matcher(value.raw().toString());
    if (!(value.raw() instanceof String) || !match.matches() || isBare(value)) {
      return Optional.empty();
    }
    String symbol = match.group(1).strip();
    Dimensioned one =
        scope.literal(new Value(value.file(), value.line(), value.key(), "1 " + symbol));
    double factor = scope.evaluate(one.value());
    int decades = (int) Math.round(Math.log10(factor));
    boolean isUnit = one.basis().isStated() && Math.abs(factor / Math.pow(10, decades) - 1) < 1e-12;
    return isUnit ? Optional.of(new WrittenUnit(symbol, decades)) : Optional.empty();
  }

  /** Of a parameter or constant: that of its value, or else of a bound. */
  public static Optional<WrittenUnit> of(String name, ModelReader reader) {
    return Stream.of("parameters", "constants")
        .map(section -> reader.root.table(section).get(name, 0))
        .flatMap(
            entry ->
                entry.raw() instanceof ModelTable table
                    ? Stream.of("value", "max", "min").map(key -> table.get(key, 0))
                    : Stream.of(entry))
        .flatMap(value -> of(value, reader.scope).stream())
        .findFirst();
  }

  /** A bare number among the options is in the model's unit, which may not be the file's. */
  public static void warnOfBareOptions(ModelReader reader) {
    for (String name : reader.options.values().keySet()) {
      of(name, reader).ifPresent(unit -> unit.warnIfBare(name, reader));
    }
  }

  private void warnIfBare(String name, ModelReader reader) {
    Value entry =
        reader
            .root
            .table(reader.scope.names.isParameter(name) ? "parameters" : "constants")
            .get(name);
    Value given = NameSection.given(reader, name, name);
    String number = given.raw().toString().strip();
    if (decades != 0 && isBare(given) && Double.parseDouble(number) != 0) {
      String meant = NumberText.brief(fromModel(Double.parseDouble(number)).doubleValue());
      reader.warn(
          entry,
          "%s is set to a bare %s, which is in %s and so means %s %s; if you mean %s %s, give that unit"
              .formatted(
                  name,
                  number,
                  reader.scope.names.unitOf(name).orElse("NEURON's units"),
                  meant,
                  symbol,
                  number,
                  symbol));
    }
  }

  private static boolean isBare(Value value) {
    return value.raw().toString().matches("\\s*[-+]?[\\d.]+([eE][-+]?\\d+)?\\s*");
  }

  /** A value of the model, in this unit. Shifting decimals loses no bits. */
  public BigDecimal fromModel(double value) {
    return BigDecimal.valueOf(value).scaleByPowerOfTen(-decades);
  }
}
