package org.dualcable.ad;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Interner;
import org.dualcable.ad.internal.Tape;
import org.dualcable.ad.internal.kernel.Arena;
import org.dualcable.ad.internal.kernel.Input;
import org.dualcable.ad.internal.kernel.Kernel;
import org.dualcable.ad.internal.kernel.KernelBuilder;
import org.dualcable.ad.internal.kernel.Routines;

/**
 * A generic function and its Jacobian as SIMD bytecode, for a batch of points at a time. The
 * function is called once, to record it. {@link #evaluate} then allocates nothing, unless the
 * function has a {@link CustomFunction} in it.
 *
 * <p>An instance holds its inputs and results, so it serves one thread.
 */
public final class CompiledFunction {
  /** Operations in one kernel, whose class would otherwise outgrow the JVM's limits. */
  private static final int LARGEST_KERNEL = 20_000;

  private final int inputs;
  private final int points;
  private final int[] inputColumns;

  /** For each output, the column of its value, and then that of each partial. */
  private final int[][] outputColumns;

  private final List<Kernel> kernels = new ArrayList<>();
  private final double[] memory;

  private CompiledFunction(VectorFunction function, int inputs, int points) {
    this.inputs = inputs;
    this.points = points;
    Arena arena = new Arena();
    inputColumns = new int[inputs];
    List<Expr> x = new ArrayList<>();
    for (int i = 0; i < inputs; i++) {
      inputColumns[i] = arena.allocate(points);
      x.add(Expr.variable(Input.varying(inputColumns[i])));
    }
    List<Expr> y = Interner.share(function.apply(List.copyOf(x)));
    Tape tape = new Tape(y);
    // The inputs' tangents are unit vectors, so each partial is an expression like any other, and
    // one that is zero by construction costs nothing.
    int zeros = arena.allocate(points);
    List<Expr> results = new ArrayList<>();
    List<Integer> columns = new ArrayList<>();
    outputColumns = new int[y.size()][1 + inputs];
    for (int by = -1; by < inputs; by++) {
      List<Expr> found = by < 0 ? y : tape.guardedDerivatives(x.get(by).key());
      for (int output = 0; output < y.size(); output++) {
        outputColumns[output][1 + by] = found.get(output).is(0) ? zeros : arena.allocate(points);
        if (!found.get(output).is(0)) {
          results.add(found.get(output));
          columns.add(outputColumns[output][1 + by]);
        }
      }
    }
    compile(arena, Routines.withVectorSines(Interner.share(results)), columns);
    memory = arena.newMemory();
    kernels.forEach(kernel -> kernel.prepare(memory));
  }

  private void compile(Arena arena, List<Expr> results, List<Integer> columns) {
    int count = results.size();
    // What the last result needs alone is in every kernel, however the results are split.
    if (count > 1 && work(results) - work(results.subList(count - 1, count)) > LARGEST_KERNEL) {
      compile(arena, results.subList(0, count / 2), columns.subList(0, count / 2));
      compile(arena, results.subList(count / 2, count), columns.subList(count / 2, count));
      return;
    }
    KernelBuilder builder = new KernelBuilder(arena, points, 0);
    for (int i = 0; i < count; i++) {
      builder.writeValue(columns.get(i), results.get(i));
    }
    kernels.add(builder.build());
  }

  private static int work(List<Expr> results) {
    return results.size() + new Tape(results).nodes().size();
  }

  /** Compiles a function of {@code inputs} numbers for batches of {@code points} points. */
  public static CompiledFunction of(VectorFunction function, int inputs, int points) {
    if (inputs < 1 || points < 1) {
      throw new IllegalArgumentException("a compiled function needs an input and a point");
    }
    return new CompiledFunction(function, inputs, points);
  }

  /** Sets the inputs of one point of the batch. */
  public void set(int point, double... x) {
    if (x.length != inputs) {
      throw new IllegalArgumentException("expected " + inputs + " inputs, but got " + x.length);
    }
    for (int i = 0; i < inputs; i++) {
      memory[inputColumns[i] + Objects.checkIndex(point, points)] = x[i];
    }
  }

  /** Computes the values and derivatives at every point. */
  public void evaluate() {
    for (int i = 0; i < kernels.size(); i++) {
      kernels.get(i).run(memory);
    }
  }

  /** One output at one point, as of the last {@link #evaluate}. */
  public double value(int point, int output) {
    return memory[outputColumns[output][0] + Objects.checkIndex(point, points)];
  }

  /** One output's derivative by one input at one point, as of the last {@link #evaluate}. */
  public double partial(int point, int output, int input) {
    int column = outputColumns[output][1 + Objects.checkIndex(input, inputs)];
    return memory[column + Objects.checkIndex(point, points)];
  }
}
