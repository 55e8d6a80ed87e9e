package org.dualcable.formats.model.internal.toml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Collectors;
import org.dualcable.formats.InputException;
import org.junit.jupiter.api.Test;

class TomlTextTest {
  private static final Path FILE = Path.of("model.toml");

  /** Lines that go together in any order, whether or not TOML allows it. */
  private static final List<String> LINES =
      List.of(
          "[[a]]",
          "[[a]]\nx = 1",
          "[[a]] # more\ny = [1,\n2]",
          "[[b]]\nx = { y = 2 }",
          "[[b]]",
          " [[b]]",
          "[[\"a\"]]",
          "[[a.paint]]\nx = 3",
          "[a.initial]",
          "[a]",
          "[run]\nx = 4",
          "[[run.more]]",
          "a = [{ x = 5 }]",
          "b.c = 6",
          "text = '''\n[[a]]\n'''",
          "rows = [\n[[1]]\n]",
          "");

  private static String describe(Value value) {
    List<Value> parts =
        value.raw() instanceof ModelTable table ? List.copyOf(table.values()) : value.list();
    boolean isLeaf = !(value.raw() instanceof ModelTable || value.raw() instanceof List);
    return "%s@%d=%s"
        .formatted(
            value.key(),
            value.line(),
            isLeaf ? value.raw() : parts.stream().map(TomlTextTest::describe).toList());
  }

  @Test
  void piecesGiveTheValuesAndLinesOfTheWholeOrNothing() {
    Random random = new Random(1);
    int joined = 0;
    for (int trial = 0; trial < 1500; trial++) {
      String text =
          random
              .ints(2 + random.nextInt(6), 0, LINES.size())
              .mapToObj(LINES::get)
              .collect(Collectors.joining("\n"))
              .replace("\n", random.nextBoolean() ? "\n" : "\r\n");
      Optional<ModelTable> pieces = TomlText.inPieces(FILE, text, 1 + random.nextInt(20));
      if (pieces.isPresent()) {
        joined++;
        assertThat(describe(pieces.get().self()))
            .as(text)
            .isEqualTo(describe(TomlText.whole(FILE, text).self()));
      }
    }
    assertThat(joined).isGreaterThan(300);
  }

  @Test
  void aNoBreakSpaceIsNamed() {
    assertThatThrownBy(() -> TomlText.parse(FILE, "format =\u00A02"))
        .hasMessageContaining("no-break space");
  }

  @Test
  void aLongListIsJoinedAndAFaultInItHasItsLine() {
    String text = "format = 2\n" + "[[synapse]]\nweight = 1\n".repeat(3000);
    List<ModelTable> tables = TomlText.inPieces(FILE, text, 1000).orElseThrow().tables("synapse");
    assertThat(tables).hasSize(3000);
    assertThat(tables.get(2999).get("weight").line()).isEqualTo(6001);
    assertThatThrownBy(() -> TomlText.parse(FILE, text + "delay = 1,5\n"))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("model.toml:6002");
  }
}
