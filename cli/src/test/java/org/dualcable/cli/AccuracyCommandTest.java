package org.dualcable.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.dualcable.cli.Invocation.succeed;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("slow")
class AccuracyCommandTest {
  @TempDir Path out;

  private static double[] column(List<String> lines, String name) {
    int index = List.of(lines.get(0).split(",", -1)).indexOf(name);
    return lines.stream()
        .skip(1)
        .mapToDouble(line -> Double.parseDouble(line.split(",", -1)[index]))
        .toArray();
  }

  @ParameterizedTest
  @ValueSource(strings = {"axon", "network"})
  void theReferenceIsNeuronsConvergedRunAndTheAdviceCanBeTaken(String name) throws IOException {
    Path folder =
        Path.of(System.getProperty("dualcable.root"), "formats/src/test/resources/reference", name);
    List<String> printed =
        succeed("accuracy", folder.resolve("model.toml"), "--out", out).out().lines().toList();
    List<String> expected = Files.readAllLines(folder.resolve("expected.csv"));
    List<String> reference = Files.readAllLines(out.resolve("reference.csv"));
    for (String heading : expected.get(0).split(",", -1)) {
      double[] wanted = column(expected, heading);
      double[] miss = column(reference, heading);
      Arrays.setAll(miss, i -> miss[i] - wanted[i]);
      assertThat(Arrays.stream(miss).map(x -> x * x).sum())
          .as(heading)
          .isLessThan(1e-4 * Arrays.stream(wanted).map(x -> x * x).sum());
    }
    assertThat(out.resolve("accuracy.json"))
        .content()
        .contains("\"central differences\"", "\"cheapest\": {");
    assertThat(out.resolve("report.html")).content().contains("<svg");
    String advice = printed.get(printed.size() - 1).replaceFirst(".*good to 1%: ", "");
    String text =
        Files.readString(folder.resolve("model.toml"))
            .replaceFirst("(?m)^dt = .*", advice.replace(", ", "\n"));
    succeed("info", Files.writeString(out.resolve("advised.toml"), text));
  }
}
