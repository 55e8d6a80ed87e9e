package org.dualcable.solver.internal.adaptive;

import java.util.Arrays;
import org.dualcable.ad.internal.kernel.Combination;
import org.dualcable.solver.internal.compiled.ArrayStore;
import org.dualcable.solver.internal.engine.Present;
import org.dualcable.solver.internal.engine.StateView;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.support.Lagrange;

/**
 * The last few points of a run, in a ring, and the polynomial through them. Age 0 is the newest.
 */
final class History implements Present {
  /** By age, ms. */
  final double[] times = new double[StateVectors.SLOTS];

  /** The points that the last step used, with its own. None lies before an event. */
  int points;

  /** The present time, which lies within the last step. */
  double now;

  /** The points so far; it also says which slot is the newest. */
  private long serial;

  private final BdfProgram program;
  private final StateVectors vectors;
  private final ArrayStore store;
  private final double[] m;
  private final int width;
  private final StateView[] views = new StateView[StateVectors.SLOTS];
  private final int[] plan = new int[Combination.SOURCES + StateVectors.SLOTS];
  private final double[] weights = new double[StateVectors.SLOTS];
  private final double[] slopes = new double[StateVectors.SLOTS];

  /** By age, 1 / Π (its time - each other's), for the newest point with this serial number. */
  private final double[] scales = new double[StateVectors.SLOTS];

  private long scaledFor = -1;

  /** By age: its slot. */
  private final int[] slots = new int[StateVectors.SLOTS];

  private double weighedAt = Double.NaN;

  History(BdfProgram program, ArrayStore store) {
    this.program = program;
    this.store = store;
    vectors = program.vectors;
    m = store.m;
    width = vectors.layout.width;
    turnSlots();
    plan[Combination.COEFFICIENTS] = program.coefficients;
    Arrays.setAll(views, PastPoint::new);
  }

  /** Inputs are read this long before a point, so that one on an edge sees what came before it. */
  static double inputLead(double time) {
    return 1e-10 + 16 * Math.ulp(time);
  }

  void copyFrom(History other) {
    System.arraycopy(other.times, 0, times, 0, times.length);
    points = other.points;
    now = other.now;
    serial = other.serial;
    turnSlots();
  }

  private void turnSlots() {
    for (int age = 0; age < slots.length; age++) {
      slots[age] = Math.floorMod(serial - age, slots.length);
    }
  }

  int slot(int age) {
    return slots[age];
  }

  /** Keeps the working point as the newest, with {@code used} of the older ones. */
  void push(double time, int used) {
    serial++;
    turnSlots();
    System.arraycopy(times, 0, times, 1, times.length - 1);
    times[0] = time;
    points = used + 1;
    weighedAt = Double.NaN;
    System.arraycopy(m, vectors.values, m, vectors.slotValues[slot(0)], vectors.size);
    System.arraycopy(m, vectors.rates, m, vectors.slotRates[slot(0)], vectors.size);
    System.arraycopy(m, vectors.rows, m, vectors.slotRows[slot(0)], vectors.size * width);
  }

  /** Ends the last step at the present time, and makes that the only point. */
  void cut() {
    weigh();
    for (int entry = 0; entry < vectors.size; entry++) {
      m[vectors.values + entry] = interpolate(vectors.slotValues, entry);
      m[vectors.rates + entry] = interpolate(vectors.slotRates, entry);
    }
    combineRows(weights, points);
    push(now, 0);
  }

  /** Sets a vector to a weighted sum of the newest points' own. */
  void combine(int target, int[] slots, double[] coefficients, int terms) {
    aim(slots, terms);
    run(target, coefficients, terms, vectors.size);
  }

  /**
   * Sets the working rows to such a sum. They hold the newest point's, and are still in the cache.
   */
  void combineRows(double[] coefficients, int terms) {
    aim(vectors.slotRows, terms);
    plan[Combination.SOURCES] = vectors.rows;
    run(vectors.rows, coefficients, terms, vectors.size * width);
  }

  /** The same for the values, with the newest rates as a last term. */
  void combineWithRates(int target, double[] coefficients, int terms) {
    aim(vectors.slotValues, terms);
    plan[Combination.SOURCES + terms] = vectors.slotRates[slot(0)];
    run(target, coefficients, terms + 1, vectors.size);
  }

