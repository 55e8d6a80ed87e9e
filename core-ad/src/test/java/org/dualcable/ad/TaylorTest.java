package org.dualcable.ad;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TaylorTest extends RealContract<Taylor> {
  @Override
  double[] evaluate(Function<List<Taylor>, Taylor> function, double... x) {
    Taylor y = function.apply(Taylor.variables(1, x));
    return IntStream.range(-1, x.length)
        .mapToDouble(i -> i < 0 ? y.value() : y.partial(i))
        .toArray();
  }

  @Test
  void refusesToConfuseAnInnerDerivativeWithAnOuterOne() {
    Taylor x = Taylor.variables(1, 1).get(0);
    Taylor y = Taylor.variables(1, 1).get(0);
    assertThatThrownBy(() -> x.mul(x.add(y).partial(0))).hasMessageContaining("different sets");
  }
}
