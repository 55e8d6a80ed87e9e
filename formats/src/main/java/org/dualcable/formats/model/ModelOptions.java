package org.dualcable.formats.model;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.dualcable.formats.model.internal.reader.Overrides;
import org.dualcable.mechanisms.Mechanism;

/** What a model file is read with, besides its text. Immutable. */
public final class ModelOptions {
  final Overrides overrides;

  private ModelOptions(Overrides overrides) {
    this.overrides = overrides;
  }

  /** The built-in mechanisms and the file's own values. */
  public static ModelOptions defaults() {
    return new ModelOptions(new Overrides(List.of(), Map.of(), null));
  }

  /** Lets the file use these too, by their names. They come before built-in ones of that name. */
  public ModelOptions withMechanisms(List<? extends Mechanism> more) {
    List<Mechanism> all = Stream.concat(overrides.mechanisms().stream(), more.stream()).toList();
    return new ModelOptions(new Overrides(all, overrides.values(), overrides.recording()));
  }

  /**
   * Replaces the value of a parameter, a constant or a key of {@code [run]}, such as {@code
   * run.dt}.
   *
   * @param value as in the file, but without quotes: {@code 0.12} or {@code 120 mS/cm2}
   */
  public ModelOptions withValue(String name, String value) {
    return new ModelOptions(overrides.withValue(name, value));
  }

  /** Replaces the file of the model's one {@code [[recording]]}. */
  public ModelOptions withRecording(Path file) {
    return new ModelOptions(new Overrides(overrides.mechanisms(), overrides.values(), file));
  }
}
