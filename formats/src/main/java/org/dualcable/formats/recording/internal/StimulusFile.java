package org.dualcable.formats.recording.internal;

import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A second file that holds the stimuli, as the current's wave beside an Igor voltage wave does. */
final class StimulusFile {
  private final RecordingBuilder builder;
  private final List<SweepLoader> stimuli;

  StimulusFile(
      Function<ReaderOptions, SweepListing> file, RecordingBuilder builder, SweepLoader first) {
    this.builder = builder;
    ReaderOptions options = new ReaderOptions();
    options.signal = first.isVoltageClamp() ? SignalUnit.MV : SignalUnit.NA;
    options.timeUnit = builder.options.timeUnit;
    options.sampleRateHz = builder.options.sampleRateHz;
    options.unit = builder.options.stimulusUnit;
    options.overridesUnits = options.unit != null;
    stimuli = file.apply(options).sweeps();
  }

  /** Stimuli go with responses in order, or one serves them all. */
  @Nullable Knots of(int sweep, int sweeps, Trace response) {
    if (stimuli.size() != 1 && stimuli.size() != sweeps) {
      throw builder.error(
          "it has " + sweeps + " sweeps, but its stimulus_file has " + stimuli.size());
    }
    SweepLoader column = stimuli.get(stimuli.size() == 1 ? 0 : sweep);
    Trace stimulus = column.samples().response();
    if (stimulus.unit().kind() != response.unit().stimulusKind()) {
      throw builder.error(
          "it and its stimulus_file both hold "
              + (response.unit().isCurrent() ? "currents" : "voltages")
              + "; if a unit is wrong, stimulus_unit corrects it");
    }
    return SampledStimuli.named(column.name(), stimulus, builder);
  }
}
