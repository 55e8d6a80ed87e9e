package org.dualcable.formats.figure;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;

class ColoursTest {
  private static long coloursUsed(double least, double most) {
    Colours scale = new Colours(DoubleStream.of(least, most));
    return DoubleStream.iterate(0, share -> share <= 1, share -> share + 1.0 / 256)
        .mapToObj(share -> scale.of(least + share * (most - least)))
        .distinct()
        .count();
  }

  @Test
  void aRangeOfOnePercentTakesLittleOfThePalette() {
    assertThat(coloursUsed(1, 2)).isEqualTo(65);
    assertThat(coloursUsed(1, 1.01)).isLessThan(5);
    assertThat(coloursUsed(-65.6, -65)).isLessThan(5);
  }
}
