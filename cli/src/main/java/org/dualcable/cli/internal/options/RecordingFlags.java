package org.dualcable.cli.internal.options;

import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import org.dualcable.formats.InputException;
import org.dualcable.formats.recording.RecordingOptions;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The options of {@code info} and {@code fit} for a recording, as a picocli mixin. */
public final class RecordingFlags {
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

  /** Those of these options that are on the command line. */
  public List<OptionSpec> given() {
    CommandSpec whole = Objects.requireNonNull(command);
    return Objects.requireNonNull(own).options().stream()
        .filter(whole.commandLine().getParseResult()::hasMatchedOption)
        .toList();
  }

  public RecordingOptions options(Path file) {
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
