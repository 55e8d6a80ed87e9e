package org.dualcable.solver.internal.engine;

import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.Group;
import org.dualcable.solver.internal.plan.Wiring;

/** A view in which a synapse, which connections may share, has the weight of one of them. */
public final class ConnectionView implements StateView {
  private final StateView all;
  private final Wiring wiring;
  private int connection;
  private int weight;

  public ConnectionView(StateView all, Wiring wiring) {
    this.all = all;
    this.wiring = wiring;
  }

  /** Turns to a connection, by its index. */
  public StateView of(int index) {
    Group.Slot slot = wiring.connections.get(index);
    connection = index;
    weight = slot.group().members.get(slot.member()).weight.id;
    return this;
  }

  @Override
  public double value(Column column, int row) {
    return column.id == weight ? all.value(wiring.weights, connection) : all.value(column, row);
  }

  @Override
  public void copyTangents(Column column, int row, double[] into, int at) {
    if (column.id == weight) {
      all.copyTangents(wiring.weights, connection, into, at);
    } else {
      all.copyTangents(column, row, into, at);
    }
  }
}
