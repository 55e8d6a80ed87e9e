package org.dualcable.formats.model.internal.builtin;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.dualcable.formats.InputException;
import org.dualcable.formats.recording.RecordingOptions;
import org.dualcable.formats.recording.Sweep;
import org.jspecify.annotations.Nullable;
import org.tomlj.Toml;

/**
 * The model file for {@code fit RECORDING}: a small cell, with its start read off the recording.
 */
public final class CellTemplate {
  private static final Pattern BOUNDED =
      Pattern.compile("\\$\\{(\\w+)}(?=, min = (\\S+), max = (\\S+) |)");

  /** The soma's part of the membrane. */
  private static final double SOMA = 0.4;

  /** The dendrite's length² over its diameter, µm. It then follows the soma within about 1 ms. */
  private static final double DENDRITE_SHAPE = 3e4;

  private CellTemplate() {}

  /**
   * The text for some files or folders, with paths that hold from the folder that has the first.
   */
  public static String text(List<Path> given, RecordingOptions reading, Consumer<String> warnings) {
    Path file = given.get(0);
    Path folder = folder(file);
    String[] parts = template().split("\\[\\[recording]]\n\\$\\{recording}", 2);
    List<Sweep> all = new ArrayList<>();
    List<String> tables = new ArrayList<>();
    for (RecordingSet.Member member : RecordingSet.of(given, reading, warnings)) {
      // The sweeps are counted on through the files.
      String rest = all.size() % 2 == 0 ? parts[1] : parts[1].replace("\"odd\"", "\"even\"");
      tables.add("[[recording]]\n" + String.join("\n", keys(member, folder)) + rest);
      all.addAll(member.recording().sweeps());
    }
    List<Sweep> even =
        IntStream.range(0, all.size())
            .filter(i -> i % 2 == 0)
            .mapToObj(all::get)
            .filter(sweep -> !sweep.isVoltageClamp() && !sweep.isBlank())
            .toList();
    if (even.isEmpty()) {
      throw new InputException(
          file,
          "the built-in cell is fitted to the even sweeps, and none of them is a voltage under"
              + " current clamp; --channel chooses other data, and a model file can fit anything else");
    }
    if (even.stream().anyMatch(sweep -> sweep.stimulus().isEmpty())) {
      throw new InputException(
          file,
          "it stores no stimulus; give its file with --stimulus-file, or write a model file that has one");
    }
    Map<String, Double> start = start(CellEstimate.of(even));

    return BOUNDED
            .matcher(parts[0])
            .replaceAll(
                match ->
                    number(
                        Objects.requireNonNull(start.get(match.group(1))),
                        match.group(2),
                        match.group(3)))
        + String.join("\n", tables);
  }

  public static Path folder(Path first) {
    return first.toAbsolutePath().normalize().resolveSibling("");
  }

  /** A file and how it is read, as lines of a {@code [[recording]]} in a folder. */
  private static List<String> keys(RecordingSet.Member member, Path folder) {
    List<String> lines = new ArrayList<>(List.of("file = " + toml(member.file(), folder)));
    member.options().keys().forEach((key, value) -> lines.add(key + " = " + toml(value, folder)));
    return lines;
  }

  private static String toml(Object value, Path folder) {
    Object given =
        value instanceof Path path
            ? folder.relativize(path.toAbsolutePath().normalize()).toString()
            : value;
    return given instanceof String text
        ? '"' + Toml.tomlEscape(text).toString() + '"'
        : given.toString();
  }

  /** Rules of thumb that give a cell of about the right size, threshold and spike. */
  private static Map<String, Double> start(CellEstimate cell) {
    Map<String, Double> values = new HashMap<>();
    // C = τ / R in nF, and 1 µm² has 1e-5 nF.
    double area = 1e5 * cell.timeConstant() / cell.resistance();
    double length = Math.cbrt(DENDRITE_SHAPE * (1 - SOMA) * area / Math.PI);
    values.put("soma_diameter", Math.sqrt(SOMA * area / Math.PI));
    values.put("dend_length", length);
    values.put("dend_diameter", length * length / DENDRITE_SHAPE);

    values.put("r_electrode", Math.max(cell.electrode(), cell.resistance() / 200));

    double leak = 1e-3 / cell.timeConstant();
    values.put("g_leak", 0.85 * leak);
    values.put("e_leak", cell.baseline() - cell.holding() * cell.resistance());
    values.put("v_init", cell.baseline());
    values.put("e_k", Math.min(cell.trough() - 25, cell.baseline() - 10));
    values.put("g_h", leak);
    values.put("g_sahp", 4 * leak);
    for (String name : List.of("g_kir", "g_nap", "g_km", "g_kd")) {
      values.put(name, 0.5 * leak);
    }

    // Weak sodium and strong, slow potassium, since a start that is stuck on a plateau is hard to
    // leave.
    double width = cell.halfWidth();
    values.put("g_na", 0.003 + 4e-5 * cell.upstroke());
    values.put("e_na", cell.peak() + 40);
    values.put("v_na", cell.threshold() + 10);
    values.put("threshold_rise", 10 + 2.5 * cell.thresholdRange());
    values.put("tau_rise", 8 * width);
    values.put("tau_fall", 40 * width);
    values.put("tau_na", 6 / cell.upstroke());
    values.put("tau_na_fast", width);
    values.put("recovery_na_fast", 12 * width);
    values.put("tau_na_slow", 100 * width);
    values.put("g_kdr", 0.08 / width);
    values.put("tau_kdr_open", 3 * width);
    values.put("tau_kdr_close", 1.5 * width);
    values.put("tau_kdr_inactivation", 6 * width);
    values.put("g_mahp", 8 * leak);
    values.put("tau_mahp", cell.interval() / 3);
    values.put("tau_mahp_open", 4 * width);
    values.put("tau_sahp_open", 20 * width);
    return values;
  }

  private static String number(double value, @Nullable String min, @Nullable String max) {
    double rounded = new BigDecimal(value).round(new MathContext(3)).doubleValue();
    return Double.toString(
        min == null || max == null
            ? rounded
            : Math.max(Double.parseDouble(min), Math.min(Double.parseDouble(max), rounded)));
  }

  private static String template() {
    try (InputStream in =
        Objects.requireNonNull(CellTemplate.class.getResourceAsStream("built-in-cell.toml"))) {
      return new String(in.readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
