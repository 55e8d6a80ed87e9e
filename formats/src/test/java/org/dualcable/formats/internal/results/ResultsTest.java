package org.dualcable.formats.internal.results;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.dualcable.formats.InputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ResultsTest {
  private static String row(Consumer<CsvWriter> cells) {
    StringWriter text = new StringWriter();
    CsvWriter writer = new CsvWriter(text, List.of());
    cells.accept(writer);
    writer.endRow();
    return text.toString().strip();
  }

  @Property(seed = "1")
  void numbersReadBackExactly(@ForAll long bits) {
    double value = Double.longBitsToDouble(bits * 0x9E3779B97F4A7C15L);
    // Adding 0 takes the sign off a negative zero, as the writer does.
    assertThat(Double.valueOf(row(out -> out.number(value))))
        .isEqualTo(Double.valueOf(value + 0.0));
  }

  @Test
  void timesAreClean() {
    assertThat(
            row(out -> out.time(3 * 0.025).time(80_000_003 * 0.025).time(3 * 1e-4).time(1.0 / 3)))
        .isEqualTo("0.075,2000000.075,3e-4,0.3333333333333333");
  }

  @Test
  void namesStayText() {
    assertThat(row(out -> out.text("a,\"b\"").text("=1+1").number(-1)))
        .isEqualTo("\"a,\"\"b\"\"\",'=1+1,-1");
    assertThat(
            Json.document().put("\"é", new double[] {Double.NaN}).toString().replaceAll("\\s", ""))
        .isEqualTo("{\"format\":1,\"\\\"\\u00E9\":[null]}");
  }

  @Test
  void filesAreReplacedOnlyByACommit(@TempDir Path folder) throws IOException {
    Path file = Files.writeString(folder.resolve("a.txt"), "old");
    try (OutputFolder abandoned = OutputFolder.open(folder)) {
      abandoned.write("a.txt", "lost");
      abandoned.writer("b.txt").write("lost");
    }
    assertThat(folder.toFile().list()).containsExactly("a.txt");
    try (OutputFolder out = OutputFolder.open(folder)) {
      out.writer("a.txt").write("new");
      assertThat(file).hasContent("old");
      out.commit();
    }
    assertThat(file).hasContent("new");
    assertThatThrownBy(() -> OutputFolder.open(file))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("a file is in the way");
  }
}
