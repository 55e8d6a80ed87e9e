package org.dualcable.formats.morphology;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.dualcable.formats.InputException;
import org.dualcable.formats.Mutations;
import org.dualcable.solver.Morphology;
import org.dualcable.solver.Morphology.Branch;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AscTest {
  private static final String CELL =
      """
      ; a comment (
      (ImageCoords)
      ("Pia" (Closed) (0 0 0 1) (900 0 0 1) (900 900 0 1))
      ((Color Red) (Font "Arial" 12) (1 2 3 4) "a label; (")
      ("CellBody" (Color RGB (1, 2, 3)) (CellBody) (-8 0 0 1) (0 -5 0 1) (8 0 0 1) (0 5 0 1))
      ((Color Red) (Apical)
        (0 6 0 2 S1) (Dot (Color Red) (7 7 7 1)) (0 26 0 2) <(1 26 0 1)>
        ((0 36 0 1) Normal | (0 26 0 1) (30 26 0 1) Incomplete))
      ((Axon) (0 -6 0 1) (0 -46 0 1))
      """;

  @TempDir Path folder;
  private final List<String> warnings = new ArrayList<>();

  private Morphology read(String text) throws IOException {
    Path file = Files.writeString(folder.resolve("cell.asc"), text);
    return MorphologyFiles.read(file, MorphologyOptions.defaults(), warnings::add);
  }

  private static String circle(double z) {
    StringBuilder contour = new StringBuilder("(\"CellBody\"");
    for (int degrees = 0; degrees <= 360; degrees += 5) {
      double angle = Math.toRadians(degrees);
      contour.append("(" + 5 * Math.cos(angle) + " " + 5 * Math.sin(angle) + " " + z + " 0)");
    }
    return contour + ")";
  }

  @Test
  void readsTreesAndSkipsAnnotations() throws IOException {
    assertThat(read(CELL).branches().subList(1, 5))
        .extracting(Branch::name, Branch::parent, Branch::parentX, Branch::length)
        .containsExactly(
            tuple("apic[0]", 0, 0.5, 20.0),
            tuple("apic[1]", 1, 1.0, 10.0),
            tuple("apic[2]", 1, 1.0, 30.0),
            tuple("axon[0]", 0, 0.5, 40.0));
    assertThat(warnings).singleElement().asString().contains("spines (1)");
  }

  @Test
  void aCircleBecomesNearlyASphere() throws IOException {
    assertThat(read(circle(0)).area()).isCloseTo(100 * Math.PI, withinPercentage(5));
  }

  @Test
  void aStackOfCirclesBecomesACylinder() throws IOException {
    assertThat(read(circle(0) + circle(2) + circle(4)).area())
        .isCloseTo(40 * Math.PI, withinPercentage(0.2));
  }

  @Test
  void readsDeepNesting() throws IOException {
    StringBuilder text = new StringBuilder();
    for (int i = 0; i <= 20_000; i++) {
      text.append("((" + i + " 0 0 1)");
    }
    assertThat(read(text + ")".repeat(20_001)).length()).isEqualTo(20_000);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '/',
      textBlock =
          """
          ((Axon) (0 0 0 1)                         / :1: the bracket opened here is never closed
          ((Axon) (0 0 0 1)))                       / has no opening bracket
          ((Axon) (0 0 x 1))                        / expected a number
          ((Axon) (0,5 0,5 0 1))                    / decimal commas
          ((Axon) (0 0 0) (9 0 0))                  / min_radius
          ("CellBody" (0 0 0) (1 0 0) (2 0 0))      / encloses no area
          ((0 0 0 1) (9 0 0 1)) ((0 5 0 1) (9 5 0 1)) / several roots
          (ImageCoords)                             / no cell body and no tree
          0.1 -65                                   / as Neurolucida writes them
          """)
  void faultsAreNamed(String text, String cause) {
    assertThatThrownBy(() -> read(text))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void damagedFilesGiveACellOrAClearError() throws IOException {
    MorphologyOptions options = MorphologyOptions.defaults();
    Mutations.check(
        folder.resolve("cell.asc"),
        CELL.getBytes(UTF_8),
        1500,
        file ->
            assertThat(MorphologyFiles.read(file, options, w -> {}).area())
                .isFinite()
                .isPositive());
  }
}
