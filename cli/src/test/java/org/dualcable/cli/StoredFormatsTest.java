package org.dualcable.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.dualcable.formats.model.FitFile;
import org.dualcable.formats.model.ModelFile;
import org.dualcable.formats.model.ModelOptions;
import org.dualcable.tuning.fit.Fitter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Files of formats 1 and 2, which every later version must open. They are never written again. Each
 * checkpoint is of its model at 5 ms. A table of format 1 is what the first version computed; that
 * of format 2 is converged, since a later version may choose other adaptive steps.
 */
class StoredFormatsTest {
  private static final Path STORED =
      Path.of(System.getProperty("dualcable.root"), "cli/src/test/resources/format-1");

  /** Relative to a column's largest value. Rounding differs between kernels and processors. */
  private static final double TOLERANCE = 1e-8;

  private final StringWriter err = new StringWriter();

  @TempDir Path folder;

  private int run(String model, String out, Object... more) {
    Stream<Object> first = Stream.of("run", STORED.resolve(model), "--out", folder.resolve(out));
    String[] args =
        Stream.concat(first, Stream.of(more)).map(Object::toString).toArray(String[]::new);
    return Main.execute(new PrintWriter(new StringWriter()), new PrintWriter(err), args);
  }

  private static void assertAgree(Path found, Path expected, int rowsSkipped) throws IOException {
    assertAgree(found, expected, rowsSkipped, TOLERANCE);
  }

  private static void assertAgree(Path found, Path expected, int rowsSkipped, double tolerance)
      throws IOException {
    List<String> ours = Files.readAllLines(found);
    List<String> theirs = Files.readAllLines(expected);
    assertThat(ours).hasSize(theirs.size() - rowsSkipped).first().isEqualTo(theirs.get(0));
    String[] names = theirs.get(0).split(",", -1);
    for (int i = 0; i < names.length; i++) {
      double[] wanted = column(theirs, 1 + rowsSkipped, i);
      double size = Arrays.stream(wanted).map(Math::abs).max().orElseThrow();
      assertThat(column(ours, 1, i))
          .as(names[i])
          .containsExactly(wanted, within(tolerance * size + 1e-12));
    }
  }

  private static double[] column(List<String> lines, int firstRow, int index) {
    return lines.stream()
        .skip(firstRow)
        .mapToDouble(line -> Double.parseDouble(line.split(",", -1)[index]))
        .toArray();
  }

  @Test
  void aModelWithEveryKeyMeansWhatItDid() throws IOException {
    assertThat(run("everything.toml", "out", "--backend=dual")).as("%s", err).isZero();
    assertThat(err.toString()).contains("detached").hasLineCount(1);
    assertAgree(folder.resolve("out/traces-fitted.csv"), STORED.resolve("everything.csv"), 0);
    ModelFile file = ModelFile.read(STORED.resolve("everything.toml"));
    assertThat(file.sweeps())
        .extracting(ModelFile.Sweep::name)
        .containsExactly(
            "fitted",
            "scan-1",
            "scan-2",
            "recording1-sweep0",
            "recording1-sweep1",
            "recording2-sweep0");
    // A model that tunes itself cannot be fitted.
    String still = file.text().replaceAll("(?s)\\[\\[homeostasis.*\\[run]", "[run]");
    FitFile fit = FitFile.of(ModelFile.parse(still, STORED, ModelOptions.defaults()));
    assertThat(fit.problem().sweeps()).hasSize(4);
    assertThat(fit.options().starts()).isEqualTo(2);
  }

  @ParameterizedTest
  @CsvSource({
    "plain, compiled",
    "plain, dual",
    "network, compiled",
    "network, derivative-structure",
    "homeostasis, compiled",
    "homeostasis, dual"
  })
  void aCheckpointGoesOnAsTheUnbrokenRunDid(String name, String backend) throws IOException {
    Path checkpoint = STORED.resolve(name + ".checkpoint");
    assertThat(run(name + ".toml", "out", "--backend", backend, "--resume", checkpoint))
        .as("%s", err)
        .isZero();
    assertAgree(folder.resolve("out/traces.csv"), STORED.resolve(name + ".csv"), 5);
  }

  @ParameterizedTest
  @CsvSource({"adaptive, compiled", "adaptive, dual", "sliding, compiled"})
  void aModelOfFormat2RunsAndResumesWithASpikeInFlight(String name, String backend)
      throws IOException {
    Path stored = STORED.resolveSibling("format-2");
    String model = stored.resolve(name + ".toml").toString();
    assertThat(run(model, "whole", "--backend", backend)).as("%s", err).isZero();
    assertAgree(folder.resolve("whole/traces.csv"), stored.resolve("converged.csv"), 0, 0.01);
    Path checkpoint = stored.resolve(name + ".checkpoint");
    assertThat(run(model, "rest", "--backend", backend, "--resume", checkpoint))
        .as("%s", err)
        .isZero();
    assertAgree(folder.resolve("rest/traces.csv"), stored.resolve("converged.csv"), 5, 0.01);
    assertThat(err.toString()).isEmpty();
  }

