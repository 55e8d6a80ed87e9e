package org.dualcable.formats.recording;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Only a record that is one step is replaced by one, over many sizes and draws of the noise. */
class NoisyStimulusTest {
  @TempDir Path folder;

  /** A current in pA, of the time from 0 to 1 through a stimulus of 300 ms. */
  private boolean isReplaced(DoubleUnaryOperator shape, double noise, double hum, int seed)
      throws IOException {
    Random random = new Random(seed);
    StringBuilder text = new StringBuilder("Time (ms),Vm (mV),Im (pA)\n");
    for (int i = 0; i < 2500; i++) {
      double time = 0.2 * i;
      double current = time >= 100 && time < 400 ? shape.applyAsDouble((time - 100) / 300) : 0;
      current += noise * random.nextGaussian() + hum * Math.sin(2 * Math.PI * time / 20 + seed);
      text.append(String.format(Locale.ROOT, "%.1f,-65,%.2f%n", time, current));
    }
    Path file = Files.writeString(folder.resolve("cell.csv"), text);
    return RecordingFiles.read(file, RecordingOptions.defaults()).warnings().stream()
        .anyMatch(each -> each.contains("replaced by the ideal step"));
  }

  @ParameterizedTest
  @ValueSource(doubles = {25, -40, 300})
  void rampsTrianglesAndTwoLevelsAreKept(double height) throws IOException {
    for (int seed = 0; seed < 4; seed++) {
      assertThat(isReplaced(x -> height * x, 5, 0, seed)).as("ramp").isFalse();
      assertThat(isReplaced(x -> height * (1 - Math.abs(2 * x - 1)), 5, 0, seed))
          .as("triangle")
          .isFalse();
      assertThat(isReplaced(x -> height * (x < 0.5 ? 0.7 : 1), 5, 0, seed))
          .as("two levels")
          .isFalse();
      assertThat(isReplaced(x -> height, 5, 0, seed)).as("step").isTrue();
      assertThat(isReplaced(x -> height, 5, 3, seed)).as("step with hum").isTrue();
    }
  }
}
