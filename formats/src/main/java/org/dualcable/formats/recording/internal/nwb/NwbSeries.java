package org.dualcable.formats.recording.internal.nwb;

import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Link;
import io.jhdf.api.Node;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.dualcable.formats.internal.Decimals;
import org.dualcable.formats.recording.internal.RecordingBuilder;
import org.dualcable.formats.recording.internal.SignalUnit;
import org.jspecify.annotations.Nullable;

/** A time series of voltage or current in an NWB file. */
record NwbSeries(Hdf5Tree tree, Group group, Dataset data, SignalUnit baseUnit) {
  private static final Pattern DIGITS = Pattern.compile("\\d+");

  /** The units that the schema fixes. */
  private static final Map<String, String> UNITS =
      Map.of(
          "CurrentClampSeries", "volts",
          "IZeroClampSeries", "volts",
          "VoltageClampStimulusSeries", "volts",
          "VoltageClampSeries", "amperes",
          "CurrentClampStimulusSeries", "amperes");

  /** The series that a group holds, or null if it holds something else. */
  static @Nullable NwbSeries of(Hdf5Tree tree, Group group, RecordingBuilder builder) {
    String type = Hdf5Tree.attribute(group, "neurodata_type");
    String fixed = UNITS.getOrDefault(type, "");
    String obstacle = "has no data in this file";
    if (tree.child(group, "data") instanceof Dataset data) {
      long[] shape = data.getDimensionsAsLong();
      String stated = Hdf5Tree.attribute(data, "unit");
      SignalUnit unit = SignalUnit.parse(stated.isEmpty() ? fixed : stated);
      if (shape.length == 0 || shape[0] != data.getSize()) {
        obstacle = "is not one column of samples";
      } else if (unit == null || !unit.isElectrical()) {
        obstacle = "is in " + Decimals.quote(stated) + ", which is no voltage or current";
      } else {
        if (!fixed.isEmpty() && !SignalUnit.is(SignalUnit.parse(fixed), unit.kind())) {
          builder.warnOnce(
              type,
              "a "
                  + type
                  + " should be in "
                  + fixed
                  + ", but "
                  + group.getName()
                  + " is in "
                  + stated
                  + ", and is read so");
        }
        return new NwbSeries(tree, group, data, unit);
      }
    }
    if (!fixed.isEmpty()) {
      builder.leaveOut(group.getName(), "the series " + group.getName() + " " + obstacle);
    }
    return null;
  }

  String name() {
    return group.getName();
  }

  long address() {
    return group.getAddress();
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
    return Hdf5Tree.attribute(group, name);
  }

  String type() {
    return attribute("neurodata_type");
  }

  /** The electrode's name, or nothing. */
  String electrode() {
    Node node = group.getChildren().get("electrode");
    if (node instanceof Link link) {
      return link.getTargetPath().substring(link.getTargetPath().lastIndexOf('/') + 1);
    }
    // A hard link has the electrode's address, but not its name.
    return node == null
        ? ""
        : tree.groups(tree.root, "general", "intracellular_ephys").stream()
            .filter(each -> each.getAddress() == node.getAddress())
            .map(Group::getName)
            .findFirst()
            .orElse("");
  }

  boolean isTemplate() {
    return group.getPath().startsWith("/stimulus/templates/");
  }

  /** The amplifier's holding current in nA, which the stimulus series does not include. */
  double biasCurrent() {
    double amperes = tree.number(group, "bias_current");
    return Double.isFinite(amperes) ? amperes * 1e9 : 0;
  }

  /** The unit as a user would name it: volts with a conversion of 0.001 are mV. */
  SignalUnit unit() {
    return baseUnit.times(Hdf5Tree.numberAttribute(data, "conversion", 1));
  }

  /** Turns a stored number into mV or nA: data * conversion + offset, if this is the true unit. */
  DoubleUnaryOperator conversion(SignalUnit trueUnit, RecordingBuilder builder) {
    double conversion = Hdf5Tree.numberAttribute(data, "conversion", 1);
    double offset = Hdf5Tree.numberAttribute(data, "offset", 0);
    if (conversion == 0 || !Double.isFinite(conversion + offset)) {
      throw builder.error("the series " + name() + " has no usable conversion factor");
    }
    double correction = trueUnit.factor() / unit().factor();
    double gain = baseUnit.convert(conversion) * correction;
    double shift = baseUnit.convert(offset) * correction;
    return value -> value * gain + shift;
  }

  /** The time of each sample in s, if the series has those. */
  @Nullable Dataset timestamps() {
    return tree.child(group, "timestamps") instanceof Dataset stamps
            && stamps.getSize() == data.getSize()
            && !stamps.isScalar()
        ? stamps
        : null;
  }

  /** In Hz, for a series without timestamps. */
  double rate(RecordingBuilder builder) {
    Node start = tree.child(group, "starting_time");
    double rate = start == null ? 0 : Hdf5Tree.numberAttribute(start, "rate", 0);
    if (!(rate > 0 && Double.isFinite(rate))) {
      throw builder.error(
          "the series " + name() + " has neither a rate nor a time for each sample");
    }
    return rate;
  }
}
