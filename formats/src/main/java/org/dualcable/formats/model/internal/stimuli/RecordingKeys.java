package org.dualcable.formats.model.internal.stimuli;

import java.util.List;
import java.util.stream.Stream;
import org.dualcable.formats.model.internal.expression.Scope;
import org.dualcable.formats.model.internal.reader.ModelReader;
import org.dualcable.formats.model.internal.toml.ModelTable;
import org.dualcable.formats.model.internal.toml.Value;
import org.dualcable.formats.recording.Recording;
import org.dualcable.formats.recording.RecordingFiles;
import org.dualcable.formats.recording.RecordingOptions;
import org.dualcable.mechanisms.Unit;

/** Reads the keys that say how to read a recording, and opens it. */
public final class RecordingKeys {
  /** Those that suit any column of numbers. */
  static final List<String> OF_SIGNALS =
      List.of("unit", "time_unit", "override_units", "sample_rate");

  public static final List<String> OF_RESPONSES =
      joined(OF_SIGNALS, "channel", "gain", "junction_potential");
  public static final List<String> OF_STIMULI =
      List.of("stimulus_file", "stimulus_unit", "stimulus_as");

  private RecordingKeys() {}

  public static List<String> joined(List<String> keys, String... more) {
    return Stream.concat(keys.stream(), Stream.of(more)).toList();
  }

  /** Only the sweeps that are then used are read, and only their warnings reach the model's. */
  public static Recording open(
      ModelReader reader, Value file, List<Value> keys, RecordingOptions defaults) {
    RecordingOptions options = defaults;
    for (Value value : keys) {
      RecordingOptions before = options;
      options = value.attempt(() -> with(before, value, reader.scope));
    }
    RecordingOptions chosen = options;
    return file.readFile(path -> RecordingFiles.open(path, chosen, reader.warnings::add));
  }

  /** Those of the keys that a table has. */
  public static List<Value> given(ModelTable table, List<String> keys) {
    return keys.stream().flatMap(key -> table.find(key).stream()).toList();
  }

  private static RecordingOptions with(RecordingOptions options, Value value, Scope scope) {
    return switch (value.key()) {
      case "channel" ->
          options.withChannel(value.raw() instanceof Long n ? n.toString() : value.string());
      case "unit" -> options.withUnit(value.string());
      case "time_unit" -> options.withTimeUnit(value.string());
      case "override_units" -> options.withOverridingUnits(value.flag());
      case "sample_rate" -> options.withSampleRate(scope.positive(value, Unit.HZ));
      case "gain" -> options.withGain(scope.number(value, Unit.NONE));
      case "junction_potential" -> options.withJunctionPotential(scope.number(value, Unit.MV));
      case "stimulus_file" -> value.readFile(options::withStimulusFile);
      case "stimulus_unit" -> options.withStimulusUnit(value.string());
      case "stimulus_as" -> options.withStimulusAs(value.string());
      default -> throw new IllegalStateException(value.key());
    };
  }
}
