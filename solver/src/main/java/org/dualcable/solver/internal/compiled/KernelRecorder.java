package org.dualcable.solver.internal.compiled;

import java.util.IdentityHashMap;
import java.util.Map;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.kernel.Kernel;
import org.dualcable.ad.internal.kernel.KernelBuilder;
import org.dualcable.solver.internal.plan.Column;

/** Gives a formula its columns as expressions, and turns what it writes into a kernel. */
final class KernelRecorder implements GroupFormula.Ports<Expr> {
  final KernelBuilder builder;
  private final Layout memory;
  private final Map<Column, Expr> read = new IdentityHashMap<>();

  KernelRecorder(Layout memory, int count) {
    this(memory, count, memory.width);
  }

  KernelRecorder(Layout memory, int count, int width) {
    this.memory = memory;
    builder = new KernelBuilder(memory.arena, count, width);
  }

  @Override
  public Expr apply(Column column) {
    return read.computeIfAbsent(column, memory::read);
  }

  @Override
  public void writeValue(Column column, Expr number) {
    builder.writeValue(memory.values(column), number);
  }

  @Override
  public void writeTangents(Column column, Expr number) {
    builder.writeTangents(memory.rows(column), number);
  }

  /** The kernel that writes these states, and whatever the builder was told before. */
  Kernel writing(Map<Column, Expr> states) {
    write(states);
    return builder.build();
  }

  void write(Map<Column, Expr> states) {
    states.forEach(
        (column, value) -> {
          if (!value.equals(read.get(column))) {
            builder.writeValue(memory.values(column), value);
            builder.writeTangents(memory.rows(column), value);
          }
        });
  }
}
