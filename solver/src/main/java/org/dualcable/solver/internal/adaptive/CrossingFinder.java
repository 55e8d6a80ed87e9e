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
import org.jspecify.annotations.Nullable;

/** Finds the watchers that rose through 0 in the last step, and when. */
final class CrossingFinder {
  /** By watcher: whether it must fall before it can cross again, and when it last crossed. */
  final boolean[] above;

  final double[] lastCrossing;

  /** By watcher, its excess at the newest point. */
  final double[] excesses;

  /**
   * By watcher, its mean slope over the last step, or NaN. It only saves work, and is not saved.
   */
  final double[] slopes;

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
    slopes = new double[above.length];
    Arrays.fill(slopes, Double.NaN);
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
      double before = excesses[watcher];
      // The bulge of a step is at most a quarter of its end's distance from the line before it.
      double bend = Math.abs(excess - before - slopes[watcher] * length);
      above[watcher] = excess >= 0 || isImminent;
      excesses[watcher] = excess;
      slopes[watcher] = (excess - before) / length;
      if (above[watcher] && !wasAbove) {
        cross(watcher, jumps.get(slide.leaders[cell(watcher)]));
      } else if (above[watcher] == wasAbove
          && history.points > 2
          && !(bend <= Math.min(Math.abs(excess), Math.abs(before)))) {
        findExcursion(watcher);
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

  /** A rise that the step's two ends show. {@code jump} is the event that caused it, if one did. */
  private void cross(int watcher, @Nullable Event jump) {
    if (jump != null) {
      add(watcher, history.times[0], jump.tangents(), jump.cause());
    } else {
      WatchedCurve curve = curve(watcher);
      addRise(watcher, curve, curve.rise(curve.start, curve.end));
    }
  }

  /** A peak above the level, or a dip below it, that lies wholly within the step. */
  private void findExcursion(int watcher) {
    WatchedCurve curve = curve(watcher);
    boolean isDip = above[watcher];
    double turn = curve.extreme(isDip ? -1 : 1);
    if ((curve.value(curve.start) >= 0) == isDip
        && (curve.value(turn) >= 0) != isDip
        && (watcher < watchers.detectors || (trueExcess(watcher, turn) >= 0) != isDip)) {
      addRise(watcher, curve, isDip ? curve.rise(turn, curve.end) : curve.rise(curve.start, turn));
    }
  }

  /** From the interpolated states, since a polynomial overshoots where a formula jumps. */
  private double trueExcess(int watcher, double time) {
    Threshold threshold = watchers.thresholds.get(watcher - watchers.detectors);
    RowFunction function = function(threshold);
    function.give(0, time);
    function.evaluate(history.valuesAt(time), threshold.slot().row());
    return function.value(0);
  }

  private void addRise(int watcher, WatchedCurve curve, double time) {
    long cause = agenda.newCause();
    if (!hasJustCrossed(watcher, time)) {
      add(watcher, time, curve.tangentsOfRise(time), cause);
    }
  }

  private void add(int watcher, double time, double[] tangents, long cause) {
    lastCrossing[watcher] = time;
    agenda.add(
        watcher < watchers.detectors
            ? new Event(Event.Kind.SPIKE, watcher, time, tangents, cause)
            : new Event(Event.Kind.FIRING, watcher - watchers.detectors, time, tangents, cause));
  }

  private WatchedCurve curve(int watcher) {
    int threshold = watcher - watchers.detectors;
    double[][] samples = new double[history.points][];
    Arrays.setAll(
        samples, age -> threshold < 0 ? detectorAt(watcher, age) : thresholdAt(threshold, age));
    return new WatchedCurve(history.times, samples);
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
    RowFunction function = function(threshold);
    double[] alongTime = new double[lanes + 1];
    alongTime[lanes] = 1;
    function.give(0, history.times[age], alongTime);
    function.evaluate(new WithRates(age), threshold.slot().row());
    double[] sample = Arrays.copyOf(function.tangents(0), lanes + 2);
    sample[lanes + 1] = function.value(0);
    return sample;
  }

  private RowFunction function(Threshold threshold) {
    Group.Slot slot = threshold.slot();
    return functions.computeIfAbsent(
        threshold.kind(),
        unused ->
            new RowFunction(
                watchers.formulas(slot.group()).excess(slot.member(), threshold.event()),
                1,
                lanes + 1,
                plan.settings.backend()));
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
