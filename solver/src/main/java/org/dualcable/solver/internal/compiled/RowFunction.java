package org.dualcable.solver.internal.compiled;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.dualcable.ad.Real;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Op;
import org.dualcable.ad.internal.Tape;
import org.dualcable.ad.internal.kernel.Arena;
import org.dualcable.ad.internal.kernel.Input;
import org.dualcable.ad.internal.kernel.Kernel;
import org.dualcable.ad.internal.kernel.KernelBuilder;
import org.dualcable.solver.Backend;
import org.dualcable.solver.internal.engine.NumberType;
import org.dualcable.solver.internal.engine.StateView;
import org.dualcable.solver.internal.formulas.RowFormula;
import org.dualcable.solver.internal.plan.Column;
import org.jspecify.annotations.Nullable;

/**
 * Evaluates a formula for one instance at a time, on the numbers of any view. On the compiled back
 * end it is a kernel with a small memory of its own, and allocates nothing.
 */
public final class RowFunction {
  private final RowFormula formula;
  private final NumberType<?> numbers;
  private final int given;
  private final int outputs;
  private final @Nullable Kernel kernel;
  private final Column[] inputs;

  /** Each number has a place: the given ones, then the outputs, then the columns that are read. */
  private final int[] values;

  private final int[] rows;
  private final double[] m;

  /** A function of {@code given} numbers and the columns, with so many lanes of tangents. */
  public RowFunction(RowFormula formula, int given, int lanes, Backend backend) {
    this.formula = formula;
    this.given = given;
    numbers = NumberType.of(backend, lanes);
    List<Expr> arguments = IntStream.range(0, given).mapToObj(Expr::variable).toList();
    List<Expr> results =
        formula.apply(
            c -> c.literal.isPresent() ? Expr.of(c.literal.getAsDouble()) : Expr.variable(c),
            arguments);
    outputs = results.size();
    Tape tape = new Tape(results);
    List<Object> read = tape.variables().stream().filter(Column.class::isInstance).toList();
    inputs = read.toArray(new Column[0]);
    Arena arena = new Arena();
    int width = Arena.rowWidth(lanes);
    values = new int[given + outputs + inputs.length];
    rows = new int[values.length];
    Expr[] placed = new Expr[values.length];
    for (int i = 0; i < values.length; i++) {
      values[i] = arena.allocate(1);
      rows[i] = arena.allocate(width);
      boolean hasTangents = i < given + outputs || inputs[i - given - outputs].hasTangents();
      placed[i] =
          Expr.variable(hasTangents ? Input.varying(values[i], rows[i]) : Input.varying(values[i]));
    }
    KernelBuilder builder = new KernelBuilder(arena, 1, width);
    results =
        tape.rewrite(
            node ->
                node.op() != Op.VARIABLE
                    ? node
                    : placed[
                        node.key() instanceof Integer i
                            ? i
                            : given + outputs + read.indexOf(node.key())]);
    for (int i = 0; i < outputs; i++) {
      builder.writeValue(values[given + i], results.get(i));
      builder.writeTangents(rows[given + i], results.get(i));
    }
    kernel = backend == Backend.COMPILED ? builder.build() : null;
    m = arena.newMemory();
    if (kernel != null) {
      kernel.prepare(m);
    }
  }

  /** Sets a given number, and leaves its tangents, which start as 0. */
  public void give(int index, double value) {
    m[values[index]] = value;
  }

  public void give(int index, double value, double[] tangents) {
    give(index, value);
    System.arraycopy(tangents, 0, m, rows[index], numbers.width);
  }

  public void evaluate(StateView view, int row) {
    if (kernel == null) {
      interpret(numbers, view, row);
      return;
    }
    for (int i = 0, place = given + outputs; i < inputs.length; i++, place++) {
      m[values[place]] = view.value(inputs[i], row);
      if (numbers.width > 0 && inputs[i].hasTangents()) {
        view.copyTangents(inputs[i], row, m, rows[place]);
      }
    }
    kernel.run(m);
  }

  private <T extends Real<T>> void interpret(NumberType<T> type, StateView view, int row) {
    List<T> arguments = new ArrayList<>();
    for (int i = 0; i < given; i++) {
      arguments.add(type.make(m[values[i]], Arrays.copyOfRange(m, rows[i], rows[i] + type.width)));
    }
    List<T> results = formula.apply(column -> type.read(view, column, row), arguments);
    for (int i = 0; i < outputs; i++) {
      give(given + i, type.value(results.get(i)), type.tangents(results.get(i)));
    }
  }

  /** A result of the last evaluation. */
  public double value(int output) {
    return m[values[given + output]];
  }

  public double tangent(int output, int lane) {
    return m[rows[given + output] + lane];
  }

  public double[] tangents(int output) {
    return Arrays.copyOfRange(m, rows[given + output], rows[given + output] + numbers.width);
  }
}
