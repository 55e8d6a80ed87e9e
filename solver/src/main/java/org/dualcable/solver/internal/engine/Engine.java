package org.dualcable.solver.internal.engine;

import org.dualcable.ad.Real;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.Plan;

/**
 * Runs the formulas of fixed steps. Rare work, such as timing a spike, goes through number objects
 * of type T on every engine.
 */
public interface Engine<T extends Real<T>> extends Store {
  NumberType<T> numbers();

  T get(Column column, int row);

  /** Sets an entry of a state column. */
  void set(Column column, int row, T number);

  /**
   * Whole columns' rates, times the shifts of their cells' grids.
   *
   * @param offsets by column id, where its rates begin
   * @param shifts a row of the kernels' width for each cell; a gap-coupled set has its leader's
   * @param replaces whether the products take the tangents' place, instead of adding to them
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Motion(
      Column[] columns, int[] offsets, double[] rates, double[] shifts, boolean replaces) {}

  /** Adds to an entry of a state column. */
  default void add(Column column, int row, T change) {
    set(column, row, get(column, row).add(change));
  }

  /** The first detector from an index on whose voltage has just risen to its threshold, or -1. */
  default int nextCrossing(Plan plan, int from) {
    Plan.Gather previous = plan.wiring.previous;
    for (int i = from; i < previous.nodes().length; i++) {
      double threshold = value(plan.wiring.thresholds, i);
      if (value(plan.voltage, previous.nodes()[i]) >= threshold
          && value(previous.target(), i) < threshold) {
        return i;
      }
    }
    return -1;
  }

  /** Sets all states to their values at time 0. */
  void initialise();

  /** Advances the voltages by a step. If they turn non-finite it may stop, and returns false. */
  boolean advanceVoltages();

  void advanceStates();

  /** Gives point groups the present voltages. Steps do this themselves. */
  void gatherVoltages();

  /** Keeps the detectors' voltages for the next step. */
  void rememberVoltages();

  /** Copies the values of a column into consecutive doubles. */
  void copyValues(Column column, double[] into, int at);

  /** Moves tangents along the rates, as a grid that slides does. */
  void addMotion(Motion motion);

  /** Applies the plan's forgetting. */
  void forget();

  /** Keeps states from decaying into slow subnormals, and says whether all are finite. */
  boolean tidy();

  Engine<T> copy();
}
