package org.dualcable.tuning.fit.internal.loss;

import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dualcable.mechanisms.internal.Profile;
import org.dualcable.mechanisms.internal.StatedEvent;
import org.dualcable.solver.Cell;
import org.dualcable.solver.Model;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Setup;
import org.dualcable.solver.internal.run.CheckedModel;

/** Finds the probes whose spikes are threshold events, as those of an integrate-and-fire cell. */
final class EventCells {
  /** A reset falls by this many mV, plus so many times the noise or the fall beside it. */
  private static final double LEAST_RESET = 1;

  private static final double ABRUPT = 8;

  private EventCells() {}

  /** By the probe's name, its cell. */
  static Map<String, String> of(Model model, RunSettings settings) {
    Map<String, String> cells = new HashMap<>();
    if (hasEvents(model)) {
      CheckedModel checked = new CheckedModel(model, settings, cell -> true);
      model
          .probes()
          .forEach(
              (name, probe) -> checked.firingByEvents(probe).ifPresent(it -> cells.put(name, it)));
    }
    return cells;
  }

  /**
   * The times at which a sampled voltage is reset: it falls between two samples by far more than
   * its noise, and than it does just before or after.
   */
  static double[] resets(double[] times, double[] values, double noise) {
    return IntStream.range(2, values.length - 1)
        .filter(
            i -> {
              double beside = Math.max(values[i - 2] - values[i - 1], values[i] - values[i + 1]);
              return values[i - 1] - values[i] > LEAST_RESET + ABRUPT * Math.max(noise, beside);
            })
        .mapToDouble(i -> (times[i - 1] + times[i]) / 2)
        .toArray();
  }

  private static boolean hasEvents(Model model) {
    return Stream.concat(
            model.cells().values().stream()
                .flatMap(cell -> cell.paints().stream())
                .map(Cell.Paint::setup),
            model.placements().stream().map(Model.Placement::setup))
        .map(Setup::mechanism)
        .distinct()
        .flatMap(mechanism -> new Profile(mechanism).events().stream())
        .anyMatch(StatedEvent::emitsSpike);
  }
}
