package org.dualcable.benchmarks.speed;

import org.dualcable.ad.internal.kernel.Warmer;
import org.dualcable.demos.HomeostaticCell;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Simulation;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** Warm times of homeostatic cells, with their noise, sensitivities and tuning. */
@State(Scope.Thread)
@SuppressWarnings("NullAway.Init") // JMH sets the fields.
public class HomeostasisBenchmark {
  private static final double TARGET_HZ = 3;

  @Param({"1", "1000"})
  int cells;

  private Simulation simulation;

  static Simulation cells(int count) {
    return HomeostaticCell.start(count, TARGET_HZ, RunSettings.of(1000, 0.025)).simulation();
  }

  /** Compiles the cells. */
  @Setup(Level.Trial)
  public void start() {
    simulation = cells(cells);
  }

  /** Waits for the SIMD form of the kernels that the last iteration kept busy. */
  @Setup(Level.Iteration)
  public void settle() throws InterruptedException {
    Warmer.awaitIdle();
  }

  /** One step of all cells. */
  @Benchmark
  public void step() {
    simulation.step();
  }
}
