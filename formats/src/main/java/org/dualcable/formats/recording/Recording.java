package org.dualcable.formats.recording;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.dualcable.formats.InputException;
import org.dualcable.formats.recording.internal.Heading;
import org.dualcable.formats.recording.internal.RecordingBuilder;

/** The sweeps of one file. Immutable. */
public final class Recording {
  private final Path file;
  private final String format;
  private final List<Sweep> sweeps;
  private final Supplier<List<String>> warnings;
  private final Map<String, String> leftOut;

  Recording(
      Path file,
      String format,
      List<Sweep> sweeps,
      Supplier<List<String>> warnings,
      Map<String, String> leftOut) {
    this.file = file;
    this.format = format;
    this.sweeps = List.copyOf(sweeps);
    this.warnings = warnings;
    this.leftOut = Map.copyOf(leftOut);
  }

  /** This recording with all its samples in memory. */
  Recording loaded() {
    List<Sweep> loaded = sweeps.stream().map(Sweep::loaded).toList();
    List<String> all = warnings();
    return new Recording(file, format, loaded, () -> all, leftOut);
  }

  /** The format's name, for people: "ABF 2", for instance. */
  public String format() {
    return format;
  }

  /** One or more sweeps, in the file's order. */
  public List<Sweep> sweeps() {
    return sweeps;
  }

  /** What was assumed or left out, each with the file's name. Show these to the user. */
  public List<String> warnings() {
    return warnings.get();
  }

  /**
   * The sweep of this name. A column's name may be given with or without its unit.
   *
   * @throws InputException unless exactly one sweep has the name
   */
  public Sweep sweep(String name) {
    List<Sweep> found = sweeps.stream().filter(sweep -> sweep.name().equals(name)).toList();
    if (found.isEmpty()) {
      found = sweeps.stream().filter(s -> Heading.parse(s.name()).name().equals(name)).toList();
    }
    if (found.size() == 1) {
      return found.get(0);
    }
    String reason = leftOut.get(name);
    if (reason != null) {
      throw new InputException(file, reason);
    }
    throw new InputException(
        file,
        (found.isEmpty() ? "no" : "more than one")
            + " sweep or column is named \""
            + name
            + "\"; there are "
            + RecordingBuilder.list(sweeps.stream().map(Sweep::name).toList()));
  }
}
