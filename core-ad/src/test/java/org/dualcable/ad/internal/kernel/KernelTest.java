package org.dualcable.ad.internal.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.dualcable.ad.Dual;
import org.dualcable.ad.RandomProgram;
import org.dualcable.ad.VectorFunction;
import org.dualcable.ad.internal.Expr;
import org.junit.jupiter.api.Test;

class KernelTest {
  /** Outputs overwrite the inputs, and every third input is a fixed one with a single tangent. */
  @Property(seed = "3", tries = 80)
  void aKernelAgreesWithDualNumbers(
      @ForAll long seed,
      @ForAll @IntRange(min = 0, max = 150) int operations,
      @ForAll @IntRange(min = 1, max = 20) int inputs,
      @ForAll @IntRange(min = 1, max = 150) int count,
      @ForAll @IntRange(min = 1, max = 19) int lanes) {
    VectorFunction function = new RandomProgram(seed, operations);
    int width = Arena.rowWidth(lanes);
    Arena arena = new Arena();
    KernelBuilder builder = new KernelBuilder(arena, count, width);
    int[] values = new int[inputs];
    int[] rows = new int[inputs];
    int[] seedLanes = new Random(seed).ints(count, 0, lanes).toArray();
    List<Expr> x = new ArrayList<>();
    for (int i = 0; i < inputs; i++) {
      values[i] = arena.allocate(count);
      rows[i] = arena.allocate((long) count * width);
      List<Input.Seed> seeds = List.of(new Input.Seed(seedLanes, rows[i]));
      x.add(
          Expr.variable(
              isFixed(i) ? Input.fixed(values[i], seeds) : Input.varying(values[i], rows[i])));
    }
    List<Expr> y = function.apply(x);
    for (int i = 0; i < inputs; i++) {
      if (!isFixed(i)) {
        builder.writeValue(values[i], y.get(i));
        builder.writeTangents(rows[i], y.get(i));
      }
    }
    Kernel kernel = builder.build();
    double[] memory = arena.newMemory();
    Random random = new Random(seed);
    Dual zero = Dual.zero(lanes);
    List<List<Dual>> expected = new ArrayList<>();
    for (int instance = 0; instance < count; instance++) {
      List<Dual> point = new ArrayList<>();
      for (int i = 0; i < inputs; i++) {
        double[] tangents = isFixed(i) ? new double[lanes] : random.doubles(lanes, -1, 1).toArray();
        if (isFixed(i)) {
          int lane = seedLanes[instance];
          tangents[lane] = random.nextDouble();

          memory[rows[i] + instance] = tangents[lane];
        } else {
          System.arraycopy(tangents, 0, memory, rows[i] + instance * width, lanes);
        }
        memory[values[i] + instance] = random.nextDouble(-2, 2);
        point.add(zero.with(memory[values[i] + instance], tangents));
      }
      expected.add(function.apply(point));
    }

    kernel.prepare(memory);
    kernel.run(memory);

    double worst = 0;
    for (int instance = 0; instance < count; instance++) {
      for (int i = 0; i < inputs; i++) {
        Dual wanted = expected.get(instance).get(i);
        for (int lane = 0; !isFixed(i) && lane < lanes; lane++) {
          worst = Math.max(worst, Math.abs(memory[values[i] + instance] - wanted.value()));
          worst =
              Math.max(
                  worst,
                  Math.abs(memory[rows[i] + instance * width + lane] - wanted.partial(lane)));
        }
      }
    }
    assertThat(worst).isLessThan(1e-12);
  }

  private static boolean isFixed(int input) {
    return input % 3 == 2;
  }

  @Test
  void exponentialsAreGoodToTwoUnitsInTheLastPlace() {
    int count = 20_001;
    Random random = new Random(4);
    double[] memory = new double[2 * count];
    for (int i = 0; i < count; i++) {
      memory[i] =
          random.nextDouble(-708, 709) * (i % 2 == 0 ? 1 : Math.pow(10, -random.nextInt(12)));
    }
    Routines.exp(memory, new int[0], 0, count, 0);
    for (int i = 0; i < count; i++) {
      assertThat(memory[count + i])
          .isCloseTo(Math.exp(memory[i]), within(2 * Math.ulp(Math.exp(memory[i]))));
    }
    Routines.expm1(memory, new int[0], 0, count, 0);
    for (int i = 0; i < count; i++) {
      assertThat(memory[count + i])
          .isCloseTo(Math.expm1(memory[i]), within(2 * Math.ulp(Math.expm1(memory[i]))));
    }
  }

  @Test
  void exponentialsSaturate() {
    double infinity = Double.POSITIVE_INFINITY;
    double[] memory = {-infinity, -1e4, 710, infinity, 9, 9, 9, 9};
    Routines.exp(memory, new int[0], 0, 4, 0);
    assertThat(memory).endsWith(0, 0, infinity, infinity);
    Routines.expm1(memory, new int[0], 0, 4, 0);
    assertThat(memory).endsWith(-1, -1, infinity, infinity);
  }
}
