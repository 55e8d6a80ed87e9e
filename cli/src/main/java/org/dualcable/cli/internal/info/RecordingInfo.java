package org.dualcable.cli.internal.info;

import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import org.dualcable.formats.recording.Recording;
import org.dualcable.formats.recording.RecordingFiles;
import org.dualcable.formats.recording.RecordingOptions;
import org.dualcable.formats.recording.Sweep;

/** What {@code info} tells of a recording. */
final class RecordingInfo {
  private static final double PICOAMPERES_PER_NANOAMPERE = 1000;

  private RecordingInfo() {}

  static void describe(
      Path file, RecordingOptions options, Facts facts, Consumer<String> warnings) {
    Recording recording = RecordingFiles.open(file, options, warnings);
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
}
