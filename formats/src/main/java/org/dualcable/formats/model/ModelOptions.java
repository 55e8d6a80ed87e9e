package org.dualcable.formats.model;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.dualcable.mechanisms.Mechanism;
import org.jspecify.annotations.Nullable;

/** What a model file is read with, besides its text. Immutable. */
public final class ModelOptions {
  final List<Mechanism> mechanisms;
  final Map<String, String> values;
  final @Nullable Path recording;

  private ModelOptions(
      List<Mechanism> mechanisms, Map<String, String> values, @Nullable Path recording) {
    this.recording = recording;
    this.mechanisms = mechanisms;
    this.values = values;
  }

  /** The built-in mechanisms and the file's own values. */
  public static ModelOptions defaults() {
    return new ModelOptions(List.of(), Map.of(), null);
  }

  /** Lets the file use these too, by their names. They come before built-in ones of that name. */
  public ModelOptions withMechanisms(List<? extends Mechanism> more) {
    return new ModelOptions(
        Stream.concat(mechanisms.stream(), more.stream()).toList(), values, recording);
  }

  /**
   * Replaces the value of a parameter, a constant or a key of {@code [run]}, such as {@code
   * run.dt}.
   *
   * @param value as in the file, but without quotes: {@code 0.12} or {@code 120 mS/cm2}
   */
  public ModelOptions withValue(String name, String value) {
    Map<String, String> more = new LinkedHashMap<>(values);
    more.put(name, value);
    return new ModelOptions(mechanisms, more, recording);
  }

  /** Replaces the file of the model's one {@code [[recording]]}. */
  public ModelOptions withRecording(Path file) {
    return new ModelOptions(mechanisms, values, file);
  }
}
