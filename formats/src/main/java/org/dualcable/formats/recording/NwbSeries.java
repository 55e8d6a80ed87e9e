package org.dualcable.formats.recording;

import io.jhdf.api.Attribute;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Link;
import io.jhdf.api.Node;
import java.lang.reflect.Array;
import java.util.Arrays;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.dualcable.formats.internal.Decimals;
import org.jspecify.annotations.Nullable;

/** A time series of voltage or current in an NWB file. */
record NwbSeries(Group group, Dataset data, SignalUnit unit) {
  private static final Pattern DIGITS = Pattern.compile("\\d+");

  /** The series that a node holds, or null if it holds something else. */
  static @Nullable NwbSeries of(Node node) {
    if (target(node) instanceof Group group
        && child(group, "data") instanceof Dataset data
        && data.getDimensions().length == 1) {
      SignalUnit unit = SignalUnit.parse(text(data, "unit"));
      return unit == null || unit.kind() == SignalUnit.Kind.TIME
          ? null
          : new NwbSeries(group, data, unit);
    }
    return null;
  }

  String name() {
    return group.getName();
  }

  /** The name with its numbers padded, so that sweep 10 sorts after sweep 9. */
  String sortKey() {
    return DIGITS
        .matcher(name())
        .replaceAll(n -> "0".repeat(Math.max(0, 20 - n.group().length())) + n.group());
  }

  List<String> numbersInName() {
    return DIGITS.matcher(name()).results().map(MatchResult::group).toList();
  }

  String attribute(String name) {
    return text(group, name);
  }

  String electrode() {
    String path =
        group.getChildren().get("electrode") instanceof Link link ? link.getTargetPath() : "";
    return path.substring(path.lastIndexOf('/') + 1);
  }

  /** The amplifier's holding current in nA, which the stimulus series does not include. */
  double biasCurrent() {
    double amperes =
        child(group, "bias_current") instanceof Dataset bias ? number(bias.getData()) : 0;
    return Double.isFinite(amperes) ? amperes * 1e9 : 0;
  }

  /** The samples, with times counted from the first. */
  Trace trace(RecordingBuilder builder) {
    double conversion = number(data, "conversion", 1);
    double offset = number(data, "offset", 0);
    if (conversion == 0 || !Double.isFinite(conversion + offset)) {
      throw builder.error("the series " + name() + " has no usable conversion factor");
    }
    double gain = unit.convert(conversion);
    double shift = unit.convert(offset);
    double[] values = Arrays.stream(numbers(data)).map(value -> value * gain + shift).toArray();
    return new Trace(times(values.length, builder), values, unit);
  }

  /** The time of the first sample on the session's clock, in ms. */
  double start() {
    if (child(group, "starting_time") instanceof Dataset start) {
      return 1000 * number(start.getData());
    }
    return child(group, "timestamps") instanceof Dataset stamps
            && stamps.getSize() == data.getSize()
        ? 1000 * Arrays.stream(numbers(stamps)).findFirst().orElse(0)
        : 0;
  }

  private double[] times(int samples, RecordingBuilder builder) {
    if (child(group, "timestamps") instanceof Dataset stamps && stamps.getSize() == samples) {
      double[] seconds = numbers(stamps);
      return Arrays.stream(seconds).map(time -> 1000 * (time - seconds[0])).toArray();
    }
    double rate =
        child(group, "starting_time") instanceof Dataset start ? number(start, "rate", 0) : 0;
    if (!(rate > 0 && Double.isFinite(rate))) {
      throw builder.error(
          "the series " + name() + " has neither a rate nor a time for each sample");
    }
    return Trace.evenTimes(samples, rate / 1000);
  }

  /** The node at a path of names below a group, or null. */
  static @Nullable Node child(Group group, String... names) {
    Node node = group;
    for (String name : names) {
      node = node instanceof Group parent ? target(parent.getChildren().get(name)) : null;
    }
    return node;
  }

  private static @Nullable Node target(@Nullable Node node) {
    return node instanceof Link link ? link.getTarget() : node;
  }

  private static double[] numbers(Dataset dataset) {
    if (dataset.isEmpty() || dataset.getSize() == 0) {
      return new double[0];
    }
    Object array = dataset.getDataFlat();
    double[] values = new double[Array.getLength(array)];
    Arrays.setAll(values, i -> ((Number) Array.get(array, i)).doubleValue());
    return values;
  }

  private static double number(Node node, String attribute, double absent) {
    String text = text(node, attribute);
    return text.isEmpty() ? absent : Decimals.parse(text);
  }

  /** Going through text turns a single-precision 0.001 into the double 0.001. */
  private static double number(@Nullable Object value) {
    return Decimals.parse(text(value));
  }

  static String text(Node node, String name) {
    Attribute attribute = node.getAttribute(name);
    return attribute == null ? "" : text(attribute.getData());
  }

  private static String text(@Nullable Object value) {
    boolean wrapped = value != null && value.getClass().isArray() && Array.getLength(value) == 1;
    return value == null ? "" : String.valueOf(wrapped ? Array.get(value, 0) : value);
  }
}
