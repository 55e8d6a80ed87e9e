package org.dualcable.formats.model;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.dualcable.formats.internal.Numbers;
import org.dualcable.solver.Quantity;

/** Writes a model file again, with fitted values and with paths that hold from another folder. */
final class FittedText {
  private static final Pattern WITH_UNIT =
      Pattern.compile("\\s*[-+]?[\\d.]+(?:[eE][-+]?\\d+)?\\s*([^-+*/\\s].*)");
  private static final Set<String> PATH_KEYS = Set.of("file", "morphology");
  private static final Set<String> NAME_KEYS = Set.of("name", "column", "channel", "probe");

  private final ModelReader reader;
  private final Path folder;

  FittedText(ModelReader reader, Path folder) {
    this.reader = reader;
    this.folder = folder.toAbsolutePath().normalize();
  }

  String of(Map<String, Double> fitted) {
    List<Value> entries = List.copyOf(withGivenValues(withFitted(reader.root, fitted)).values());
    StringBuilder text = new StringBuilder("# A model with fitted parameters.\n");
    entries.stream().filter(entry -> !isSection(entry)).forEach(entry -> line(text, entry));
    for (Value entry : entries.stream().filter(FittedText::isSection).toList()) {
      for (Value section : entry.list()) {
        String header = "[" + key(entry.key()) + "]";
        text.append('\n').append(entry.raw() instanceof List ? "[" + header + "]" : header);
        text.append('\n');
        section.table().values().forEach(value -> line(text, value));
      }
    }
    return text.toString();
  }

  private Table withFitted(Table root, Map<String, Double> fitted) {
    Table parameters = root.table("parameters");
    for (Map.Entry<String, Double> each : fitted.entrySet()) {
      Value entry = parameters.get(each.getKey());
      Object raw =
          entry.raw() instanceof Table bounded
              ? bounded.with(
                  with(bounded.get("value"), like(bounded.get("value"), each.getValue())))
              : like(entry, each.getValue());
      parameters = parameters.with(with(entry, raw));
    }
    return root.with(with(root.get("parameters"), parameters));
  }

  /** A number in the unit that the file gave the value. Shifting decimals loses no bits. */
  private Object like(Value original, double number) {
    Matcher match = WITH_UNIT.matcher(original.raw().toString());
    if (!(original.raw() instanceof String) || !match.matches()) {
      return number;
    }
    Term one = reader.scope.literal(with(original, "1 " + match.group(1)));
    double factor = reader.scope.evaluate(one.value());
    int decades = (int) Math.round(Math.log10(factor));
    if (!one.basis().isStated() || Math.abs(factor / Math.pow(10, decades) - 1) > 1e-12) {
      return number;
    }
    BigDecimal shifted = BigDecimal.valueOf(number).scaleByPowerOfTen(-decades);
    return shifted.toPlainString() + " " + match.group(1);
  }

  private Table withGivenValues(Table root) {
    for (String name : reader.options.values.keySet()) {
      if (!reader.scope.isParameter(name)) {
        boolean isConstant = reader.scope.isDeclared(name);
        Value section = root.get(isConstant ? "constants" : "run");
        Value given = NameSection.given(reader, name, name.substring(name.indexOf('.') + 1));
        if (isConstant && reader.scope.hasUnit(name) && given.string().matches("[-+\\d.eE ]+")) {
          double number = reader.scope.evaluate(Quantity.named(name));
          given = with(given, like(section.table().get(name), number));
        }
        root = root.with(with(section, section.table().with(given)));
      }
    }
    List<Value> recordings = RecordingSection.tables(reader).stream().map(Table::self).toList();
    return recordings.isEmpty() ? root : root.with(with(root.get("recording"), recordings));
  }

  private static Value with(Value place, Object raw) {
    return new Value(place.file(), place.line(), place.key(), raw);
  }

  private static boolean isSection(Value value) {
    return !value.list().isEmpty()
        && value.list().stream().allMatch(each -> each.raw() instanceof Table);
  }

  private void line(StringBuilder text, Value value) {
    text.append(key(value.key())).append(" = ");
    if (value.raw() instanceof List && isSection(value)) {
      text.append("[\n");
      value.list().forEach(each -> text.append("  ").append(inline(each)).append(",\n"));
      text.append("]\n");
    } else {
      text.append(inline(value)).append('\n');
    }
  }

  private String inline(Value value) {
    if (value.raw() instanceof Table table) {
      return table.values().stream()
          .map(each -> key(each.key()) + " = " + inline(each))
          .collect(Collectors.joining(", ", "{ ", " }"));
    }
    if (value.raw() instanceof List) {
      return value.list().stream().map(this::inline).collect(Collectors.joining(", ", "[", "]"));
    }
    if (value.raw() instanceof String text) {
      return quoted(isPath(value) ? moved(value.path()) : text);
    }
    if (value.raw() instanceof Double number && !Double.isFinite(number)) {
      return Numbers.brief(number);
    }
    return value.raw() instanceof Double number
        ? number.toString().replace('E', 'e')
        : value.raw().toString();
  }

  private static boolean isPath(Value value) {
    boolean couldBe =
        PATH_KEYS.contains(value.key())
            || (!NAME_KEYS.contains(value.key())
                && value.string().matches("[^\\x00(]*[./\\\\][^\\x00]*"));
    return couldBe && Files.exists(value.path());
  }

  /** Absolute, so that the fitted file can be moved, unless the file named is beside it. */
  private String moved(Path path) {
    Path real;
    try {
      real = path.toRealPath();
    } catch (IOException e) {
      real = path.toAbsolutePath();
    }
    return (real.startsWith(folder) ? folder.relativize(real) : real).toString().replace('\\', '/');
  }

  private static String key(String key) {
    return key.matches("[A-Za-z0-9_-]+") ? key : quoted(key);
  }

  private static String quoted(String text) {
    String escaped =
        Pattern.compile("[\"\\\\\\x00-\\x1f\\x7f]")
            .matcher(text)
            .replaceAll(found -> "\\\\u%04x".formatted((int) found.group().charAt(0)));
    return '"' + escaped + '"';
  }
}
