package org.dualcable.formats.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.dualcable.formats.SharedData;
import org.dualcable.formats.internal.results.OutputFolder;
import org.dualcable.formats.internal.results.TraceWriter;
import org.dualcable.solver.Backend;
import org.dualcable.solver.SensitivityCheck;
import org.dualcable.solver.Simulator;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs the reference model files, and compares the written traces with NEURON's. */
class ReferenceModelsTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"axon", "network", "olive-c4a"})
  void matchesNeuron(String name) throws IOException {
    assertMatches(name, Backend.COMPILED);
  }

  @Tag("slow")
  @ParameterizedTest
  @EnumSource(names = {"DUAL", "DERIVATIVE_STRUCTURE"})
  void axonMatchesOnTheSlowBackends(Backend backend) throws IOException {
    assertMatches("axon", backend);
  }

  @Tag("slow")
  @ParameterizedTest
  @CsvSource({
    "network, DUAL",
    "network, DERIVATIVE_STRUCTURE",
    "olive-c4a, DUAL",
    "olive-c4a, DERIVATIVE_STRUCTURE"
  })
  void theOthersMatchOnTheSlowBackends(String name, Backend backend) throws IOException {
    assertMatches(name, backend);
  }

  @Test
  void theNetworkPassesItsCheckAtACoarseStep() {
    assertPassesCheck("network", ModelOptions.defaults().withValue("run.dt", "0.025"));
  }

  @Tag("slow")
  @ParameterizedTest
  @ValueSource(strings = {"axon", "olive-c4a"})
  void passesItsCheck(String name) {
    assertPassesCheck(name, ModelOptions.defaults());
  }

  private static void assertPassesCheck(String name, ModelOptions options) {
    ModelFile file = ModelFile.read(SharedData.path("reference/" + name + "/model.toml"), options);
    assertThat(SensitivityCheck.of(file.model(), file.settings()).rows())
        .isNotEmpty()
        .allMatch(SensitivityCheck.Row::passes);
  }

  /** The RMS error may be 1% of a value's spread, and 3% of a sensitivity's RMS. */
  private void assertMatches(String name, Backend backend) throws IOException {
    Path reference = SharedData.path("reference/" + name);
    ModelFile file = ModelFile.read(reference.resolve("model.toml"));
    try (OutputFolder out = OutputFolder.open(folder)) {
      Simulator.run(file.model(), file.settings().withBackend(backend), new TraceWriter(out, ""));
      out.commit();
    }
    Map<String, double[]> expected = columns(reference.resolve("expected.csv"));
    Map<String, double[]> actual = columns(folder.resolve("traces.csv"));
    assertThat(actual.keySet()).containsExactlyElementsOf(expected.keySet());
    assertThat(actual.get("t")).containsExactly(expected.get("t"));
    expected.forEach(
        (column, want) -> {
          boolean sensitivity = column.startsWith("d(");
          double centre = sensitivity ? 0 : Arrays.stream(want).average().orElseThrow();
          double error = 0;
          double size = 0;
          for (int i = 0; i < want.length; i++) {
            error += Math.pow(actual.get(column)[i] - want[i], 2);
            size += Math.pow(want[i] - centre, 2);
          }
          assertThat(Math.sqrt(error / size))
              .as(column)
              .isLessThanOrEqualTo(sensitivity ? 0.03 : 0.01);
        });
  }

  private static Map<String, double[]> columns(Path file) throws IOException {
    CSVParser table =
        CSVParser.parse(Files.readString(file), CSVFormat.DEFAULT.builder().setHeader().get());
    List<CSVRecord> rows = table.getRecords();
    Map<String, double[]> columns = new LinkedHashMap<>();
    for (String name : table.getHeaderNames()) {
      columns.put(
          name, rows.stream().mapToDouble(row -> Double.parseDouble(row.get(name))).toArray());
    }
    return columns;
  }
}
