package org.dualcable.solver.internal.step;

import org.dualcable.solver.internal.engine.Engine;
import org.dualcable.solver.internal.engine.Present;
import org.dualcable.solver.internal.engine.StateView;
import org.dualcable.solver.internal.plan.Column;

/** The present of fixed steps on a grid that does not slide: the engine's numbers as they are. */
class FixedGrid implements Present {
  final Stepping stepping;
  final Engine<?> engine;
  final double dt;

  FixedGrid(Stepping stepping, Engine<?> engine, double dt) {
    this.stepping = stepping;
    this.engine = engine;
    this.dt = dt;
  }

  @Override
  public double value(Column column, int row) {
    return engine.value(column, row);
  }

  @Override
  public double tangent(Column column, int row, int lane) {
    return engine.tangent(column, row, lane);
  }

  @Override
  public double rate(Column column, int row) {
    return 0;
  }

  @Override
  public double shift(int cell, int lane) {
    return 0;
  }

  @Override
  public int points() {
    return 1;
  }

  @Override
  public StateView point(int age) {
    return engine;
  }

  @Override
  public long pointId(int age) {
    return stepping.steps - age;
  }

  /** Electrodes are seen as in the step that has just ended, whose voltage they caused. */
  @Override
  public double inputTime(int age) {
    return (stepping.steps - age) * dt - dt / 2;
  }

  @Override
  public double weight(int age) {
    return age == 0 ? 1 : 0;
  }

  @Override
  public double slopeWeight(int age) {
    return 0;
  }
}
