package org.dualcable.formats.recording;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.dualcable.formats.internal.Decimals;
import org.dualcable.formats.internal.InputFiles;
import org.dualcable.formats.recording.SignalUnit.Kind;
import org.jspecify.annotations.Nullable;

/** Reads a table of times and sweeps. Currents beside voltages are their stimuli. */
final class TextReader {
  private static final Pattern ROW_NUMBERS = Pattern.compile("(?i)|index|sample|row|n|no\\.?");
  private static final Pattern SENSITIVITY = Pattern.compile("d\\(.*\\)/d\\(.*\\)");

  /** A column of values, with the times of the nearest time column to its left. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Column(String name, Heading heading, double[] times, double[] values) {}

  private TextReader() {}

  static Recording read(RecordingBuilder builder) {
    List<String> lines = InputFiles.text(builder.file).lines().toList();
    if (AtfReader.isAtf(lines)) {
      return AtfReader.read(builder, lines);
    }
    NumberTable table = new NumberTable(builder, lines, 0);
    MissingUnits missing = new MissingUnits(builder, table.headings.get(0).text().equals("t"));
    List<Column> columns = columns(table, missing, builder);
    int chosen = builder.chosenChannel(columns.stream().map(Column::name).toList());
    List<Column> currents =
        columns.stream().filter(c -> SignalUnit.is(c.heading.unit(), Kind.CURRENT)).toList();
    List<Column> others = new ArrayList<>();
    for (Column column : columns) {
      if (column.heading.unit() == null
          && column.heading.isNamedAsCurrent()
          && !SignalUnit.is(builder.options.unit, Kind.CURRENT)) {
        builder.leaveOut(
            column.name,
            Decimals.quote(column.name)
                + " seems to be a current, but has no unit; put one in its"
                + " header, as in \""
                + column.name
                + " (pA)\"");
      } else if (!SignalUnit.is(column.heading.unit(), Kind.CURRENT)) {
        others.add(column);
      }
    }
    List<Column> responses = others.isEmpty() ? currents : others;
    for (Column column : chosen >= 0 ? List.of(columns.get(chosen)) : responses) {
      SignalUnit unit = missing.value(column.name, column.heading.unit(), column.values);
      if (unit != null) {
        Stimulus stimulus =
            unit.isCurrent()
                ? stimulus(column, currents, others, builder)
                : stimulus(column, others, currents, builder);
        builder.add(column.name, Trace.converted(column.times, column.values, unit), stimulus);
      }
    }
    return builder.finish("text");
  }

  private static List<Column> columns(
      NumberTable table, MissingUnits missing, RecordingBuilder builder) {
    List<Heading> headings = table.headings;
    int first = Math.max(0, headings.stream().map(Heading::isTime).toList().indexOf(true));
    double[] times = table.times(first, missing);
    List<Column> columns = new ArrayList<>();
    for (int i = 0; i < headings.size(); i++) {
      Heading heading = headings.get(i);
      if (!table.hasNumbers(i)) {
        builder.leaveOut(heading.text(), "column " + (i + 1) + " holds no numbers");
      } else if (i > first && heading.isTime()) {
        times = table.times(i, missing);
      } else if (i != first
          && !(i < first ? ROW_NUMBERS : SENSITIVITY).matcher(heading.text()).matches()) {
        String name = heading.name().isEmpty() ? String.valueOf(columns.size()) : heading.text();
        columns.add(new Column(name, heading, times, Arrays.copyOf(table.column(i), times.length)));
      }
    }
    return columns;
  }

  /** Stimuli go with responses in order, or one serves them all. */
  private static @Nullable Stimulus stimulus(
      Column response, List<Column> responses, List<Column> stimuli, RecordingBuilder builder) {
    int rank = responses.indexOf(response);
    if (stimuli.isEmpty() || rank < 0) {
      return null;
    }
    if (stimuli.size() != 1 && stimuli.size() != responses.size()) {
      builder.warn("no stimulus is read, since the columns of current and voltage do not pair up");
      return null;
    }
    Column column = stimuli.get(stimuli.size() == 1 ? 0 : rank);
    SignalUnit unit = column.heading.unit();
    return unit == null
        ? null
        : SampledStimuli.measured(Trace.converted(column.times, column.values, unit), builder);
  }
}
