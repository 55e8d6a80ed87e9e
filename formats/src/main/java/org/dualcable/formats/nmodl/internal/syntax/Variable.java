package org.dualcable.formats.nmodl.internal.syntax;

import java.util.List;
import java.util.stream.IntStream;

/**
 * A declared name. Its values lie in slots, which are called {@code m} or {@code ca[0]}.
 *
 * @param length the number of elements, or 0 for a scalar
 * @param value the default of a parameter, the value of a constant or the start of a state
 */
public record Variable(String name, Kind kind, int length, double value, String unit) {
  public enum Kind {
    PARAMETER,
    CONSTANT,
    ASSIGNED,
    STATE,
    LOCAL,
    POINTER,
    /** Loaded from the simulator at the start of each block, such as v or ena. */
    INPUT
  }

  public static final int MAX_LENGTH = 1000;

  public static Variable scalar(String name, Kind kind) {
    return new Variable(name, kind, 0, 0, "");
  }

  public Variable as(Kind other) {
    return new Variable(name, other, length, value, unit);
  }

  public String slot(int index) {
    return length == 0 ? name : name + "[" + index + "]";
  }

  public List<String> slots() {
    return IntStream.range(0, Math.max(1, length)).mapToObj(this::slot).toList();
  }
}
