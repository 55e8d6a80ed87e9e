package org.dualcable.solver.internal.run;

import java.util.Arrays;
import java.util.Objects;
import org.dualcable.solver.internal.compiled.RowFunction;
import org.dualcable.solver.internal.engine.Present;
import org.dualcable.solver.internal.plan.Lanes;
import org.jspecify.annotations.Nullable;

/**
 * A reading of something that is no state, such as a current. It is computed at the solver's points
 * and interpolated, since a clamp would multiply the error of an interpolated voltage.
 */
final class ComputedReading implements GridReading {
  /** More than the points that any integrator interpolates from. */
  private static final int KEPT = 8;

  private final Stepper stepper;
  private final Present present;
  private final Lanes lanes;
  private final ProbeFormula formula;
  private final int cell;
  private final int row;

  /** For the last few points: their ids, and their values, each followed by its tangents. */
  private final long[] ids = new long[KEPT];

  private double[] kept = {};
  private long version = -1;

  /** By age, where the present points are in {@link #kept}, and the id of the newest of them. */
  private final int[] places = new int[KEPT];

  private final double[] weights = new double[KEPT];
  private long placedFor = Long.MIN_VALUE;
  private @Nullable RowFunction function;

  ComputedReading(Stepper stepper, ProbeFormula formula, int cell, int row) {
    this.stepper = stepper;
    this.formula = formula;
    this.cell = cell;
    this.row = row;
    present = stepper.integration.present();
    lanes = stepper.plan.lanes;
  }

  @Override
  public double value() {
    return interpolate(0);
  }

  @Override
  public double sensitivity(int parameter) {
    int lane = lanes.of(Objects.checkIndex(parameter, lanes.parameters.size()), cell);
    return lane < 0 ? 0 : interpolate(1 + lane);
  }

  @Override
  public void copyTo(double[] into, int at, int parameters) {
    if (lanes.areShared() || !stepper.plan.settings.isAdaptive()) {
      GridReading.super.copyTo(into, at, parameters);
      return;
    }
    int points = present.points();
    if (placedFor != present.pointId(0) || version != stepper.version) {
      for (int age = 0; age < points; age++) {
        places[age] = place(age);
      }
      placedFor = present.pointId(0);
    }
    for (int age = 1; age < points; age++) {
      weights[age] = present.weight(age);
    }
    for (int part = 0; part <= parameters; part++) {
      double newest = kept[places[0] + part];
      double sum = newest;
      for (int age = 1; age < points; age++) {
        sum += weights[age] * (kept[places[age] + part] - newest);
      }
      into[at + part] = sum;
    }
  }

  @Override
  public double rate() {
    double sum = 0;
    for (int age = 0; age < present.points(); age++) {
      sum += present.slopeWeight(age) * at(age, 0);
    }
    return sum;
  }

  @Override
  public double timeSensitivity(int parameter) {
    return present.shift(cell, parameter);
  }

  private double interpolate(int part) {
    double newest = at(0, part);
    double sum = newest;
    for (int age = 1; age < present.points(); age++) {
      double weight = present.weight(age);
      sum += weight == 0 ? 0 : weight * (at(age, part) - newest);
    }
    return sum;
  }

  private double at(int age, int part) {
    int place = place(age);
    return kept[place + part];
  }

  private int place(int age) {
    long id = present.pointId(age);
    int slot = (int) (id & (KEPT - 1));
    if (version != stepper.version) {
      version = stepper.version;
      Arrays.fill(ids, Long.MIN_VALUE);
      placedFor = Long.MIN_VALUE;
    }
    if (ids[slot] != id) {
      ids[slot] = id;
      compute(age, slot * (lanes.count + 1));
    }
    return slot * (lanes.count + 1);
  }

  private void compute(int age, int at) {
    if (function == null) {
      function = stepper.probeFunctions.computeIfAbsent(formula, own -> own.compile(stepper.plan));
      kept = new double[KEPT * (lanes.count + 1)];
    }
    function.give(0, present.inputTime(age));
    function.evaluate(present.point(age), row);
    kept[at] = function.value(0);
    for (int lane = 0; lane < lanes.count; lane++) {
      kept[at + 1 + lane] = function.tangent(0, lane);
    }
  }
}
