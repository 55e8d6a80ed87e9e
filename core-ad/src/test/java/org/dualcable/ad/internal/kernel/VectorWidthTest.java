package org.dualcable.ad.internal.kernel;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.dualcable.ad.RandomProgram;
import org.dualcable.ad.internal.Expr;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs kernels in other JVMs, since a JVM has one vector width. */
class VectorWidthTest {
  private static final String MODULE = "--add-modules=jdk.incubator.vector";
  private static String withoutTheModule;

  @BeforeAll
  static void runPlainLoops() throws Exception {
    withoutTheModule = launch(Digest.class);
  }

  @Test
  void withoutTheModuleThereIsOneNotice() {
    assertThat(withoutTheModule).containsOnlyOnce("using plain loops").contains("digest");
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 4, 8})
  void everyWidthGivesThePlainLoopsBits(int lanes) throws Exception {
    String output =
        launch(Digest.class, MODULE, "-Ddualcable.kernels=vector", "-Ddualcable.lanes=" + lanes);
    assertThat(output).endsWith(withoutTheModule.substring(withoutTheModule.indexOf("digest")));
  }

  @ParameterizedTest
  @ValueSource(ints = {32, 64})
  void aLargeKernelComesToAllocateNothing(int vectorBytes) throws Exception {
    assertThat(
            launch(
                Allocation.class,
                MODULE,
                "-Ddualcable.kernels=vector",
                "-XX:MaxVectorSize=" + vectorBytes))
        .contains("allocated 0 bytes");
  }

  /** Profiles are shared by all code in a JVM, so a kernel that needs them is fast only by luck. */
  @Test
  void aKernelNeedsNoProfileOfTypesToAllocateNothing() throws Exception {
    assertThat(
            launch(Allocation.class, MODULE, "-Ddualcable.kernels=vector", "-XX:-UseTypeProfile"))
        .contains("allocated 0 bytes");
  }

  /** The emulation of a fused multiply-add allocates, and is hundreds of times as slow. */
  @Test
  void withoutFusedMultiplyAddKernelsStayAccurateAndEmulateNothing() throws Exception {
    assertThat(launch(Unfused.class, "-XX:-UseFMA")).contains("allocated 0 bytes");
  }

  private static String launch(Class<?> main, String... flags)
      throws IOException, InterruptedException {
    List<String> command =
        new ArrayList<>(
            List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString()));
    command.addAll(List.of(flags));
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
    return output;
  }

  /**
   * A random program with a row of random tangents for each input, as the solver's kernels have.
   */
  private static final class Filled {
    private final Kernel kernel;
    private final double[] memory;
    private final int results;
    private final int end;

    Filled(int operations, int inputs, int points) {
      int width = Arena.rowWidth(inputs);
      Arena arena = new Arena();
      int start = arena.size();
      List<Expr> x = new ArrayList<>();
      for (int i = 0; i < inputs; i++) {
        int column = arena.allocate(points);
        x.add(Expr.variable(Input.varying(column, arena.allocate((long) points * width))));
      }
      results = arena.size();
      KernelBuilder builder = new KernelBuilder(arena, points, width);
      for (Expr y : new RandomProgram(inputs, operations).apply(x)) {
        builder.writeValue(arena.allocate(points), y);
        builder.writeTangents(arena.allocate((long) points * width), y);
      }
      end = arena.size();
      kernel = builder.build();
      memory = arena.newMemory();
      double[] numbers = new Random(points).doubles(results - start, -2, 2).toArray();
      System.arraycopy(numbers, 0, memory, start, numbers.length);
      kernel.prepare(memory);
    }

    void evaluate() {
      kernel.run(memory);
    }

    double[] results() {
      return Arrays.copyOfRange(memory, results, end);
    }
  }

  static final class Digest {
    public static void main(String[] args) {
      long digest = 0;
      for (int inputs : new int[] {1, 2, 3, 8, 17}) {
        for (int points : new int[] {1, 13, 75}) {
          Filled function = new Filled(60, inputs, points);
          function.evaluate();
          digest = 31 * digest + Arrays.hashCode(function.results());
        }
      }
      // These have the same addresses, and so the same plain code, but only one fills eight lanes.
      for (int count : new int[] {5, 8}) {
        digest = 31 * digest + Arrays.hashCode(incremented(count));
      }
      System.out.println("digest " + digest);
    }

    private static double[] incremented(int count) {
      Arena arena = new Arena();
      int column = arena.allocate(count);
      KernelBuilder builder = new KernelBuilder(arena, count, 0);
      builder.writeValue(column, Expr.variable(Input.varying(column)).add(1));
      Kernel kernel = builder.build();
      double[] memory = arena.newMemory();
      kernel.run(memory);
      return Arrays.copyOfRange(memory, column, column + count);
    }
  }

  static final class Unfused {
    public static void main(String[] args) {
      new KernelTest().exponentialsAreGoodToTwoUnitsInTheLastPlace();
      new KernelTest().aKernelAgreesWithDualNumbers(1, 100, 7, 20, 5);
      Allocation.main(args);
    }
  }

  static final class Allocation {
    public static void main(String[] args) {
      Filled function = new Filled(100, 4, 8);
      ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
      long allocated = -1;
      for (int round = 0; round < 500 && allocated != 0; round++) {
        long before = threads.getCurrentThreadAllocatedBytes();
        for (int i = 0; i < 1000; i++) {
          function.evaluate();
        }
        allocated = threads.getCurrentThreadAllocatedBytes() - before;
      }
      System.out.println("allocated " + allocated + " bytes");
    }
  }
}
