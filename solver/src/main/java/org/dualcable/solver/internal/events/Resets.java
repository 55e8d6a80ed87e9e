package org.dualcable.solver.internal.events;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import org.dualcable.ad.Real;
import org.dualcable.solver.DivergenceException;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.Spike;
import org.dualcable.solver.internal.compiled.RowFunction;
import org.dualcable.solver.internal.engine.Diagnosis;
import org.dualcable.solver.internal.engine.Engine;
import org.dualcable.solver.internal.engine.NumberType;
import org.dualcable.solver.internal.engine.StateView;
import org.dualcable.solver.internal.formulas.EventFormulas;
import org.dualcable.solver.internal.formulas.RowFormula;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.Plan;
import org.dualcable.solver.internal.plan.Site;
import org.dualcable.solver.internal.plan.Threshold;
import org.jspecify.annotations.Nullable;

/**
 * Threshold events on fixed steps.
 *
 * <p>A compartment that crosses a level within a step goes back to the crossing, by linear
 * interpolation, and is reset there. Its next step is then stretched to make up the time: x = x0 +
 * (end - since) / dt (step(x0) - x0). The result is smooth in the time of the crossing, so its
 * derivative has the jump that the event causes. A refractory time is a later {@code since} for the
 * voltage alone.
 */
public final class Resets<T extends Real<T>> {
  /** The steps that a compartment may fall behind. It takes one event a step. */
  static final int MOST_BEHIND = 10;

  /** The events that may set each other off at one instant. */
  private static final int MOST_AT_ONCE = 1000;

  private final Plan plan;
  private final Engine<T> engine;
  private final NumberType<T> numbers;
  private final Spikes<T> spikes;
  private final GridShift grid;
  private final double dt;
  private final List<WatchedCompartment<T>> watched = new ArrayList<>();
  private final Map<List<Object>, RowFunction> functions = new HashMap<>();

  public Resets(Plan plan, Engine<T> engine, Spikes<T> spikes, GridShift grid) {
    this.plan = plan;
    this.engine = engine;
    this.spikes = spikes;
    this.grid = grid;
    numbers = engine.numbers();
    dt = plan.settings.dt();
    Map<Integer, WatchedCompartment<T>> byNode = new LinkedHashMap<>();
    for (Threshold threshold : Threshold.of(plan)) {
      requireAlone(threshold);
      WatchedCompartment<T> one =
          byNode.computeIfAbsent(
              threshold.node(), unused -> new WatchedCompartment<>(plan, threshold.slot(), engine));
      one.thresholds.add(threshold);
      one.tests.add(function(threshold, false, 0));
    }
    watched.addAll(byNode.values());
  }

  /**
   * Its neighbours would see the event at the step's end, and so miss the derivative of its time.
   */
  private void requireAlone(Threshold threshold) {
    Site site = plan.sites.get(threshold.node());
    if (!threshold.isAlone(plan)) {
      throw new ModelException(
          threshold
              .slot()
              .group()
              .entries
              .get(threshold.slot().row())
              .stack()
              .get(threshold.slot().member())
              .subject,
          "%s has a threshold event at %s, which is joined to other compartments; that needs adaptive steps"
              .formatted(threshold.member().name, site.describe()));
    }
  }

  public boolean isEmpty() {
    return watched.isEmpty();
  }

  public void copyFrom(Resets<T> other) {
    for (int i = 0; i < watched.size(); i++) {
      watched.get(i).above.or(other.watched.get(i).above);
      watched.get(i).since = other.watched.get(i).since;
      watched.get(i).voltageSince = other.watched.get(i).voltageSince;
    }
  }

  /** Starts a run at a time. What is above its level has to fall first, but for a spike's reset. */
  public void restart(double time) {
    for (WatchedCompartment<T> one : watched) {
      one.since = null;
      one.voltageSince = null;
      for (int i = 0; i < one.thresholds.size(); i++) {
        one.above.set(i, excess(one, i, time) >= 0 && !one.thresholds.get(i).firesAtStart());
      }
    }
  }

  public void beforeStep() {
    for (int w = 0; w < watched.size(); w++) {
      watched.get(w).remember();
    }
  }

