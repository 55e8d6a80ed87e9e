package org.dualcable.formats.recording.internal;

import java.util.List;
import java.util.stream.IntStream;
import org.dualcable.formats.recording.internal.SignalUnit.Kind;
import org.jspecify.annotations.Nullable;

/** Tells the roles of an amplifier's channels from their units. */
public final class ChannelRoles {
  private ChannelRoles() {}

  /** The first channel in mV, since one in V is mostly a trigger; else the first that may serve. */
  public static int response(List<? extends @Nullable SignalUnit> units) {
    int millivolts = units.indexOf(SignalUnit.MV);
    if (millivolts >= 0) {
      return millivolts;
    }
    return IntStream.range(0, units.size())
        .filter(
            i ->
                SignalUnit.is(units.get(i), Kind.VOLTAGE)
                    || SignalUnit.is(units.get(i), Kind.CURRENT))
        .findFirst()
        .orElse(0);
  }

  /**
   * The channel that monitors a response's stimulus, or -1. Each cell has one channel of each kind,
   * so unless their numbers agree there is no telling which belongs to which.
   */
  public static int monitor(List<? extends @Nullable SignalUnit> units, int response) {
    SignalUnit unit = units.get(response);
    if (unit == null) {
      return -1;
    }
    List<Integer> responses = cellSized(units, unit.kind());
    List<Integer> monitors = cellSized(units, unit.stimulusKind());
    int rank = responses.indexOf(response);
    return rank >= 0 && responses.size() == monitors.size() ? monitors.get(rank) : -1;
  }

  private static List<Integer> cellSized(List<? extends @Nullable SignalUnit> units, Kind kind) {
    return IntStream.range(0, units.size())
        .filter(i -> isCellSized(units.get(i), kind))
        .boxed()
        .toList();
  }

  private static boolean isCellSized(@Nullable SignalUnit unit, Kind kind) {
    return unit != null && unit.kind() == kind && unit.factor() <= 1;
  }
}
