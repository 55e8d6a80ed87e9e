package org.dualcable.formats.morphology;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.assertj.core.api.SoftAssertions;
import org.dualcable.formats.InputException;
import org.dualcable.formats.SharedData;
import org.dualcable.formats.morphology.MorphologyOptions.Detached;
import org.dualcable.solver.Backend;
import org.dualcable.solver.Morphology;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RealMorphologiesTest {
  @Test
  void everyCellMatchesNeuron() throws IOException {
    Path table = SharedData.path("data/morphologies/expected.csv");
    CSVFormat format = CSVFormat.DEFAULT.builder().setHeader().get();
    List<CSVRecord> rows =
        CSVParser.parse(Files.readString(table), format).stream()
            .filter(row -> List.of("ok", "warning").contains(row.get("neuron_status")))
            .toList();
    assertThat(rows).isNotEmpty();
    SoftAssertions softly = new SoftAssertions();
    for (CSVRecord row : rows) {
      String name = row.get("file");
      Morphology cell = MorphologyFiles.read(table.resolveSibling(name), mending(row), w -> {});
      softly
          .assertThat(cell.length())
          .as(name + " length")
          .isCloseTo(Double.parseDouble(row.get("total_length_um")), withinPercentage(0.01));
      softly
          .assertThat(cell.area())
          .as(name + " area")
          .isCloseTo(Double.parseDouble(row.get("total_area_um2")), withinPercentage(0.01));
      softly
          .assertThat(InputResistance.of(cell, Backend.COMPILED))
          .as(name + " input resistance")
          .isCloseTo(Double.parseDouble(row.get("rin_mohm")), withinPercentage(0.1));
    }
    softly.assertAll();
  }

  private static MorphologyOptions mending(CSVRecord row) {
    MorphologyOptions options = MorphologyOptions.defaults();
    if (row.get("variant").contains("nm to um")) {
      return options.withScale(0.001);
    }
    if (row.get("variant").contains("only the tree")) {
      return options.withDetached(Detached.DROP);
    }
    return row.get("quirks").contains("roots=") ? options.withDetached(Detached.ATTACH) : options;
  }

  @ParameterizedTest
  @CsvSource({
    "morph_retina_20161028_1.swc, min_radius",
    "morph_flywire_t4_720575940626407426.swc, scale = 0.001",
    "485184849_reconstruction.swc, 84 trees"
  })
  void faultyFilesAreRefusedWithTheirCause(String name, String cause) {
    Path file = SharedData.path("data/morphologies/" + name);
    assertThatThrownBy(() -> MorphologyFiles.read(file, MorphologyOptions.defaults(), w -> {}))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(cause);
  }
}
