package org.dualcable.ad;

import java.util.List;
import java.util.function.Function;

class PlainTest extends RealContract<Plain> {
  @Override
  double[] evaluate(Function<List<Plain>, Plain> function, double... x) {
    return new double[] {function.apply(Plain.listOf(x)).value()};
  }
}
