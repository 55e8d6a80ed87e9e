package org.dualcable.solver.internal.reference;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.dualcable.ad.Real;
import org.dualcable.ad.Taylor;
import org.dualcable.solver.Spike;
import org.dualcable.solver.internal.formulas.Patch;
import org.dualcable.solver.internal.plan.Group;
import org.dualcable.solver.internal.plan.Member;
import org.dualcable.solver.internal.plan.Wiring;
import org.jspecify.annotations.Nullable;

/**
 * Finds where spike detectors and threshold events rise through their levels. Where g(x, t, p)
 * rises through 0 at the time τ, dτ/dp = -((∂g/∂x) S + ∂g/∂p) / (dg/dt).
 */
final class LevelCrossings {
  /** Points at which a step is looked at, so that a brief excursion within it is not missed. */
  private static final int LOOKS = 4;

  /** A member's threshold event or, with the member -1, a detector; both by index. */
  private final class Level {
    final LocalEquations local;
    final int member;
    final int index;
    boolean isBelow;

    Level(LocalEquations local, int member, int index) {
      this.local = local;
      this.member = member;
      this.index = index;
      isBelow =
          member >= 0 && local.group.members.get(member).profile.events().get(index).isSpikeReset();
    }

    double excess(double time, double[] x) {
      return member < 0
          ? x[local.unknowns.get(0)] - threshold()[0]
          : ofEvent(local.onValues(time, x).patch()).value();
    }

    double[] threshold() {
      return thresholds.get(index);
    }

    <T extends Real<T>> T ofEvent(Patch<T> patch) {
      Member own = local.group.members.get(member);
      return own.dynamics.events(patch.around(own), patch.states.get(member)).get(index).excess();
    }
  }

  private final ModelEquations equations;
  private final Discontinuities jumps;
  private final Wiring wiring;
  private final Consumer<Spike> listener;
  private final List<Level> levels = new ArrayList<>();
  private final List<double[]> thresholds;

  LevelCrossings(ModelEquations equations, Discontinuities jumps, Consumer<Spike> listener) {
    this.equations = equations;
    this.jumps = jumps;
    this.listener = listener;
    wiring = equations.plan.wiring;
    thresholds = wiring.thresholds.quantities.stream().map(equations.numbers::evaluate).toList();
    for (int i = 0; i < wiring.detectors.size(); i++) {
      if (!wiring.detectors.get(i).followsEvents()) {
        levels.add(new Level(equations.membrane(wiring.detectors.get(i).site.index), -1, i));
      }
    }
    for (LocalEquations local : equations.locals) {
      for (int member = 0; member < local.group.members.size(); member++) {
        for (int i = 0; i < local.group.members.get(member).profile.events().size(); i++) {
          levels.add(new Level(local, member, i));
        }
      }
    }
  }

  /** The time of the first crossing in the step that began at {@code from}, or NaN. */
  double first(Radau integrator, double from) {
    double low = from;
    for (int look = 1; look <= LOOKS; look++) {
      double high =
          look == LOOKS ? integrator.time : from + (integrator.time - from) * look / LOOKS;
      double[] x = integrator.valuesAt(high);
      if (hasCrossed(high, x)) {
        for (double middle = (low + high) / 2;
            middle > low && middle < high;
            middle = (low + high) / 2) {
          if (hasCrossed(middle, integrator.valuesAt(middle))) {
            high = middle;
          } else {
            low = middle;
          }
        }
        return high;
      }
      for (Level level : levels) {
        level.isBelow = level.excess(high, x) < 0;
      }
      low = high;
    }
    return Double.NaN;
  }

  private boolean hasCrossed(double time, double[] x) {
    return levels.stream().anyMatch(level -> level.isBelow && level.excess(time, x) >= 0);
  }

  /**
   * Acts on each level that has been crossed by now.
   *
   * @param cause the time of the jump that has just been made, if that is what crossed them
   */
  void act(Radau integrator, double @Nullable [] cause) {
    double[] x = ModelEquations.values(integrator.y);
    for (Level level : levels) {
      boolean wasBelow = level.isBelow;
      level.isBelow = level.excess(integrator.time, x) < 0;
      if (wasBelow && !level.isBelow) {
        double[] time = cause != null ? cause.clone() : timeOf(level, integrator);
        time[0] = integrator.time;
        cross(level, time);
      }
    }
  }

  private void cross(Level level, double[] time) {
    int detector = level.index;
    if (level.member >= 0) {
      Group group = level.local.group;
      jumps.fire(new Group.Slot(group, level.member, level.local.row), level.index, time);
      boolean emits =
          group.members.get(level.member).profile.events().get(level.index).emitsSpike();
      detector = emits ? wiring.eventDetector(group.nodes[level.local.row]) : -1;
    }
    if (detector >= 0) {
      Wiring.Detector own = wiring.detectors.get(detector);
      jumps.send(own.connections, time);
      if (own.reported && time[0] >= 0) {
        listener.accept(
            new Spike(own.site.cellName, time[0], Arrays.copyOfRange(time, 1, time.length)));
      }
    }
  }

  /** One more variable follows the motion, and so gives dg/dt. */
  private double[] timeOf(Level level, Radau integrator) {
    Structures numbers = equations.numbers;
    double[] rates = equations.rates(integrator.time, ModelEquations.values(integrator.y));
    double[] clock = numbers.blank(integrator.time, 1);
    int last = clock.length - 1;
    clock[last] = 1;
    Patch<Taylor> patch =
        level
            .local
            .onStructures(
                clock,
                position -> {
                  int unknown = level.local.unknowns.get(position);
                  double[] all =
                      Arrays.copyOf(ModelEquations.row(integrator.y, unknown), clock.length);
                  all[last] = rates[unknown];
                  return all;
                })
            .patch();
    double[] excess =
        Structures.parts(
            level.member < 0
                ? patch.voltage.sub(numbers.of(Arrays.copyOf(level.threshold(), clock.length)))
                : level.ofEvent(patch));
    double[] time = new double[last];
    Arrays.setAll(time, i -> -excess[i] / excess[last]);
    return time;
  }
}
