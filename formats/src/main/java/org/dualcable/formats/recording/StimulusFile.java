package org.dualcable.formats.recording;

import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A second file that holds the stimuli, as the current's wave beside an Igor voltage wave does. */
final class StimulusFile {
  private final RecordingBuilder builder;
  private final List<Sweep> stimuli;

  StimulusFile(Path file, RecordingBuilder builder, Sweep first) {
    this.builder = builder;
    RecordingOptions options =
        RecordingOptions.defaults().asSignalIn(first.isVoltageClamp() ? "mV" : "nA");
    options.timeUnit = builder.options.timeUnit;
    options.sampleRateHz = builder.options.sampleRateHz;
    options.unit = builder.options.stimulusUnit;
    options.overridesUnits = options.unit != null;
    stimuli = RecordingFiles.open(file, options, builder::passOn).sweeps();
  }

  /** Stimuli go with responses in order, or one serves them all. */
  @Nullable Stimulus of(int sweep, int sweeps, Trace response) {
    if (stimuli.size() != 1 && stimuli.size() != sweeps) {
      throw builder.error(
          "it has " + sweeps + " sweeps, but its stimulus_file has " + stimuli.size());
    }
    Sweep column = stimuli.get(stimuli.size() == 1 ? 0 : sweep);
    Trace stimulus = column.trace();
    if (stimulus.unit().kind() != response.unit().stimulusKind()) {
      throw builder.error(
          "it and its stimulus_file both hold "
              + (response.unit().isCurrent() ? "currents" : "voltages")
              + "; if a unit is wrong, stimulus_unit corrects it");
    }
    return SampledStimuli.named(column.name(), stimulus, builder);
  }
}
