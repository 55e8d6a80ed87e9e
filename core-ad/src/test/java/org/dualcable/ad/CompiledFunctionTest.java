package org.dualcable.ad;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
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
  void refusesTheWrongNumberOfInputs() {
    CompiledFunction compiled = CompiledFunction.of(CompiledFunctionTest::same, 2, 1);
    assertThatThrownBy(() -> compiled.set(0, 1.0)).hasMessageContaining("expected 2 inputs");
  }
}
