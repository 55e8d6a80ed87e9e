package org.dualcable.solver.internal.step;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import org.dualcable.solver.internal.engine.Engine;
import org.dualcable.solver.internal.engine.Present;
import org.dualcable.solver.internal.engine.StateView;
import org.dualcable.solver.internal.events.GridShift;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.Inventory;
import org.jspecify.annotations.Nullable;

/** The present of fixed steps on a grid that does not slide: the engine's numbers as they are. */
class FixedGrid implements Present, GridShift {
  final Integration integration;
  final Engine<?> engine;
  final double dt;

  FixedGrid(Integration integration, Engine<?> engine, double dt) {
    this.integration = integration;
    this.engine = engine;
    this.dt = dt;
  }

  /** Called before a step's inputs are drawn. */
  void beforeInputs() {}

  /** Called once they are, before spikes arrive. */
  void afterInputs() {}

  /** Called once the inputs and arriving spikes are in place. */
  void beforeStep() {}

  void afterStep() {}

  /** Called before a parameter changes. */
  void beforeChange() {}

  /** Called when the engine is at the start of a run. */
  void restart() {}

  void copyFrom(FixedGrid other) {}

  void write(DataOutputStream out, Inventory inventory) throws IOException {}

  void read(DataInputStream in, Inventory inventory) throws IOException {}

  @Override
  public double @Nullable [] shiftOf(int cell) {
    return null;
  }

  @Override
  public void noteChange(Column column, int row, double change) {}

  @Override
  public void noteJump(Column column, int row, double jump) {}

  @Override
  public void noteArrival(int cell) {}

  @Override
  public StateView atFixedTime() {
    return point(0);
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
    return integration.steps - age;
  }

  /** Electrodes are seen as in the step that has just ended, whose voltage they caused. */
  @Override
  public double inputTime(int age) {
    return (integration.steps - age) * dt - dt / 2;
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
