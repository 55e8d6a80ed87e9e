package org.dualcable.formats.nmodl.internal.syntax;

import java.util.HashSet;
import java.util.OptionalDouble;
import java.util.Set;

/**
 * How a model wants a file read.
 *
 * @param kept the variables that are states even if no block needs them to be
 * @param timeOffset the file's {@code t} at the model's time 0, ms
 * @param temperature the only one at which the continuous form has to hold, °C
 * @param switchesByEvents whether what a step switches becomes a threshold event
 */
public record ReadingOptions(
    Set<String> kept, double timeOffset, OptionalDouble temperature, boolean switchesByEvents) {
  static final ReadingOptions NONE = new ReadingOptions(Set.of(), 0, OptionalDouble.empty(), false);

  public ReadingOptions keeping(String name) {
    Set<String> more = new HashSet<>(kept);
    more.add(name);
    return new ReadingOptions(Set.copyOf(more), timeOffset, temperature, switchesByEvents);
  }

  public ReadingOptions withTimeOffset(double offset) {
    return new ReadingOptions(kept, offset, temperature, switchesByEvents);
  }

  public ReadingOptions at(OptionalDouble celsius) {
    return new ReadingOptions(kept, timeOffset, celsius, switchesByEvents);
  }

  public ReadingOptions withSwitchesByEvents() {
    return new ReadingOptions(kept, timeOffset, temperature, true);
  }
}