  /** Makes up lost time, and applies the first event of each compartment in the step. */
  public void afterStep(double start, Consumer<Spike> listener) {
    boolean changed = false;
    for (int w = 0; w < watched.size(); w++) {
      WatchedCompartment<T> one = watched.get(w);
      T since = one.since == null ? null : grid.toClock(numbers, one.since, one.cell, -1);
      changed |= makeUpTime(one, start + dt);
      Threshold first = null;
      T earliest = null;
      one.aboveAtStart.clear();
      one.aboveAtStart.or(one.above);
      for (int i = 0; i < one.thresholds.size(); i++) {
        Threshold threshold = one.thresholds.get(i);
        boolean isAbove = excess(one, i, start + dt) >= 0;
        if (isAbove && !one.above.get(i)) {
          T fraction =
              fraction(
                  one, threshold, since == null ? numbers.zero.constant(start) : since, start + dt);
          if (earliest == null || numbers.value(fraction) < numbers.value(earliest)) {
            first = threshold;
            earliest = fraction;
          }
        } else {
          one.above.set(i, isAbove);
        }
      }
      if (first != null && earliest != null) {
        T from = since == null ? numbers.zero.constant(start) : since;
        T time = from.add(earliest.mul(from.subFrom(start + dt)));
        if (start - numbers.value(time) > MOST_BEHIND * dt) {
          throw tooFast(first, numbers.value(time));
        }
        fire(one, first, earliest, time, listener);
        changed = true;
      }
    }
    if (changed) {
      engine.gatherVoltages();
    }
  }

  private DivergenceException tooFast(Threshold threshold, double time) {
    return new DivergenceException(
        String.format(
            Locale.ROOT,
            "at t = %.6g ms the events of %s at %s come faster than the steps; use a shorter dt, or adaptive steps",
            time,
            threshold.member().name,
            plan.sites.get(threshold.node()).describe()));
  }

  private boolean makeUpTime(WatchedCompartment<T> one, double end) {
    boolean isBehind = one.voltageSince != null;
    for (int i = 0; isBehind && i < one.columns.size(); i++) {
      T since = i == 0 ? one.voltageSince : one.since;
      if (since != null) {
        T share = grid.toClock(numbers, since, one.cell, -1).subFrom(end).div(dt);
        boolean isHeld = numbers.value(share) <= 0;
        double change = move(one, one.columns.get(i), isHeld ? numbers.zero : share);
        grid.noteChange(one.columns.get(i), one.row, isHeld ? 0 : change);
        one.voltageSince = i == 0 && !isHeld ? null : one.voltageSince;
      }
    }
    one.since = null;
    return isBehind;
  }

  /** Scales an entry's change in this step, and gives what that change was. */
  private double move(WatchedCompartment<T> one, Column column, T share) {
    T before = numbers.read(one, column, one.row);
    T change = engine.get(column, one.row).sub(before);
    engine.set(column, one.row, before.add(change.mul(share)));
    return numbers.value(change);
  }

  /**
   * The share of the step before the crossing. If an arriving spike made it, that is when the spike
   * arrived, which may be in the step before.
   */
  private T fraction(WatchedCompartment<T> one, Threshold threshold, T from, double end) {
    RowFunction excess = function(threshold, false, numbers.width);
    T before = evaluate(excess, one, one.row, from, 0);
    T after = evaluate(excess, engine, one.row, numbers.zero.constant(end), 0);
    if (numbers.value(before) < 0) {
      return before.div(before.sub(after));
    }
    T arrival = spikes.deliveries.arrivalAt(threshold.node());
    return arrival == null ? numbers.zero : arrival.sub(from).div(from.subFrom(end));
  }

  /**
   * Goes back to an event, and applies it and all that it sets off by moving a level or a state.
   */
  private void fire(
      WatchedCompartment<T> one, Threshold first, T fraction, T time, Consumer<Spike> listener) {
    for (Column column : one.columns) {
      move(one, column, fraction);
    }
    for (int i = 0; i < one.thresholds.size(); i++) {
      one.above.set(i, one.aboveAtStart.get(i) && excess(one, i, numbers.value(time)) >= 0);
    }
    int count = 0;
    for (Threshold due = first; due != null; due = risen(one, numbers.value(time))) {
      if (++count > MOST_AT_ONCE) {
        throw tooFast(due, numbers.value(time));
      }
      apply(one, due, time, listener);
    }
  }

