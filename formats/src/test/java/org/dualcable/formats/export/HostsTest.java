package org.dualcable.formats.export;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.dualcable.formats.SharedData;
import org.dualcable.formats.export.Cases.Case;
import org.dualcable.formats.model.ModelFile;
import org.dualcable.solver.Traces;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Runs exports in the real NEURON and Arbor. */
@Tag("peer")
class HostsTest {
  /** The hosts take the same steps, so only rounding and their stand-in geometry differ. */
  private static final double SAME = 1e-5;

  @TempDir Path folder;

  @ParameterizedTest
  @EnumSource
  void aTaperedBranchedCellGivesTheSolversNumbers(Host host) throws Exception {
    assertAgrees(Cases.branched(), host, SAME);
  }

  @ParameterizedTest
  @EnumSource
  void sensitivitiesCrossSynapses(Host host) throws Exception {
    assertAgrees(Cases.chain(), host, SAME);
  }

  @ParameterizedTest
  @EnumSource
  void importedMechanismsAndNoiseGoOutAgain(Host host) throws Exception {
    assertAgrees(Cases.imported(), host, SAME);
  }

  @ParameterizedTest
  @EnumSource
  void theSecondOrderMethodAndForgettingAreKept(Host host) throws Exception {
    assertAgrees(Cases.forgetful(), host, SAME);
  }

  @ParameterizedTest
  @EnumSource
  void thePassiveLoopReachesItsTarget(Host host) throws Exception {
    // The loop is six steps longer in a host, and sensitivities that end at 0 feel that most.
    Map<String, double[]> traces = assertAgrees(Cases.homeostatic(), host, 0.05);
    for (String probe : List.of("whole", "parts")) {
      double[] voltage = traces.get(probe);
      assertThat(voltage[0]).isBetween(-65.001, -64.999);
      assertThat(voltage[voltage.length - 1]).isBetween(-55.01, -54.99);
    }
  }

  @ParameterizedTest
  @CsvSource({"axon, NEURON", "axon, ARBOR", "olive-c4a, NEURON", "olive-c4a, ARBOR"})
  void theReferenceCasesPass(String name, Host host) throws Exception {
    Path reference = SharedData.path("reference");
    ModelFile file = ModelFile.read(reference.resolve(name).resolve("model.toml"));
    run(new Case(file.model(), file.settings()), host);
    python(
        reference.resolve("compare.py"),
        reference.resolve(name).resolve("expected.csv"),
        folder.resolve("traces.csv"));
  }

  /** Each column's largest error, relative to the column's largest value. */
  private Map<String, double[]> assertAgrees(Case tried, Host host, double limit) throws Exception {
    Traces ours = tried.run();
    Map<String, double[]> expected = new LinkedHashMap<>(Map.of("t", ours.times()));
    ours.probes().forEach(probe -> expected.put(probe, ours.values(probe)));
    for (String parameter : ours.parameters()) {
      for (String probe : ours.probes()) {
        expected.put(
            "d(%s)/d(%s)".formatted(probe, parameter), ours.sensitivities(probe, parameter));
      }
    }
    Map<String, double[]> theirs = run(tried, host);
    assertThat(theirs.keySet()).containsExactlyElementsOf(expected.keySet());
    expected.forEach(
        (name, column) -> {
          double size = Arrays.stream(column).map(Math::abs).max().orElseThrow();
          assertThat(theirs.get(name))
              .as(name)
              .containsExactly(column, within(limit * size + 1e-12));
        });
    return theirs;
  }

  private Map<String, double[]> run(Case tried, Host host) throws Exception {
    for (Map.Entry<String, String> file :
        GradientModel.export(tried.model(), tried.settings(), tried.rules(), host).entrySet()) {
      Files.writeString(folder.resolve(file.getKey()), file.getValue());
    }
    python(folder.resolve("run.py"));
    try (CSVParser parser =
        CSVParser.parse(folder.resolve("traces.csv"), StandardCharsets.UTF_8, CSVFormat.DEFAULT)) {
      List<CSVRecord> rows = parser.getRecords();
      Map<String, double[]> columns = new LinkedHashMap<>();
      for (String name : rows.get(0)) {
        int index = columns.size();
        columns.put(
            name,
            rows.stream().skip(1).mapToDouble(row -> Double.parseDouble(row.get(index))).toArray());
      }
      return columns;
    }
  }

  private static void python(Path... arguments) throws IOException, InterruptedException {
    String python = System.getenv("DUALCABLE_PYTHON");
    assumeTrue(python != null, "DUALCABLE_PYTHON does not name an interpreter with the simulators");
    List<String> command = new ArrayList<>(List.of(python));
    Arrays.stream(arguments).forEach(argument -> command.add(argument.toString()));
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
  }
}
