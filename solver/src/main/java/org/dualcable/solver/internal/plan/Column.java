package org.dualcable.solver.internal.plan;

import java.util.List;
import java.util.OptionalDouble;
import org.dualcable.solver.Quantity;

/** One number for each instance of a group. An {@link Engine} holds the numbers. */
public final class Column {
  public enum Kind {
    /** Changes as the simulation runs, and has tangents. */
    STATE,
    /** Follows the model's parameters. */
    FIXED,
    /** Set before each step, with no tangents. */
    DRIVEN,
    /** One driven number for all instances. */
    CLOCK
  }

  /** The storage that this column is, or is a part of. */
  public final int id;

  public final int offset;
  public final int size;
  public final Kind kind;

  /** For a fixed column: each instance's value, and the node whose parameters it reads. */
  public final List<Quantity> quantities;

  public final int[] nodes;

  /** The number, if all instances have the same one for good, so that it can be compiled in. */
  public final OptionalDouble literal;

  public Column(int id, Kind kind, int offset, int size) {
    this.id = id;
    this.kind = kind;
    this.offset = offset;
    this.size = size;
    quantities = List.of();
    nodes = new int[0];
    literal = OptionalDouble.empty();
  }

  Column(int id, List<Quantity> quantities, int[] nodes, OptionalDouble literal) {
    this.id = id;
    kind = Kind.FIXED;
    offset = 0;
    size = nodes.length;
    this.quantities = quantities;
    this.nodes = nodes;
    this.literal = literal;
  }

  public boolean hasTangents() {
    return kind == Kind.STATE || kind == Kind.FIXED;
  }

  Column slice(int from, int count) {
    return new Column(id, kind, offset + from, count);
  }
}
