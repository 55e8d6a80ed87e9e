package org.dualcable.benchmarks.gradients;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.differentiation.DerivativeStructure;
import org.dualcable.ad.CompiledFunction;
import org.dualcable.ad.Dual;
import org.dualcable.ad.internal.kernel.Warmer;
import org.hipparchus.analysis.differentiation.Gradient;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** From a point in doubles to its value and gradient, which each library keeps in its own form. */
@State(Scope.Thread)
@SuppressWarnings("NullAway.Init") // JMH sets the fields.
public class GradientBenchmark {
  static final int BATCH = 128;

  @Param TestFunction function;

  @Param({"2", "10", "100", "1000"})
  int inputs;

  private double[][] points;
  private int turn;

  /** The compiled function, which only its own benchmark pays for. */
  @State(Scope.Thread)
  public static class Batch {
    CompiledFunction compiled;

    /** Compiles. */
    @Setup(Level.Trial)
    public void compile(GradientBenchmark benchmark) {
      compiled = CompiledFunction.of(benchmark.function.asVector(), benchmark.inputs, BATCH);
    }

    /** Waits for the SIMD form of the kernels that the last iteration kept busy. */
    @Setup(Level.Iteration)
    public void settle() throws InterruptedException {
      Warmer.awaitIdle();
    }
  }

  /** Draws the points. */
  @Setup(Level.Trial)
  public void start() {
    Random random = new Random(1);
    points = new double[BATCH][];
    Arrays.setAll(points, point -> random.doubles(inputs, -2, 2).toArray());
  }

  /** Our dual numbers. */
  @Benchmark
  public Dual dual() {
    return function.apply(Dual.variables(next()));
  }

  /** Our compiled code, with the copying in of the points. */
  @Benchmark
  @OperationsPerInvocation(BATCH)
  public CompiledFunction compiled(Batch batch) {
    for (int point = 0; point < BATCH; point++) {
      batch.compiled.set(point, points[point]);
    }
    batch.compiled.evaluate();
    return batch.compiled;
  }

  /** Hipparchus's first-order number. */
  @Benchmark
  public Gradient hipparchus() {
    double[] point = next();
    List<Gradient> x = new ArrayList<>(inputs);
    for (int i = 0; i < inputs; i++) {
      x.add(Gradient.variable(inputs, i, point[i]));
    }
    return function.inHipparchus(x);
  }

  /** The number of commons-math3, at order 1. */
  @Benchmark
  public DerivativeStructure commonsMath() {
    double[] point = next();
    List<DerivativeStructure> x = new ArrayList<>(inputs);
    for (int i = 0; i < inputs; i++) {
      x.add(new DerivativeStructure(inputs, 1, i, point[i]));
    }
    return function.inCommonsMath(x);
  }

  /** The largest difference of any method's partial from Hipparchus's, relative to the largest. */
  double disagreement() {
    Batch batch = new Batch();
    batch.compile(this);
    CompiledFunction compiled = compiled(batch);
    turn = 0;
    double[] wanted = hipparchus().getGradient();
    turn = 0;
    double[] dual = dual().partials();
    turn = 0;
    double[] structure = commonsMath().getAllDerivatives();
    return IntStream.range(0, inputs)
            .mapToDouble(
                i ->
                    Math.abs(dual[i] - wanted[i])
                        + Math.abs(structure[1 + i] - wanted[i])
                        + Math.abs(compiled.partial(0, 0, i) - wanted[i]))
            .max()
            .orElseThrow()
        / Arrays.stream(wanted).map(Math::abs).max().orElseThrow();
  }

  private double[] next() {
    return points[turn++ & (BATCH - 1)];
  }
}
