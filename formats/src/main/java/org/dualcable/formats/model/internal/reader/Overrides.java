package org.dualcable.formats.model.internal.reader;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.dualcable.mechanisms.Mechanism;
import org.jspecify.annotations.Nullable;

/** The values of {@code ModelOptions}: what is given from outside, and prevails over the file. */
public record Overrides(
    List<Mechanism> mechanisms, Map<String, String> values, @Nullable Path recording) {
  public Overrides withValue(String name, String value) {
    Map<String, String> more = new LinkedHashMap<>(values);
    more.put(name, value);
    return new Overrides(mechanisms, more, recording);
  }
}
