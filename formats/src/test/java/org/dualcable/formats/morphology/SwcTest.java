package org.dualcable.formats.morphology;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.dualcable.formats.InputException;
import org.dualcable.formats.Mutations;
import org.dualcable.formats.morphology.MorphologyOptions.Detached;
import org.dualcable.formats.morphology.MorphologyOptions.SwcConvention;
import org.dualcable.solver.Morphology;
import org.dualcable.solver.Morphology.Branch;
import org.dualcable.solver.Morphology.Location;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** In these fixtures a slash ends a row. */
class SwcTest {
  private static final MorphologyOptions DEFAULTS = MorphologyOptions.defaults();
  private static final String CELL =
      "1 1 0 0 0 5 -1/2 1 0 5 0 5 1/3 1 0 -5 0 5 1/4 3 6 0 0 1 1/5 3 60 0 0 1 4/6 3 90 20 0 .5 5"
          + "/7 3 90 -40 0 .4 5/8 2 -6 0 0 .5 1/9 2 -99 0 0 .5 8/10 7 -120 0 0 .5 9";

  @TempDir Path folder;
  private final List<String> warnings = new ArrayList<>();

  private Morphology read(String rows, MorphologyOptions options) throws IOException {
    Path file = Files.writeString(folder.resolve("cell.SWC"), rows.replace('/', '\n'));
    return MorphologyFiles.read(file, options, warnings::add);
  }

  @ParameterizedTest
  @EnumSource
  void smallCellsHaveTheirExactSize(SwcConvention convention) throws IOException {
    MorphologyOptions options = DEFAULTS.withSwcConvention(convention);
    assertThat(read("1 3 0 0 0 2 -1/2 3 1 0 0 .2 1", options).area())
        .isCloseTo(14.232, within(5e-4));
    assertThat(read("1 1 0 0 0 .5 -1", options).area()).isCloseTo(Math.PI, within(1e-12));
    assertThat(read("1 1 0 0 0 .5 -1/2 1 0 .5 0 .5 1/3 1 0 -.5 0 .5 1", options).area())
        .isCloseTo(Math.PI, within(1e-12));
    Morphology cell =
        read("1 1 0 0 0 1 -1/2 1 0 0 2 1 1/3 1 0 0 4 1 2/4 3 2 0 2 1 2/5 3 9 0 2 1 4", options);
    assertThat(
            cell.branches().stream()
                .filter(b -> b.region().equals("soma"))
                .mapToDouble(Branch::length)
                .sum())
        .isEqualTo(4);
    assertThat(warnings).isEmpty();
  }

  @Test
  void neuronWiresStemsToTheSomasMiddle() throws IOException {
    Morphology cell = read(CELL, DEFAULTS);
    assertThat(cell.branches())
        .extracting(Branch::name, Branch::parent, Branch::parentX, b -> Math.round(b.length()))
        .containsExactly(
            tuple("soma[0]", -1, 0.0, 10L),
            tuple("dend[0]", 0, 0.5, 54L),
            tuple("dend[1]", 1, 1.0, 36L),
            tuple("dend[2]", 1, 1.0, 50L),
            tuple("axon[0]", 0, 0.5, 93L),
            tuple("type7[0]", 4, 1.0, 21L));
    assertThat(cell.samples())
        .hasSize(10)
        .containsEntry(1L, new Location(0, 0.5))
        .containsEntry(4L, new Location(1, 0))
        .containsEntry(7L, new Location(3, 1));
  }

  @Test
  void frustaJoinEverySampleToItsParent() throws IOException {
    Morphology cell = read(CELL, DEFAULTS.withSwcConvention(SwcConvention.FRUSTA));
    Branch stem = cell.branches().get(2);
    assertThat(stem.area()).isCloseTo(Math.PI * (6 * Math.hypot(6, 4) + 2 * 54), within(1e-9));
    assertThat(stem.parentX()).isZero();
    assertThat(cell.samples())
        .containsEntry(1L, new Location(0, 0))
        .containsEntry(4L, new Location(2, 0.1));
  }

  @ParameterizedTest
  @EnumSource
  void numberingAndRowOrderDoNotMatter(SwcConvention convention) throws IOException {
    MorphologyOptions options = DEFAULTS.withSwcConvention(convention);
    Morphology original = read(CELL, options);
    Random random = new Random(1);
    for (int i = 0; i < 100; i++) {
      List<Integer> ids = new ArrayList<>(IntStream.range(0, 30).boxed().toList());
      Collections.shuffle(ids, random);
      List<String> rows = new ArrayList<>();
      for (String row : CELL.split("/", -1)) {
        String[] fields = row.split(" ", -1);
        fields[0] = ids.get(Integer.parseInt(fields[0])).toString();
        fields[6] = fields[6].equals("-1") ? "-1" : ids.get(Integer.parseInt(fields[6])).toString();
        rows.add(String.join(" ", fields));
      }
      Collections.shuffle(rows, random);
      Morphology cell = read(String.join("/", rows), options);
      assertThat(cell.area()).isCloseTo(original.area(), within(1e-9));
      assertThat(InputResistance.of(cell)).isCloseTo(InputResistance.of(original), within(1e-9));
    }
  }

