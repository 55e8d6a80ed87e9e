package org.dualcable.formats.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.apache.commons.math3.util.MathArrays;
import org.dualcable.formats.Layer5Cell;
import org.dualcable.formats.SharedData;
import org.dualcable.formats.internal.results.OutputFolder;
import org.dualcable.formats.internal.results.TraceWriter;
import org.dualcable.solver.Backend;
import org.dualcable.solver.RunSettings;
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

  @ParameterizedTest
  @ValueSource(strings = {"axon", "network", "olive-c4a"})
  void matchesNeuronOnAdaptiveSteps(String name) throws IOException {
    assertMatches(name, settings -> settings.withAdaptiveSteps());
  }

  @Test
  void theSpikeTrainMatchesNeuronOnAdaptiveSteps() throws IOException {
    Path reference = SharedData.referenceCase("spike-train");
    ModelFile file = ModelFile.read(reference.resolve("model.toml"));
    assertSpikesMatch(reference, file, file.settings().withAdaptiveSteps());
  }

  @Test
  void theLayer5CellMatchesNeuronOnAdaptiveSteps() throws IOException {
    ModelFile file = Layer5Cell.read("model.toml");
    assertSpikesMatch(Layer5Cell.folder(), file, file.settings());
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
    ModelFile file = ModelFile.read(SharedData.referenceCase(name).resolve("model.toml"), options);
    assertThat(SensitivityCheck.of(file.model(), file.settings()).rows())
        .isNotEmpty()
        .allMatch(SensitivityCheck.Row::passes);
  }

  private void run(ModelFile file, RunSettings settings) {
    try (OutputFolder out = OutputFolder.open(folder)) {
      Simulator.run(file.model(), settings, new TraceWriter(out, ""));
      out.commit();
    }
  }

  /**
   * Each time is within 0.3%. A parameter's column, times the parameter, may differ in norm by 3%
   * of its own norm plus 0.3% of the largest column's.
   */
  private void assertSpikesMatch(Path reference, ModelFile file, RunSettings settings)
      throws IOException {
    run(file, settings.withSampleInterval(settings.duration()));
    Map<String, double[]> expected = columns(reference.resolve("expected_spikes.csv"));
    Map<String, double[]> actual = columns(folder.resolve("spike_sensitivities.csv"));
    assertThat(actual.keySet()).containsExactlyElementsOf(expected.keySet());
    assertThat(actual.get("t")).hasSameSizeAs(expected.get("t"));
    for (int i = 0; i < expected.get("t").length; i++) {
      assertThat(actual.get("t")[i]).isCloseTo(expected.get("t")[i], withinPercentage(0.3));
    }
    Map<String, Double> scales = new LinkedHashMap<>();
    file.model()
        .parameters()
        .forEach((name, value) -> scales.put("d(t)/d(" + name + ")", Math.abs(value)));
    ToDoubleFunction<String> size =
        column -> scales.get(column) * MathArrays.safeNorm(expected.get(column));
    double largest = scales.keySet().stream().mapToDouble(size).max().orElseThrow();
    scales.forEach(
        (column, scale) ->
            assertThat(scale * MathArrays.distance(actual.get(column), expected.get(column)))
                .as(column)
                .isLessThanOrEqualTo(0.03 * size.applyAsDouble(column) + 0.003 * largest));
  }

  private void assertMatches(String name, Backend backend) throws IOException {
    assertMatches(name, settings -> settings.withBackend(backend));
  }

  /** The RMS error may be 1% of a value's spread, and 3% of a sensitivity's RMS. */
  private void assertMatches(String name, UnaryOperator<RunSettings> change) throws IOException {
    Path reference = SharedData.referenceCase(name);
    ModelFile file = ModelFile.read(reference.resolve("model.toml"));
    run(file, change.apply(file.settings()));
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
      if (!name.equals("cell")) {
        columns.put(
            name, rows.stream().mapToDouble(row -> Double.parseDouble(row.get(name))).toArray());
      }
    }
    return columns;
  }
}
