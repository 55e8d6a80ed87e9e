package org.dualcable.ad;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Random;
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
  void partialsHeldForFewVariablesAreThoseHeldForAll() {
    for (int seed = 0; seed < 100; seed++) {
      double[] x = new Random(seed).doubles(1 + seed % 9, -2, 2).toArray();
      RandomProgram program = new RandomProgram(seed, 40);
      List<Dual> sparse = Dual.variables(x);
      List<Dual> full = sparse.stream().map(v -> v.with(v.value(), v.partials())).toList();
      for (int output = 0; output < x.length; output++) {
        assertThat(program.apply(sparse).get(output).partials())
            .containsExactly(program.apply(full).get(output).partials(), within(0.0));
      }
    }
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
