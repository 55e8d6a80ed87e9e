package org.dualcable.formats.recording.internal.text;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.dualcable.formats.internal.Decimals;
import org.dualcable.formats.recording.internal.CommandCheck;
import org.dualcable.formats.recording.internal.Heading;
import org.dualcable.formats.recording.internal.Knots;
import org.dualcable.formats.recording.internal.ReaderOptions;
import org.dualcable.formats.recording.internal.RecordingBuilder;
import org.dualcable.formats.recording.internal.SignalUnit;
import org.dualcable.formats.recording.internal.SignalUnit.Kind;
import org.dualcable.formats.recording.internal.SweepListing;
import org.dualcable.formats.recording.internal.Trace;
import org.jspecify.annotations.Nullable;

/** Reads a table of times and sweeps. Currents beside voltages are their stimuli. */
public final class TextReader {
  private static final Pattern ROW_NUMBERS = Pattern.compile("(?i)|index|sample|row|n|no\\.?");
  private static final Pattern SENSITIVITY = Pattern.compile("d\\(.*\\)/d\\(.*\\)");

  /** A column of values, with the times of the nearest time column to its left. */
  private record Column(String name, TableColumn samples, @Nullable SignalUnit unit) {}

  private final RecordingBuilder builder;
  private final List<Column> currents = new ArrayList<>();
  private final List<Column> others = new ArrayList<>();

  private TextReader(RecordingBuilder builder) {
    this.builder = builder;
  }

  public static SweepListing read(RecordingBuilder builder) {
    List<String> lines = TextLines.of(builder.file);
    return AtfReader.isAtf(lines)
        ? AtfReader.read(builder, lines)
        : new TextReader(builder).recording(new NumberTable(builder, lines, 0));
  }

  private SweepListing recording(NumberTable table) {
    if (table.headings.get(0).text().equals("t")) {
      builder.units.useOwnConvention();
    }
    List<Column> columns = columns(table);
    int chosen = builder.chosenChannel(columns.stream().map(Column::name).toList());
    columns.forEach(this::sort);
    boolean clamped =
        !currents.isEmpty()
            && others.stream().allMatch(c -> isInForeignUnit(c) || isCommandVoltage(c));
    if (chosen < 0 && clamped) {
      // They are left out, with the reason.
      others.stream().filter(this::isInForeignUnit).forEach(this::add);
    }
    List<Column> responses = clamped ? currents : others;
    (chosen >= 0 ? List.of(columns.get(chosen)) : responses).forEach(this::add);
    return builder.finish("text");
  }

  private void add(Column column) {
    builder.add(
        column.name,
        column.samples.heading().unit(),
        column.samples.asSweep(response -> stimulus(column, response)));
  }

  /** Where a waveform of voltage is wanted, the command is the very column. */
  private boolean isCommandVoltage(Column column) {
    return SignalUnit.is(column.unit, Kind.VOLTAGE)
        && column.samples.heading().isNamedAsCommand()
        && !SignalUnit.is(builder.options.signal, Kind.VOLTAGE);
  }

  private boolean isInForeignUnit(Column column) {
    return SignalUnit.is(column.unit, Kind.OTHER)
        && builder.options.unit == null
        && builder.options.signal == null;
  }

  private void sort(Column column) {
    ReaderOptions options = builder.options;
    if (SignalUnit.is(column.unit, Kind.CURRENT)) {
      currents.add(column);
    } else if (column.unit == null
        && column.samples.heading().isNamedAsCurrent()
        && !SignalUnit.is(options.unit != null ? options.unit : options.signal, Kind.CURRENT)) {
      builder.leaveOut(
          column.name,
          Decimals.quote(column.name)
              + " seems to be a current, but has no unit; set stimulus_unit, or put one in its"
              + " header, as in \""
              + column.name
              + " (pA)\"");
    } else {
      others.add(column);
    }
  }

