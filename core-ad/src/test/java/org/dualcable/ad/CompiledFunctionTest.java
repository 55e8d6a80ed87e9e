package org.dualcable.ad;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.dualcable.ad.internal.Expr;
import org.junit.jupiter.api.Test;

class CompiledFunctionTest extends RealContract<Expr> {
  @Override
  double[] evaluate(Function<List<Expr>, Expr> function, double... x) {
    VectorFunction recorded =
        new VectorFunction() {
          @Override
          @SuppressWarnings("unchecked") // The compiler calls with expressions only.
          public <T extends Real<T>> List<T> apply(List<T> inputs) {
            return List.of((T) function.apply((List<Expr>) inputs));
          }
        };
    // Point 0 is in a whole vector at every width, and the last point in none.
    int points = 9;
    CompiledFunction compiled = CompiledFunction.of(recorded, x.length, points);
    IntStream.range(0, points).forEach(point -> compiled.set(point, x));
    compiled.evaluate();
    assertThat(result(compiled, points - 1, x.length)).isEqualTo(result(compiled, 0, x.length));
    return result(compiled, 0, x.length);
  }

  private static double[] result(CompiledFunction compiled, int point, int inputs) {
    return IntStream.range(-1, inputs)
        .mapToDouble(i -> i < 0 ? compiled.value(point, 0) : compiled.partial(point, 0, i))
        .toArray();
  }

  private static <T extends Real<T>> List<T> same(List<T> x) {
    return x;
  }

  @Test
  void anOverflowGivesTheInfinitiesOfDualNumbers() {
    double infinity = Double.POSITIVE_INFINITY;
    assertThat(evaluate(x -> x.get(0).mul(x.get(1).neg().exp()), 1, -1000))
        .containsExactly(infinity, infinity, -infinity);
  }

  /** Products and quotients of exponentials, which meet every pairing of 0 and infinity. */
  private static <T extends Real<T>> T unbounded(List<T> x, long seed) {
    Random random = new Random(seed);
    List<T> pool = new ArrayList<>(x);
    for (int i = 0; i < 5; i++) {
      T a = pool.get(pool.size() - 1);
      T b = pool.get(random.nextInt(pool.size() - 1));
      pool.add(
          switch (random.nextInt(9)) {
            case 0, 1 -> a.exp();
            case 2 -> a.mul(b);
            case 3 -> b.div(a);
            case 4 -> a.sub(b);
            case 5 -> a.abs().sqrt();
            case 6 -> a.abs().log();
            case 7 -> a.sigmoid();
            default -> b.select(a, b);
          });
    }
    return pool.get(pool.size() - 1);
  }

  @Test
  void whatIsANumberOnDualNumbersIsThatNumberCompiled() {
    double[] sizes = {-1000, -1, 0, 2, 1000};
    int infinite = 0;
    for (int seed = 0; seed < 200; seed++) {
      long program = seed;
      double[] x = new Random(seed).ints(3, 0, 5).mapToDouble(i -> sizes[i]).toArray();
      Dual y = unbounded(Dual.variables(x), program);
      double[] compiled = evaluate(v -> unbounded(v, program), x);
      for (int i = 0; i < compiled.length; i++) {
        double wanted = i == 0 ? y.value() : y.partial(i - 1);
        infinite += Double.isInfinite(wanted) ? 1 : 0;
        if (!Double.isNaN(wanted) && compiled[i] != wanted) {
          assertThat(compiled[i]).as("seed %d", seed).isCloseTo(wanted, withinPercentage(1e-9));
        }
      }
    }
    assertThat(infinite).isGreaterThan(30);
  }

  private static <T extends Real<T>> List<T> sine(List<T> x) {
    return List.of(x.get(0).sin());
  }

  @Test
  void sinesAndCosinesAreGoodToTwoUnitsInTheLastPlaceAtAnyAngle() {
    Random random = new Random(5);
    double[] angles = new double[6000];
    CompiledFunction compiled = CompiledFunction.of(CompiledFunctionTest::sine, 1, angles.length);
    for (int i = 0; i < angles.length; i++) {
      double any = random.nextGaussian() * Math.pow(10, random.nextInt(-10, 20));
      angles[i] = i % 2 == 0 ? any : Math.rint(any) * Math.PI / 2;
      compiled.set(i, angles[i]);
    }
    compiled.evaluate();
    for (int i = 0; i < angles.length; i++) {
      double sine = StrictMath.sin(angles[i]);
      double cosine = StrictMath.cos(angles[i]);
      assertThat(compiled.value(i, 0)).isCloseTo(sine, within(2 * Math.ulp(sine)));
      assertThat(compiled.partial(i, 0, 0)).isCloseTo(cosine, within(2 * Math.ulp(cosine)));
    }
  }

  @Test
  void aJacobianTooLargeForOneKernelIsSplit() {
    int inputs = 220;
    double[] x = new Random(1).doubles(inputs, 0.9, 1.1).toArray();
    double[] found = evaluate(v -> v.stream().reduce(Expr::mul).orElseThrow(), x);
    for (int i = 0; i < inputs; i++) {
      assertThat(found[1 + i]).isCloseTo(found[0] / x[i], withinPercentage(1e-11));
    }
  }

  @Test
  void refusesTheWrongNumberOfInputs() {
    CompiledFunction compiled = CompiledFunction.of(CompiledFunctionTest::same, 2, 1);
    assertThatThrownBy(() -> compiled.set(0, 1.0)).hasMessageContaining("expected 2 inputs");
  }
}
