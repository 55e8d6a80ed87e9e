package org.dualcable.formats.model.internal.toml;

import java.nio.file.Path;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.dualcable.formats.InputException;
import org.dualcable.solver.ModelException;

/** Remembers where each part of a model was written, to give the solver's errors a line. */
public final class Origins {
  private final Map<Object, Value> places = new IdentityHashMap<>();

  public <T> T note(T part, Value place) {
    places.put(part, place);
    return part;
  }

  /** Where a part that was noted was written. */
  public Value of(Object part) {
    return Objects.requireNonNull(places.get(part));
  }

  /** Notes parts that were made in the same order as their places. */
  public void noteAll(List<?> parts, List<Value> inOrder) {
    for (int i = 0; i < inOrder.size(); i++) {
      places.put(parts.get(i), inOrder.get(i));
    }
  }

  public InputException locate(ModelException fault, Path file) {
    String cause = String.valueOf(fault.getMessage());
    Value place = fault.subject().map(places::get).orElse(null);
    InputException located =
        place == null ? new InputException(file, cause) : narrow(place, cause).error(cause);
    located.initCause(fault);
    return located;
  }

  /** Within a table, the key that the message quotes the text of, or else the one that it names. */
  private static Value narrow(Value place, String cause) {
    if (!(place.raw() instanceof ModelTable table)) {
      return place;
    }
    // What follows a semicolon lists the alternatives.
    String fault = cause.split(";", 2)[0];
    List<String> words = List.of(fault.split("[^\\w]+", -1));
    Optional<Value> quoted =
        table.values().stream()
            .filter(value -> value.raw() instanceof String text && quotes(fault, text))
            .findFirst();
    return quoted
        .or(() -> table.values().stream().filter(value -> words.contains(value.key())).findFirst())
        .orElse(place);
  }

  private static boolean quotes(String fault, String text) {
    return fault.startsWith(text + ":")
        || fault.contains("'" + text + "'")
        || fault.contains("'" + text.split("\\.", 2)[0] + "'");
  }
}
