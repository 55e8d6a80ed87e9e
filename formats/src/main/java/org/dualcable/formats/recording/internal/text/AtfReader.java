package org.dualcable.formats.recording.internal.text;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.dualcable.formats.recording.internal.ChannelRoles;
import org.dualcable.formats.recording.internal.Heading;
import org.dualcable.formats.recording.internal.RecordingBuilder;
import org.dualcable.formats.recording.internal.SampledStimuli;
import org.dualcable.formats.recording.internal.SignalUnit;
import org.dualcable.formats.recording.internal.SweepListing;
import org.jspecify.annotations.Nullable;

/** Reads Axon text files: a table with a column for each signal in each sweep. */
public final class AtfReader {
  private AtfReader() {}

  static boolean isAtf(List<String> lines) {
    return !lines.isEmpty() && lines.get(0).matches("\"?ATF\"?[\\h,;]+\"?\\d.*");
  }

  public static SweepListing read(RecordingBuilder builder) {
    List<String> lines = TextLines.of(builder.file);
    if (!isAtf(lines)) {
      throw builder.error(1, "this is not an Axon text file: it does not start with \"ATF 1.0\"");
    }
    return read(builder, lines);
  }

  static SweepListing read(RecordingBuilder builder, List<String> lines) {
    // The second line holds two counts, which would pass for a row of samples.
    NumberTable table = new NumberTable(builder, lines, 2);
    double[] times = table.times(0);
    Map<String, List<Integer>> signals = signals(table, lines);
    List<String> names = List.copyOf(signals.keySet());
    List<List<Integer>> columns = List.copyOf(signals.values());
    List<@Nullable SignalUnit> units = new ArrayList<>();
    columns.forEach(signal -> units.add(table.headings.get(signal.get(0)).unit()));
    int channel = builder.chosenChannel(names);
    if (channel < 0) {
      channel = ChannelRoles.response(units);
      builder.noteChannel(channel, names);
    }
    if (builder.options.overridesUnits && builder.options.unit != null) {
      units.set(channel, builder.options.unit);
    }
    int monitor = ChannelRoles.monitor(units, channel);
    for (int sweep = 0; sweep < columns.get(channel).size(); sweep++) {
      TableColumn column = new TableColumn(table, columns.get(channel).get(sweep), times);
      TableColumn stimulus =
          monitor >= 0 && sweep < columns.get(monitor).size()
              ? new TableColumn(table, columns.get(monitor).get(sweep), times)
              : null;
      Heading heading = column.heading();
      builder.add(
          heading.name().isEmpty() ? String.valueOf(sweep) : heading.text(),
          heading.unit(),
          column.asSweep(
              response ->
                  stimulus == null
                      ? null
                      : SampledStimuli.named(
                          names.get(monitor) + " " + stimulus.heading().text(),
                          stimulus.trace(
                              builder.units.stimulus(requireNonNull(units.get(monitor)))),
                          builder)));
    }
    return builder.finish("ATF");
  }

  /** The columns of each signal. Where the file names no signals, units tell them apart. */
  private static Map<String, List<Integer>> signals(NumberTable table, List<String> lines) {
    List<String> names =
        lines.stream()
            .limit(table.firstRowLine())
            .filter(line -> line.startsWith("\"Signals=") || line.startsWith("Signals="))
            .findFirst()
            .map(table.delimiter::split)
            .orElse(List.of());
    Map<String, List<Integer>> signals = new LinkedHashMap<>();
    for (int i = 1; i < table.headings.size(); i++) {
      SignalUnit unit = table.headings.get(i).unit();
      String fallback = unit == null ? "" : unit.symbol();
      String name = names.size() >= table.headings.size() ? names.get(i) : fallback;
      signals.computeIfAbsent(name, key -> new ArrayList<>()).add(i);
    }
    return signals;
  }
}