  private void aim(int[] slots, int terms) {
    for (int age = 0; age < terms; age++) {
      plan[Combination.SOURCES + age] = slots[slot(age)];
    }
  }

  private void run(int target, double[] coefficients, int terms, int length) {
    System.arraycopy(coefficients, 0, m, program.coefficients, terms);
    plan[Combination.TARGET] = target;
    program.combinations[terms - 1].run(m, plan, length);
  }

  /** The values at a time within the last step, with tangents of 0. */
  StateView valuesAt(double time) {
    double[] atTime = new double[points];
    Lagrange.values(times, points, time, atTime);
    return new StateView() {
      @Override
      public double value(Column column, int row) {
        double newest = views[0].value(column, row);
        double change = 0;
        for (int age = 1; age < points; age++) {
          change += atTime[age] * (views[age].value(column, row) - newest);
        }
        return newest + change;
      }

      @Override
      public void copyTangents(Column column, int row, double[] into, int at) {
        Arrays.fill(into, at, at + program.plan.lanes.count, 0);
      }
    };
  }

  double rateAt(int age, Column column, int row) {
    return m[vectors.slotRates[slot(age)] + vectors.index(column) + row];
  }

  /** Lagrange's weights at the present time. A step has many samples, which share the divisions. */
  private void weigh() {
    if (weighedAt == now) {
      return;
    }
    weighedAt = now;
    if (scaledFor != serial) {
      scaledFor = serial;
      Lagrange.scales(times, points, scales);
    }
    Lagrange.values(times, points, now, scales, weights);
  }

  /** As differences from the newest, so that what does not change keeps its bits. */
  private double interpolate(int[] slots, int offset) {
    double newest = m[slots[slot(0)] + offset];
    double change = 0;
    for (int age = 1; age < points; age++) {
      change += weights[age] * (m[slots[slot(age)] + offset] - newest);
    }
    return newest + change;
  }

  @Override
  public double value(Column column, int row) {
    weigh();
    return interpolate(vectors.slotValues, vectors.index(column) + row);
  }

  @Override
  public double tangent(Column column, int row, int lane) {
    weigh();
    int offset = (vectors.index(column) + row) * width + lane;
    double sum = 0;
    for (int age = 0; age < points; age++) {
      sum += weights[age] * m[vectors.slotRows[slots[age]] + offset];
    }
    return sum;
  }

  @Override
  public void copyTangents(Column column, int row, double[] into, int at, int lanes) {
    weigh();
    int offset = (vectors.index(column) + row) * width;
    for (int lane = 0; lane < lanes; lane++) {
      double sum = 0;
      for (int age = 0; age < points; age++) {
        sum += weights[age] * m[vectors.slotRows[slots[age]] + offset + lane];
      }
      into[at + lane] = sum;
    }
  }

  @Override
  public double rate(Column column, int row) {
    weigh();
    return interpolate(vectors.slotRates, vectors.index(column) + row);
  }

  @Override
  public double shift(int cell, int lane) {
    return m[program.slide.shift(cell) + lane];
  }

  @Override
  public int points() {
    return points;
  }

  @Override
  public StateView point(int age) {
    return views[age];
  }

  @Override
  public long pointId(int age) {
    return serial - age;
  }

  @Override
  public double inputTime(int age) {
    return times[age] - inputLead(times[age]);
  }

  @Override
  public double weight(int age) {
    weigh();
    return weights[age];
  }

  @Override
  public double slopeWeight(int age) {
    Lagrange.slopes(times, points, now, slopes);
    return slopes[age];
  }

  private final class PastPoint implements StateView {
    private final int age;

    PastPoint(int age) {
      this.age = age;
    }

    @Override
    public double value(Column column, int row) {
      return column.kind == Column.Kind.FIXED
          ? store.value(column, row)
          : m[vectors.slotValues[slot(age)] + vectors.index(column) + row];
    }

    @Override
    public void copyTangents(Column column, int row, double[] into, int at) {
      if (column.kind == Column.Kind.FIXED) {
        store.copyTangents(column, row, into, at);
      } else {
        int from = vectors.slotRows[slot(age)] + (vectors.index(column) + row) * width;
        System.arraycopy(m, from, into, at, program.plan.lanes.count);
      }
    }
  }
}
