package org.dualcable.solver.internal.stimuli;

import java.util.List;
import org.dualcable.solver.Command;
import org.dualcable.solver.Waveform;

/**
 * Turns long trains of levels into samples. Every segment of a command costs time in each step,
 * whereas a waveform is looked up.
 */
final class Trains {
  /** Fewer levels than this cost less than a waveform's inputs do. */
  private static final int SHORTEST = 12;

  private Trains() {}

  /** The same command, in which each such train of plain numbers is one segment. */
  static Command merged(Command command) {
    List<Command.Segment> all = command.segments();
    Command merged = Command.EMPTY;
    for (int from = 0; from < all.size(); ) {
      int to =
          from + (int) all.subList(from, all.size()).stream().takeWhile(Trains::isPlain).count();
      if (to - from >= SHORTEST) {
        merged = merged.then(samples(all.subList(from, to)));
        from = to;
      } else {
        Command.Segment one = all.get(from++);
        merged =
            one.samples().isPresent()
                ? merged.then(one.samples().get())
                : merged.then(one.duration(), one.value());
      }
    }
    return merged;
  }

  private static boolean isPlain(Command.Segment segment) {
    return segment.isLevel()
        && segment.value().isNumber()
        && segment.duration().isNumber()
        && segment.duration().value(name -> 0) > 0;
  }

  private static Waveform samples(List<Command.Segment> levels) {
    double[] times = new double[2 * levels.size()];
    double[] values = new double[times.length];
    for (int i = 0; i < times.length; i += 2) {
      times[i] = i == 0 ? 0 : times[i - 1];
      times[i + 1] = times[i] + levels.get(i / 2).duration().value(name -> 0);
      values[i] = levels.get(i / 2).value().value(name -> 0);
      values[i + 1] = values[i];
    }
    return Waveform.of(times, values);
  }
}
