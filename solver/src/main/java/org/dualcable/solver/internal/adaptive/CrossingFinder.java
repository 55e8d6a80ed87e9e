package org.dualcable.solver.internal.adaptive;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.dualcable.solver.internal.compiled.ArrayStore;
import org.dualcable.solver.internal.compiled.RowFunction;
import org.dualcable.solver.internal.engine.StateView;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.Group;
import org.dualcable.solver.internal.plan.Plan;
import org.dualcable.solver.internal.plan.Threshold;
import org.dualcable.solver.internal.support.Lagrange;
import org.jspecify.annotations.Nullable;

/**
 * Finds the watchers that rose through 0 in the last step, and when. For a quantity q, the time's
 * tangents are -(dq/dp) / q', both interpolated with the same weights, so that a shift of the whole
 * spike comes out exactly.
 */
final class CrossingFinder {
  /** By watcher: whether it must fall before it can cross again, and when it last crossed. */
  final boolean[] above;

  final double[] lastCrossing;

  /** By watcher, its excess at the newest point. */
  final double[] excesses;

  private final Plan plan;
  private final Watchers watchers;
  private final Slide slide;
  private final ArrayStore store;
  private final History history;
  private final Agenda agenda;
  private final int lanes;
  private final Map<Object, RowFunction> functions = new HashMap<>();

  CrossingFinder(BdfProgram program, ArrayStore store, History history, Agenda agenda) {
    this.store = store;
    this.history = history;
    this.agenda = agenda;
    plan = program.plan;
    watchers = program.watchers;
    slide = program.slide;
    lanes = plan.lanes.count;
    above = new boolean[watchers.count()];
    lastCrossing = new double[above.length];
    excesses = new double[above.length];
  }

  void copyFrom(CrossingFinder other) {
    System.arraycopy(other.above, 0, above, 0, above.length);
    System.arraycopy(other.lastCrossing, 0, lastCrossing, 0, above.length);
    System.arraycopy(other.excesses, 0, excesses, 0, above.length);
  }

  /** Begins a run. What is above its level has to fall first, but for a spike's reset. */
  void begin() {
    Arrays.fill(lastCrossing, Double.NEGATIVE_INFINITY);
    restart();
    for (int i = 0; i < watchers.thresholds.size(); i++) {
      above[watchers.detectors + i] &= !watchers.thresholds.get(i).firesAtStart();
    }
  }

  /** Starts again from the newest point, and withdraws the crossings that lay beyond it. */
  void restart() {
    double now = history.times[0];
    double horizon = now + AdaptiveSteps.EVENT_STEP;
    agenda.notices.removeIf(event -> event.kind() == Event.Kind.SPIKE && event.time() > horizon);
    agenda.breaks.removeIf(event -> event.kind() == Event.Kind.FIRING && event.time() > horizon);
    store.drive(plan.clock, 0, now);
    runRoutines();
    for (int watcher = 0; watcher < above.length; watcher++) {
      lastCrossing[watcher] =
          lastCrossing[watcher] > horizon ? Double.NEGATIVE_INFINITY : lastCrossing[watcher];
      excesses[watcher] = watchers.excess(store.m, watcher);
      above[watcher] = excesses[watcher] >= 0 || hasJustCrossed(watcher, now);
    }
  }

  /**
   * Puts the last step's crossings on the agenda.
   *
   * @param jumps by leader, the event that the step has just crossed
   */
  void find(Map<Integer, Event> jumps) {
    runRoutines();
    double length = history.times[0] - history.times[1];
    for (int watcher = 0; watcher < above.length; watcher++) {
      double excess = watchers.excess(store.m, watcher);
      // A voltage that runs away, as an exponential cell's does, would need steps below rounding.
      boolean isImminent =
          watcher >= watchers.detectors
              && history.points > 1
              && length < AdaptiveSteps.EVENT_STEP
              && excess + (excess - excesses[watcher]) / length * AdaptiveSteps.EVENT_STEP >= 0;
      boolean wasAbove = above[watcher];
      above[watcher] = excess >= 0 || isImminent;
      excesses[watcher] = excess;
      if (above[watcher] && !wasAbove) {
        cross(watcher, jumps.get(slide.leaders[cell(watcher)]));
      }
    }
  }

  private void runRoutines() {
    for (int i = 0; i < watchers.routines.size(); i++) {
      watchers.routines.get(i).run(store);
    }
  }

