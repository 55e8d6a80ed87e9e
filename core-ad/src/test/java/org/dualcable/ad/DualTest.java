package org.dualcable.ad;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class DualTest extends RealContract<Dual> {
  @Override
  double[] evaluate(Function<List<Dual>, Dual> function, double... x) {
    Dual y = function.apply(Dual.variables(x));
    return IntStream.range(-1, x.length)
        .mapToDouble(i -> i < 0 ? y.value() : y.partial(i))
        .toArray();
  }

  @Test
  void refusesAnotherWidth() {
    assertThatThrownBy(() -> Dual.variables(1).get(0).add(Dual.variables(1, 2).get(0)))
        .hasMessageContaining("widths 1 and 2");
  }

  @Test
  void refusesToConfuseAnInnerDerivativeWithAnOuterOne() {
    Dual x = Dual.variables(1).get(0);
    Dual y = Dual.variables(1).get(0);
    assertThatThrownBy(() -> x.mul(x.add(y).partial(0))).hasMessageContaining("different sets");
  }
}
