package org.dualcable.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.dualcable.formats.InputException;
import org.dualcable.formats.recording.Recording;
import org.dualcable.formats.recording.RecordingFiles;
import org.dualcable.formats.recording.RecordingOptions;
import org.dualcable.formats.recording.Sweep;
import org.jspecify.annotations.Nullable;
import org.tomlj.Toml;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The options of {@code info} and {@code fit} for a recording, and what the first tells of one. */
final class RecordingInfo {
  private static final double PICOAMPERES_PER_NANOAMPERE = 1000;

  @Spec(Spec.Target.MIXEE)
  @Nullable CommandSpec command;

  @Spec @Nullable CommandSpec own;

  @Option(
      names = "--channel",
      paramLabel = "NAME",
      description = "Recordings: the response, by name or number from 0.")
  @Nullable String channel;

  @Option(
      names = "--time-unit",
      paramLabel = "UNIT",
      description = "Recordings: s, ms or us, if the file has none.")
  @Nullable String timeUnit;

  @Option(
      names = "--unit",
      paramLabel = "UNIT",
      description = "Recordings: the values' unit, if the file has none or an impossible one.")
  @Nullable String unit;

  @Option(
      names = "--junction-potential",
      paramLabel = "MV",
      description = "Recordings: subtracted from every voltage.")
  double junctionPotential;

  @Option(
      names = "--override-units",
      description = "Recordings: --unit and --time-unit prevail over the file's own.")
  boolean overrideUnits;

  @Option(
      names = "--gain",
      paramLabel = "FACTOR",
      description = "Recordings: multiplies the response.")
  double gain = 1;

  @Option(
      names = "--sample-rate",
      paramLabel = "HZ",
      description = "Recordings: for a table with no column of times.")
  @Nullable Double sampleRate;

  @Option(
      names = "--stimulus-file",
      paramLabel = "FILE",
      description = "Recordings: another file, which has the stimuli.")
  @Nullable Path stimulusFile;

  @Option(
      names = "--stimulus-unit",
      paramLabel = "UNIT",
      description = "Recordings: the stimulus's unit, whatever the file says.")
  @Nullable String stimulusUnit;

  @Option(
      names = "--stimulus-as",
      paramLabel = "HOW",
      description = "Recordings: play the stimulus's samples, or their ideal step: samples, step.")
  String stimulusAs = "auto";

  void describe(Path file, Facts facts, Consumer<String> warnings) {
    Recording recording = RecordingFiles.open(file, options(file), warnings);
    facts.put("kind", "recording").put("file_format", recording.format());
    facts.table(
        "sweeps",
        List.of("name", "samples", "sample_rate_hz", "mean_mv", "unit", "has_stimulus"),
        recording.sweeps().stream().map(RecordingInfo::row).toList());
  }

  private static List<Object> row(Sweep sweep) {
    return List.of(
        sweep.name(),
        sweep.samples(),
        sweep.sampleRateHz(),
        sweep.mean() * (sweep.isVoltageClamp() ? PICOAMPERES_PER_NANOAMPERE : 1),
        sweep.isVoltageClamp() ? "pA" : "mV",
        sweep.stimulus().isPresent());
  }

  /** The file and the options that were given, as lines of a {@code [[recording]]} in a folder. */
  List<String> keys(RecordingSet.Member member, Path folder) {
    List<String> lines = new ArrayList<>(List.of("file = " + quoted(member.file(), folder)));
    member.stimulus().ifPresent(file -> lines.add("stimulus_file = " + quoted(file, folder)));
    for (OptionSpec option : given()) {
      Object value = option.getValue();
      String text =
          value instanceof Path path
              ? quoted(path, folder)
              : value instanceof String ? quoted(value) : String.valueOf(value);
      lines.add(option.longestName().substring(2).replace('-', '_') + " = " + text);
    }
    return lines;
  }

  /** Those of these options that are on the command line. */
  List<OptionSpec> given() {
    CommandSpec whole = Objects.requireNonNull(command);
    return Objects.requireNonNull(own).options().stream()
        .filter(whole.commandLine().getParseResult()::hasMatchedOption)
        .toList();
  }

  private static String quoted(Path file, Path folder) {
    return quoted(folder.relativize(file.toAbsolutePath().normalize()));
  }

  private static String quoted(Object text) {
    return '"' + Toml.tomlEscape(text.toString()).toString() + '"';
  }

  RecordingOptions options(Path file) {
    try {
      RecordingOptions options =
          RecordingOptions.defaults()
              .withJunctionPotential(junctionPotential)
              .withOverridingUnits(overrideUnits)
              .withGain(gain)
              .withStimulusAs(stimulusAs);
      options = sampleRate == null ? options : options.withSampleRate(sampleRate);
      options = stimulusFile == null ? options : options.withStimulusFile(stimulusFile);
      options = stimulusUnit == null ? options : options.withStimulusUnit(stimulusUnit);
      options = channel == null ? options : options.withChannel(channel);
      options = timeUnit == null ? options : options.withTimeUnit(timeUnit);
      return unit == null ? options : options.withUnit(unit);
    } catch (IllegalArgumentException e) {
      throw new InputException(file, String.valueOf(e.getMessage()));
    }
  }
}