  @ParameterizedTest
  @EnumSource
  void bareTipsAndRepeatedPointsStayFinite(SwcConvention convention) throws IOException {
    Morphology cell =
        read(
            CELL + "/11 3 60 0 0 1 5/12 3 90 20 0 .5 6/13 3 99 20 0 0 12",
            DEFAULTS.withSwcConvention(convention));
    assertThat(cell.branches()).allMatch(branch -> branch.length() > 0);
    assertThat(cell.samples().get(11L)).isEqualTo(cell.samples().get(5L));
    assertThat(InputResistance.of(cell)).isFinite().isPositive();
    assertThat(warnings).isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void readsALongChain(SwcConvention convention) throws IOException {
    StringBuilder rows = new StringBuilder("100000 3 100000 0 0 1 -1");
    IntStream.range(0, 100_000)
        .forEach(i -> rows.append("/" + i + " 3 " + i + " 0 0 1 " + (i + 1)));
    assertThat(read(rows.toString(), DEFAULTS.withSwcConvention(convention)).length())
        .isEqualTo(1e5);
  }

  @Test
  void readsRowsAsOtherProgramsSaveThem() throws IOException {
    Morphology cell = read(CELL, DEFAULTS);
    assertThat(read("id,type,x,y,z,r,parent/" + CELL.replace(' ', ','), DEFAULTS)).isEqualTo(cell);
    assertThat(read(CELL.replace(' ', ';').replace('.', ','), DEFAULTS)).isEqualTo(cell);
    assertThat(read("\uFEFF# a/" + CELL.replace("/", "\t0 # b\r/\r/ "), DEFAULTS)).isEqualTo(cell);
  }

  @Test
  void optionsMendFaultyFiles() throws IOException {
    assertThat(read("1 3 0 0 0 0 -1/2 3 10 0 0 NA 1", DEFAULTS.withMinRadius(0.5)).area())
        .isCloseTo(10 * Math.PI, within(1e-9));
    assertThat(read("1 3 0 0 0 500 -1/2 3 1e4 0 0 500 1", DEFAULTS.withScale(0.001)).area())
        .isCloseTo(10 * Math.PI, within(1e-9));
    String twoTrees = "1 3 50 0 0 1 -1/2 3 90 0 0 1 1/3 1 0 0 0 5 -1";
    assertThat(read(twoTrees, DEFAULTS.withDetached(Detached.DROP)).length()).isEqualTo(10);
    assertThat(read(twoTrees, DEFAULTS.withDetached(Detached.ATTACH)).branches())
        .extracting(Branch::name, Branch::parentX, Branch::length)
        .containsExactly(tuple("soma[0]", 0.0, 10.0), tuple("dend[0]", 0.5, 40.0));
    assertThat(warnings).hasSize(2).allMatch(warning -> warning.contains("detached"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          1 1 0 0 0 0 -1/2 3 9 0 0 0 1       | all radii are 0        | min_radius
          1 1 0 0 0 5 -1/2 3 9 0 0 0 1       | outside the soma are 0 | min_radius
          1 1 0 0 0 -1 -1                    | :1: the radius         | min_radius
          1 1 0 0 0 5 -1/2 3 9 0 0 1 -1      | :2: the file has several roots | detached = "drop"
          1 1 0 0 0 5e3 -1/2 3 9e4 0 0 500 1 | in nm                  | scale = 0.001
          1 1 0 0 0 5e-3 -1                  | in mm                  | scale = 1000
          1 1 0 0 0 5 -1/1 3 9 0 0 1 1       | :2: id 1               | line 1
          1 1 0 0 0 5 -1/2 3 9 0 0 1 7       | :2: the parent 7       | not in the file
          1 1 0 0 0 5 2/2 3 9 0 0 1 1        | :1:                    | loop
          1 1 0 0 0 5 -1/2 3 9 0             | :2:                    | 7 columns
          1 1 0 0 1d 5 -1                    | :1: the z              | not a number
          1.5 1 0 0 1 5 -1                   | :1: the id             | whole number
          /                                  | cell.SWC               | no samples
          """)
  void faultsAreNamed(String rows, String cause, String detail) {
    assertThatThrownBy(() -> read(rows, DEFAULTS))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll(cause, detail);
  }

  @ParameterizedTest
  @EnumSource
  void damagedFilesGiveACellOrAClearError(SwcConvention convention) throws IOException {
    MorphologyOptions options =
        DEFAULTS.withSwcConvention(convention).withDetached(Detached.ATTACH);
    Mutations.check(
        folder.resolve("cell.swc"),
        CELL.replace('/', '\n').getBytes(UTF_8),
        1000,
        file ->
            assertThat(MorphologyFiles.read(file, options, w -> {}).area())
                .isFinite()
                .isPositive());
  }
}