  private List<Column> columns(NumberTable table) {
    List<Heading> headings = table.headings;
    int first = headings.stream().map(Heading::isTime).toList().indexOf(true);
    boolean timeless = first < 0 && builder.options.sampleRateHz > 0;
    if (first < 0 && !timeless) {
      first = table.startsWithRowNames() ? 1 : 0;
    }
    double[] times = timeless ? table.timesAtSampleRate() : table.times(first);
    if (timeless
        && headings.size() > 1
        && headings.get(0).unit() == null
        && isEvenlyRising(table.column(0))) {
      throw builder.error(
          "the first column seems to hold times or row numbers; remove it, or do without sample_rate");
    }
    if (first == 0
        && headings.size() > 2
        && headings.get(1).text().isEmpty()
        && isEvenlyRising(table.column(1))) {
      builder.warn(
          "the first column is read as times, though the second rises as times do; a header settles it");
    }
    List<Column> columns = new ArrayList<>();
    for (int i = 0; i < headings.size(); i++) {
      Heading heading = headings.get(i);
      if (table.count(i) == 0) {
        builder.leaveOut(heading.text(), "column " + (i + 1) + " holds no numbers");
      } else if (i > first && heading.isTime()) {
        times = table.times(i);
      } else if (i != first
          && !(i < first ? ROW_NUMBERS : SENSITIVITY).matcher(heading.text()).matches()) {
        String name = heading.name().isEmpty() ? String.valueOf(columns.size()) : heading.text();
        SignalUnit given = builder.options.stimulusUnit;
        boolean bareStimulus =
            heading.unit() == null
                && heading.isNamedAsCurrent()
                && SignalUnit.is(given, Kind.CURRENT);
        columns.add(
            new Column(
                name, new TableColumn(table, i, times), bareStimulus ? given : heading.unit()));
      }
    }
    return columns;
  }

  private static boolean isEvenlyRising(double[] x) {
    return x.length > 2
        && IntStream.range(2, x.length)
            .allMatch(i -> Math.abs(x[i] - x[i - 1] - (x[1] - x[0])) < (x[1] - x[0]) / 100);
  }

  /** Stimuli go with responses in order, or one serves them all. */
  private @Nullable Knots stimulus(Column response, Trace recorded) {
    boolean clamped = recorded.unit().isCurrent();
    List<Column> voltages =
        others.stream().filter(c -> !SignalUnit.is(c.unit, Kind.OTHER)).toList();
    List<Column> responses = clamped ? currents : voltages;
    List<Column> stimuli = clamped ? voltages : currents;
    int rank = responses.indexOf(response);
    if (stimuli.isEmpty() || rank < 0) {
      return null;
    }
    Column column = partner(stimuli, rank, responses.size());
    Column record = null;
    if (column == null) {
      // A table may have both what was commanded and what was delivered.
      Map<Boolean, List<Column>> isCommand =
          stimuli.stream()
              .collect(Collectors.partitioningBy(c -> c.samples.heading().isNamedAsCommand()));
      record = partner(isCommand.getOrDefault(false, List.of()), rank, responses.size());
      column = partner(isCommand.getOrDefault(true, List.of()), rank, responses.size());
      if (column == null || record == null || record.unit == null) {
        builder.warn(
            "no stimulus is read, since the columns of current and voltage do not pair up");
        return null;
      }
      if (builder.options.playback != ReaderOptions.Playback.AUTO) {
        return record.samples.asStimulus(record.unit, builder);
      }
    }
    SignalUnit unit = column.unit != null ? column.unit : builder.options.stimulusUnit;
    if (unit == null || unit.kind() != recorded.unit().stimulusKind()) {
      builder.warn(
          Decimals.quote(column.name)
              + " is not read as the stimulus, since it has no unit; stimulus_unit gives one");
      return null;
    }
    Knots stimulus = column.samples.asStimulus(unit, builder);
    if (stimulus != null && record != null && record.unit != null) {
      CommandCheck.warnOfDeparture(
          stimulus, record.samples.trace(record.unit), response.name, builder);
    }
    return stimulus;
  }

  private static @Nullable Column partner(List<Column> stimuli, int rank, int responses) {
    return stimuli.size() == 1 || stimuli.size() == responses
        ? stimuli.get(stimuli.size() == 1 ? 0 : rank)
        : null;
  }
}
