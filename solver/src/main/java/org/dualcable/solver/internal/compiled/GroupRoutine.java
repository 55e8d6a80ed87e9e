package org.dualcable.solver.internal.compiled;

import java.util.HashMap;
import java.util.Map;
import org.dualcable.ad.Real;
import org.dualcable.ad.internal.kernel.Kernel;
import org.dualcable.solver.Backend;
import org.dualcable.solver.internal.engine.NumberType;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.Plan;
import org.jspecify.annotations.Nullable;

/** A formula over all instances of a group: a kernel or, on the slow back ends, number objects. */
public final class GroupRoutine {
  private final GroupFormula formula;
  private final int count;
  private final NumberType<?> numbers;
  private final @Nullable Kernel kernel;

  /** The formula is recorded on every back end, so that it may add columns to the layout. */
  public GroupRoutine(
      Plan plan, Layout layout, int count, boolean withTangents, GroupFormula formula) {
    this.formula = formula;
    this.count = count;
    Backend backend = plan.settings.backend();
    numbers = NumberType.of(backend, withTangents ? plan.lanes.count : 0);
    KernelRecorder recorder = new KernelRecorder(layout, count, withTangents ? layout.width : 0);
    formula.apply(recorder);
    kernel = backend == Backend.COMPILED ? recorder.builder.build() : null;
  }

  /** Recomputes what depends only on fixed columns. */
  public void prepare(ArrayStore store) {
    if (kernel != null) {
      kernel.prepare(store.m);
    }
  }

  public void run(ArrayStore store) {
    if (kernel != null) {
      kernel.run(store.m);
      return;
    }
    for (int row = 0; row < count; row++) {
      interpret(numbers, store, row);
    }
  }

  private <T extends Real<T>> void interpret(NumberType<T> type, ArrayStore store, int row) {
    Map<Column, T> values = new HashMap<>();
    Map<Column, T> tangents = new HashMap<>();
    formula.apply(
        new GroupFormula.Ports<T>() {
          @Override
          public T apply(Column column) {
            return type.read(store, column, row);
          }

          @Override
          public void writeValue(Column column, T number) {
            values.put(column, number);
          }

          @Override
          public void writeTangents(Column column, T number) {
            tangents.put(column, number);
          }
        });
    Layout layout = store.layout;
    values.forEach((column, number) -> store.drive(column, row, type.value(number)));
    tangents.forEach(
        (column, number) ->
            System.arraycopy(
                type.tangents(number),
                0,
                store.m,
                layout.rows(column) + row * layout.width,
                type.width));
  }
}