  @Test
  void aModelWithLinksPlayedVariablesAndACustomStartRunsAndResumes() throws IOException {
    Path stored = STORED.resolveSibling("format-2");
    String model = stored.resolve("linked.toml").toString();
    Path state = folder.resolve("state");
    String[] fine = {"--set=tolerance=1e-5", "--backend=dual"};
    assertThat(run(model, "first", fine[0], fine[1], "--set=duration=4", "--checkpoint", state))
        .as("%s", err)
        .isZero();
    assertThat(run(model, "rest", fine[0], fine[1], "--resume", state)).as("%s", err).isZero();
    assertAgree(folder.resolve("rest/traces.csv"), stored.resolve("linked.csv"), 16, 0.01);
  }

  /** Its data are the closed form, for a clamp with no resistance. */
  @Test
  void aCellUnderCommandsAndACurveFromFilesMatchesItsData() {
    ModelFile file = ModelFile.read(STORED.resolveSibling("format-2").resolve("clamped.toml"));
    assertThat(Fitter.score(FitFile.of(file).problem(), 1).after())
        .hasSize(2)
        .allSatisfy(
            target -> assertThat(target.model()).containsExactly(target.data(), within(1e-4)));
  }

  @Test
  void aCheckpointOfFormat3Resumes() throws IOException {
    Path stored = STORED.resolveSibling("format-2");
    Path checkpoint = STORED.resolveSibling("format-3").resolve("adaptive.checkpoint");
    assertThat(run(stored.resolve("adaptive.toml").toString(), "rest", "--resume", checkpoint))
        .as("%s", err)
        .isZero();
    assertAgree(folder.resolve("rest/traces.csv"), stored.resolve("converged.csv"), 5, 0.01);
  }

  /** Its checkpoints hold a state for each of the synapses that now share one. */
  @Test
  void aLargeNetworkOfFormat2RunsAndResumes() throws IOException {
    Path stored = STORED.resolveSibling("format-2").resolve("network");
    String model = stored.resolve("model.toml").toString();
    Path converged = stored.resolve("converged.csv");
    assertThat(run(model, "whole")).as("%s", err).isZero();
    assertThat(err.toString()).contains("this network takes fixed steps").hasLineCount(1);
    assertAgree(folder.resolve("whole/traces.csv"), converged, 0, 0.01);
    assertThat(folder.resolve("whole/summary.json")).content().contains("\"between_spikes\"");
    assertThat(run(model, "adaptive", "--resume", stored.resolve("adaptive.checkpoint"))).isZero();
    assertAgree(folder.resolve("adaptive/traces.csv"), converged, 5, 0.01);
    Path sliding = stored.resolve("sliding.checkpoint");
    assertThat(
            run(model, "fixed", "--set=dt=0.002", "--set=sliding_grid=true", "--resume", sliding))
        .isZero();
    assertAgree(folder.resolve("fixed/traces.csv"), converged, 5, 0.01);
  }

  @Test
  void spikeSourcesGoOnInARunThatIsResumedForLonger() throws IOException {
    Path state = folder.resolve("state");
    assertThat(run("network.toml", "whole")).isZero();
    assertThat(run("network.toml", "first", "--set=duration=4", "--checkpoint", state)).isZero();
    assertThat(run("network.toml", "second", "--resume", state)).isZero();
    assertThat(Files.readAllLines(folder.resolve("whole/traces.csv")))
        .containsAll(Files.readAllLines(folder.resolve("second/traces.csv")));
  }

  @Test
  void aCheckpointOfANewerFormatIsRefused() throws IOException {
    byte[] whole = Files.readAllBytes(STORED.resolve("plain.checkpoint"));
    int header = "dualcable checkpoint\n".length();
    byte[] state =
        new GZIPInputStream(new ByteArrayInputStream(whole, header, whole.length - header))
            .readAllBytes();
    // The name has two bytes of length before it, and four of format after it.
    state[2 + "dualcable simulation".length() + 3] = 3;
    Path newer = folder.resolve("newer");
    try (OutputStream out = Files.newOutputStream(newer)) {
      out.write(whole, 0, header);
      try (OutputStream packed = new GZIPOutputStream(out)) {
        packed.write(state);
      }
    }
    assertThat(run("plain.toml", "out", "--resume", newer)).isEqualTo(2);
    assertThat(err.toString()).contains("format 3, which needs a newer dualcable");
  }
}