  private boolean hasJustCrossed(int watcher, double time) {
    return Math.abs(time - lastCrossing[watcher]) < AdaptiveSteps.EVENT_STEP;
  }

  private void cross(int watcher, @Nullable Event jump) {
    boolean isDetector = watcher < watchers.detectors;
    Event.Kind kind = isDetector ? Event.Kind.SPIKE : Event.Kind.FIRING;
    int target = isDetector ? watcher : watcher - watchers.detectors;
    Event event =
        jump == null
            ? locate(kind, target)
            : new Event(kind, target, history.times[0], jump.tangents(), jump.cause());
    if (jump != null || !hasJustCrossed(watcher, event.time())) {
      lastCrossing[watcher] = event.time();
      agenda.add(event);
    }
  }

  private Event locate(Event.Kind kind, int target) {
    int points = history.points;
    double[][] samples = new double[points][];
    Arrays.setAll(
        samples,
        age -> kind == Event.Kind.SPIKE ? detectorAt(target, age) : thresholdAt(target, age));
    double[] weights = new double[points];
    double early = history.times[Math.min(1, points - 1)];
    double late = history.times[0];
    for (double middle; (middle = (early + late) / 2) > early && middle < late; ) {
      Lagrange.values(history.times, points, middle, weights);
      if (sum(samples, weights, lanes + 1) >= 0) {
        late = middle;
      } else {
        early = middle;
      }
    }
    Lagrange.values(history.times, points, late, weights);
    double rate = sum(samples, weights, lanes);
    double[] tangents = new double[lanes];
    Arrays.setAll(tangents, lane -> rate == 0 ? 0 : -sum(samples, weights, lane) / rate);
    return new Event(kind, target, late, tangents, agenda.newCause());
  }

  private static double sum(double[][] samples, double[] weights, int part) {
    double sum = 0;
    for (int age = 0; age < weights.length; age++) {
      sum += weights[age] * samples[age][part];
    }
    return sum;
  }

  /** Like the next, it gives an excess's tangents, then its rate, and then its value. */
  private double[] detectorAt(int detector, int age) {
    int node = plan.wiring.detectors.get(detector).site.index;
    double[] sample = new double[lanes + 2];
    double[] level = new double[lanes];
    history.point(age).copyTangents(plan.voltage, node, sample, 0);
    store.copyTangents(plan.wiring.thresholds, detector, level, 0);
    for (int lane = 0; lane < lanes; lane++) {
      sample[lane] -= level[lane];
    }
    sample[lanes] = history.rateAt(age, plan.voltage, node);
    sample[lanes + 1] =
        history.point(age).value(plan.voltage, node)
            - store.value(plan.wiring.thresholds, detector);
    return sample;
  }

  private double[] thresholdAt(int index, int age) {
    Threshold threshold = watchers.thresholds.get(index);
    Group.Slot slot = threshold.slot();
    RowFunction function =
        functions.computeIfAbsent(
            threshold.kind(),
            unused ->
                new RowFunction(
                    watchers.formulas(slot.group()).excess(slot.member(), threshold.event()),
                    1,
                    lanes + 1,
                    plan.settings.backend()));
    double[] alongTime = new double[lanes + 1];
    alongTime[lanes] = 1;
    function.give(0, history.times[age], alongTime);
    function.evaluate(new WithRates(age), slot.row());
    double[] sample = Arrays.copyOf(function.tangents(0), lanes + 2);
    sample[lanes + 1] = function.value(0);
    return sample;
  }

  private int cell(int watcher) {
    return watcher < watchers.detectors
        ? plan.wiring.detectors.get(watcher).site.cell
        : plan.sites.get(watchers.thresholds.get(watcher - watchers.detectors).node()).cell;
  }

  /** A past point with one more lane, which holds its rates. */
  private final class WithRates implements StateView {
    private final int age;

    WithRates(int age) {
      this.age = age;
    }

    @Override
    public double value(Column column, int row) {
      return history.point(age).value(column, row);
    }

    @Override
    public void copyTangents(Column column, int row, double[] into, int at) {
      history.point(age).copyTangents(column, row, into, at);
      into[at + lanes] = column.kind == Column.Kind.STATE ? history.rateAt(age, column, row) : 0;
    }
  }
}
