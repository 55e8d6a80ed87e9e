package org.dualcable.benchmarks.speed;

import java.nio.file.Path;
import org.dualcable.ad.internal.kernel.Warmer;
import org.dualcable.solver.Backend;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** Warm times of any model file. */
@State(Scope.Thread)
@SuppressWarnings("NullAway.Init") // JMH sets the fields.
public class ModelBenchmark {
  @Param("../shared/reference/speed-tree/model.toml")
  String model;

  @Param("true")
  boolean sensitivities;

  @Param("COMPILED")
  Backend backend;

  private Workload workload;

  /** Reads and compiles the model. */
  @Setup(Level.Trial)
  public void start() {
    workload = new Workload(Path.of(model), sensitivities, backend);
  }

  /** Waits for the SIMD form of the kernels that the last iteration kept busy. */
  @Setup(Level.Iteration)
  public void settle() throws InterruptedException {
    Warmer.awaitIdle();
  }

  /** One step. */
  @Benchmark
  public void step() {
    workload.simulation().step();
  }

  /** A whole run, keeping the trace and its Jacobian. */
  @Benchmark
  public double[][] trace() {
    return workload.trace();
  }

  /** A whole run, keeping a scalar loss's gradient. */
  @Benchmark
  public double[] gradient() {
    return workload.gradient();
  }
}
