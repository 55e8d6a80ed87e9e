package org.dualcable.solver.internal.adaptive;

import java.util.Arrays;
import java.util.List;
import org.dualcable.solver.internal.compiled.ArrayStore;
import org.dualcable.solver.internal.compiled.Gathering;
import org.dualcable.solver.internal.compiled.GroupRoutine;
import org.dualcable.solver.internal.plan.Column;

/** Tries a step on the values, and carries the tangents through the one that is accepted. */
final class BdfStep {
  private final BdfProgram program;
  private final StateVectors vectors;
  private final ArrayStore store;
  private final History history;
  private final WaveformInputs inputs;
  private final double tolerance;
  private final double[] m;
  private final BdfWeights weights = new BdfWeights();
  private double end;
  private int order;
  private int solves;

  BdfStep(
      BdfProgram program,
      ArrayStore store,
      History history,
      WaveformInputs inputs,
      double tolerance) {
    this.inputs = inputs;
    this.tolerance = tolerance;
    this.program = program;
    this.store = store;
    this.history = history;
    vectors = program.vectors;
    m = store.m;
  }

  /**
   * Tries the step to a time, and gives its error, of which 1 is allowed; infinity if it is not
   * finite. The short step across an event does not predict, as the old rates no longer hold.
   */
  double attempt(double time, int stepOrder, boolean crossesEvent) {
    end = time;
    order = stepOrder;
    weights.set(history.times, order, time);
    weights.prediction[order] = crossesEvent ? 0 : weights.prediction[order];
    history.combineWithRates(vectors.predicted, weights.prediction, order);
    history.combine(vectors.base, vectors.slotValues, weights.base, order);
    drive(time, weights.g);
    inputs.fill(store, time - History.inputLead(time), crossesEvent ? 0 : 1 / weights.g);
    if (!solve()) {
      return Double.POSITIVE_INFINITY;
    }
    program.errorFormula.drive(store, weights, time - history.times[0], tolerance);
    program.judge.run(store);
    return largestError();
  }

  /** Sets up a backward Euler step of length g on the equations as they are at the newest point. */
  void lineariseAtNewest(double g) {
    int newest = vectors.slotValues[history.slot(0)];
    System.arraycopy(m, newest, m, vectors.values, vectors.size);
    System.arraycopy(m, newest, m, vectors.predicted, vectors.size);
    System.arraycopy(m, newest, m, vectors.base, vectors.size);
    drive(history.times[0], g);
  }

  private void drive(double time, double g) {
    store.drive(vectors.clock, 0, time - History.inputLead(time));
    store.drive(vectors.g, 0, g);
    store.drive(vectors.inverseG, 0, 1 / g);
  }

  /** One Newton iteration from the prediction. It says whether the voltages are finite. */
  boolean solve() {
    run(program.linearise);
    if (!program.system.solve(m)) {
      return false;
    }
    Column voltage = program.plan.voltage;
    System.arraycopy(m, program.system.solved, m, vectors.layout.values(voltage), voltage.size);
    for (Gathering gather : program.gathers) {
      gather.runValues(m, 0);
    }
    run(program.update);
    return true;
  }

  private double largestError() {
    double largest = 0;
    for (int at = vectors.error, stop = at + vectors.size; at < stop; at++) {
      if (!(m[at] <= largest)) {
        largest = Double.isNaN(m[at]) ? Double.POSITIVE_INFINITY : m[at];
      }
    }
    return largest;
  }

  /**
   * Makes the last try the newest point, and says whether its tangents are finite.
   *
   * @param crossedEvent whether the older points are to be dropped
   */
  boolean accept(boolean crossedEvent) {
    System.arraycopy(m, vectors.nextUnit, m, vectors.unit, vectors.size);
    boolean isFinite = vectors.layout.width == 0 || advanceTangents();
    history.push(end, crossedEvent ? 0 : order);
    return isFinite;
  }

  private boolean advanceTangents() {
    history.combine(vectors.baseRates, vectors.slotRates, weights.base, order);
    program.slide.spread(store, vectors.slotRates[history.slot(0)], history.times[0]);
    history.combineRows(weights.base, order);
    sumAxialRates();

    run(program.voltageTangents);
    solves = (solves + 1) & Integer.MAX_VALUE;
    if (!program.system.solveTangents(m, solves)) {
      return false;
    }
    program.gather(m);
    run(program.stateTangents);
    program.slide.follow(store, end);
    return true;
  }

  private void sumAxialRates() {
    int[] parents = program.plan.parents;
    int rates = vectors.rates + vectors.index(program.plan.voltage);
    int conductances = vectors.layout.values(program.plan.axial);
    Arrays.fill(m, vectors.axialRate, vectors.axialRate + parents.length, 0);
    for (int node = 0; node < parents.length; node++) {
      if (parents[node] >= 0) {
        double inflow = m[conductances + node] * (m[rates + parents[node]] - m[rates + node]);
        m[vectors.axialRate + node] += inflow;
        m[vectors.axialRate + parents[node]] -= inflow;
      }
    }
  }

  private void run(List<GroupRoutine> routines) {
    for (int i = 0; i < routines.size(); i++) {
      routines.get(i).run(store);
    }
  }
}
