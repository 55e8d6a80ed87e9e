package org.dualcable.formats.recording.internal;

import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The values of {@code RecordingOptions}, which says what each means. */
public final class ReaderOptions {
  /** What becomes of a stimulus that is stored as samples. */
  public enum Playback {
    AUTO,
    SAMPLES,
    STEP
  }

  // Each is set only on a fresh copy.
  public @Nullable String channel;
  public @Nullable SignalUnit timeUnit;
  public @Nullable SignalUnit unit;
  public @Nullable SignalUnit stimulusUnit;
  public @Nullable SignalUnit signal;
  public @Nullable Path stimulusFile;
  public double sampleRateHz;
  public boolean overridesUnits;
  public double gain = 1;
  public double junctionPotential;
  public Playback playback = Playback.AUTO;

  public ReaderOptions copy() {
    ReaderOptions copy = new ReaderOptions();
    copy.channel = channel;
    copy.timeUnit = timeUnit;
    copy.unit = unit;
    copy.stimulusUnit = stimulusUnit;
    copy.signal = signal;
    copy.stimulusFile = stimulusFile;
    copy.sampleRateHz = sampleRateHz;
    copy.overridesUnits = overridesUnits;
    copy.gain = gain;
    copy.junctionPotential = junctionPotential;
    copy.playback = playback;
    return copy;
  }

  public Map<String, Object> keys() {
    if (signal != null) {
      throw new IllegalStateException("a [[recording]] has no key for asSignalIn");
    }
    Map<String, @Nullable Object> all = new LinkedHashMap<>();
    all.put("channel", channel);
    all.put("time_unit", timeUnit == null ? null : timeUnit.symbol());
    all.put("unit", unit == null ? null : unit.symbol());
    all.put("junction_potential", junctionPotential == 0 ? null : junctionPotential);
    all.put("override_units", overridesUnits ? true : null);
    all.put("gain", gain == 1 ? null : gain);
    all.put("sample_rate", sampleRateHz == 0 ? null : sampleRateHz);
    all.put("stimulus_file", stimulusFile);
    all.put("stimulus_unit", stimulusUnit == null ? null : stimulusUnit.symbol());
    all.put(
        "stimulus_as", playback == Playback.AUTO ? null : playback.name().toLowerCase(Locale.ROOT));
    Map<String, Object> given = new LinkedHashMap<>();
    all.forEach(
        (key, value) -> {
          if (value != null) {
            given.put(key, value);
          }
        });
    return Collections.unmodifiableMap(given);
  }
}