  /** The first threshold that was below its level and no longer is. */
  private @Nullable Threshold risen(WatchedCompartment<T> one, double time) {
    for (int i = 0; i < one.thresholds.size(); i++) {
      if (!one.above.get(i) && excess(one, i, time) >= 0) {
        return one.thresholds.get(i);
      }
    }
    return null;
  }

  private void apply(
      WatchedCompartment<T> one, Threshold threshold, T time, Consumer<Spike> listener) {
    double voltage = engine.value(one.group.voltage, one.row);
    spikes.deliveries.complete(threshold.slot());
    int index = one.thresholds.indexOf(threshold);
    double reached = excess(one, index, numbers.value(time));
    RowFunction firing = function(threshold, true, numbers.width);
    List<Column> states = threshold.member().states;
    T refractory = evaluate(firing, engine, one.row, time, states.size() + 1);
    for (int i = 0; i <= states.size(); i++) {
      engine.set(
          i < states.size() ? states.get(i) : one.group.voltage,
          one.row,
          numbers.make(firing.value(i), firing.tangents(i)));
    }
    one.columns.forEach(column -> grid.noteChange(column, one.row, 0));
    T when = grid.toClock(numbers, time, one.cell, 1);
    T release = numbers.value(refractory) > 0 ? when.add(refractory) : when;
    one.since = when;
    if (one.voltageSince == null || numbers.value(one.voltageSince) < numbers.value(release)) {
      one.voltageSince = release;
    }
    for (int i = 0; i < one.thresholds.size(); i++) {
      // The interpolated crossing may lie just below the level, which is no fall.
      double level = i == index ? Math.min(0, reached) : 0;
      boolean wasAbove = i == index || one.above.get(i);
      one.above.set(i, wasAbove && excess(one, i, numbers.value(time)) >= level);
    }
    spikes.detectJump(threshold.node(), voltage, when, listener);
    int detector = threshold.emitsSpike() ? plan.wiring.eventDetector(threshold.node()) : -1;
    if (detector >= 0) {
      spikes.emit(detector, when, listener);
    }
  }

  private double excess(WatchedCompartment<T> one, int threshold, double time) {
    RowFunction excess = one.tests.get(threshold);
    excess.give(0, time);
    excess.evaluate(engine, one.row);
    if (Double.isNaN(excess.value(0))) {
      throw new Diagnosis<>(plan, engine, numbers, time).explain();
    }
    return excess.value(0);
  }

  private T evaluate(RowFunction function, StateView view, int row, T time, int output) {
    function.give(0, numbers.value(time), numbers.tangents(time));
    function.evaluate(view, row);
    return numbers.make(function.value(output), function.tangents(output));
  }

  private RowFunction function(Threshold threshold, boolean isFiring, int lanes) {
    return functions.computeIfAbsent(
        List.of(threshold.kind(), isFiring, lanes),
        unused -> {
          EventFormulas formulas = new EventFormulas(plan, threshold.slot().group(), null);
          int member = threshold.slot().member();
          RowFormula formula =
              isFiring
                  ? formulas.firing(member, threshold.event())
                  : formulas.excess(member, threshold.event());
          return new RowFunction(formula, 1, lanes, plan.settings.backend());
        });
  }

  public void write(DataOutputStream out) throws IOException {
    for (WatchedCompartment<T> one : watched) {
      for (int i = 0; i < one.thresholds.size(); i++) {
        out.writeBoolean(one.above.get(i));
      }
      for (T time : Arrays.asList(one.since, one.voltageSince)) {
        out.writeBoolean(time != null);
        if (time != null) {
          numbers.write(out, time);
        }
      }
    }
  }

  public void read(DataInputStream in) throws IOException {
    for (WatchedCompartment<T> one : watched) {
      for (int i = 0; i < one.thresholds.size(); i++) {
        one.above.set(i, in.readBoolean());
      }
      one.since = in.readBoolean() ? numbers.read(in) : null;
      one.voltageSince = in.readBoolean() ? numbers.read(in) : null;
    }
  }
}
