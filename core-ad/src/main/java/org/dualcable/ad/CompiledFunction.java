package org.dualcable.ad;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.kernel.Arena;
import org.dualcable.ad.internal.kernel.Input;
import org.dualcable.ad.internal.kernel.Kernel;
import org.dualcable.ad.internal.kernel.KernelBuilder;

/**
 * A generic function and its Jacobian as SIMD bytecode, for a batch of points at a time. The
 * function is called once, to record it. {@link #evaluate} then allocates nothing.
 *
 * <p>An instance holds its inputs and results, so it serves one thread.
 */
public final class CompiledFunction {
  private final int inputs;
  private final int points;
  private final int width;
  private final int[] inputValues;
  private final int[] outputValues;
  private final int[] outputRows;
  private final Kernel kernel;
  private final double[] memory;

  private CompiledFunction(VectorFunction function, int inputs, int points) {
    this.inputs = inputs;
    this.points = points;
    width = Arena.rowWidth(inputs);
    Arena arena = new Arena();
    KernelBuilder builder = new KernelBuilder(arena, points, width);
    inputValues = new int[inputs];
    int[] inputRows = new int[inputs];
    List<Expr> x = new ArrayList<>();
    for (int i = 0; i < inputs; i++) {
      inputValues[i] = arena.allocate(points);
      inputRows[i] = arena.allocate((long) points * width);
      x.add(Expr.variable(Input.varying(inputValues[i], inputRows[i])));
    }
    List<Expr> y = function.apply(x);
    outputValues = new int[y.size()];
    outputRows = new int[y.size()];
    for (int i = 0; i < y.size(); i++) {
      outputValues[i] = arena.allocate(points);
      outputRows[i] = arena.allocate((long) points * width);
      builder.writeValue(outputValues[i], y.get(i));
      builder.writeTangents(outputRows[i], y.get(i));
    }
    kernel = builder.build();
    memory = arena.newMemory();
    for (int i = 0; i < inputs; i++) {
      for (int point = 0; point < points; point++) {
        memory[inputRows[i] + point * width + i] = 1;
      }
    }
    kernel.prepare(memory);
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
      memory[inputValues[i] + Objects.checkIndex(point, points)] = x[i];
    }
  }

  /** Computes the values and derivatives at every point. */
  public void evaluate() {
    kernel.run(memory);
  }

  /** One output at one point, as of the last {@link #evaluate}. */
  public double value(int point, int output) {
    return memory[outputValues[output] + Objects.checkIndex(point, points)];
  }

  /** One output's derivative by one input at one point, as of the last {@link #evaluate}. */
  public double partial(int point, int output, int input) {
    int row = outputRows[output] + Objects.checkIndex(point, points) * width;
    return memory[row + Objects.checkIndex(input, inputs)];
  }
}
