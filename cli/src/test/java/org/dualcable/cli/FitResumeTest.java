package org.dualcable.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.dualcable.formats.model.ModelFile;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FitResumeTest {
  private static final Path ROOT = Path.of(System.getProperty("dualcable.root"));
  private static final Path STORED = ROOT.resolve("cli/src/test/resources/format-1/fit");

  @TempDir Path folder;

  private static void succeed(List<String> arguments, String... more) {
    StringWriter err = new StringWriter();
    String[] all = Stream.concat(arguments.stream(), Stream.of(more)).toArray(String[]::new);
    int status = Main.execute(new PrintWriter(new StringWriter()), new PrintWriter(err), all);
    assertThat(status).as(err.toString()).isZero();
  }

  private List<String> fit(Path model, String out, String... options) {
    List<String> arguments = new ArrayList<>(List.of("fit", model.toString()));
    arguments.addAll(List.of("--out", folder.resolve(out).toString()));
    arguments.addAll(List.of(options));
    return arguments;
  }

  private static List<String> matches(Path folder, String regex) throws IOException {
    String json = Files.readString(folder.resolve("result.json"));
    return Pattern.compile(regex).matcher(json).results().map(match -> match.group(1)).toList();
  }

  private String resultWithoutTimes(String out) throws IOException {
    return Files.readString(folder.resolve(out).resolve("result.json"))
        .replaceAll("\"seconds\": (\\[[^]]*]|[^,]*)", "");
  }

  @Test
  void aCheckpointOfFormatOneResumesAndTheResultKeepsItsKeys() throws IOException {
    Path checkpoint = Files.createDirectories(folder.resolve("out/checkpoint"));
    Files.copy(STORED.resolve("start-0.bin"), checkpoint.resolve("start-0.bin"));
    Path out = folder.resolve("out");
    List<String> resume =
        fit(STORED.resolve("model.toml"), "out", "--optimiser=levenberg-marquardt", "--resume");

    // Replayed or begun again, three simulations get at least as far as the stored fit had.
    succeed(resume, "--max-simulations=3");
    String loss = "\"loss\": ([-\\d.eE]+)";
    assertThat(Double.parseDouble(matches(out, loss).get(0)))
        .isLessThan(1.000001 * Double.parseDouble(matches(STORED, loss).get(0)));

    succeed(resume);
    assertThat(ModelFile.read(out.resolve("fitted.toml")).model().value("g"))
        .isCloseTo(2e-4, withinPercentage(1));
    String keyAndKind = "(?m)^( *\"\\w+\": [\\[{\"]?)";
    assertThat(matches(out, keyAndKind)).isNotEmpty().containsAll(matches(STORED, keyAndKind));
  }

  @Tag("slow")
  @DisabledOnOs(OS.WINDOWS)
  @Timeout(600)
  @ParameterizedTest
  @CsvSource({"KILL, 137", "INT, 130"})
  void aProcessThatWasStoppedResumesToTheSameResult(String signal, int status) throws Exception {
    Path model = ROOT.resolve("examples/fit.toml");
    // With so many starts that it cannot finish first. A start does not depend on their number.
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("--add-modules=jdk.incubator.vector", "-cp"));
    command.addAll(List.of(System.getProperty("java.class.path"), Main.class.getName()));
    command.addAll(fit(model, "stopped", "--threads=1", "--starts=100000"));
    Path log = folder.resolve("log");
    // A shell ignores SIGINT for what it starts in the background, and children inherit that.
    command.addAll(0, List.of("perl", "-e", "$SIG{INT} = 'DEFAULT'; exec @ARGV"));
    Process process =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile()).start();
    try {
      Path checkpoint = folder.resolve("stopped/checkpoint/start-0.bin");
      while (!Files.exists(checkpoint) && process.isAlive()) {
        Thread.sleep(10);
      }
      new ProcessBuilder("sh", "-c", "kill -" + signal + " " + process.pid()).start().waitFor();
      assertThat(process.waitFor()).as(Files.readString(log)).isEqualTo(status);
    } finally {
      process.destroyForcibly();
    }
    assertThat(Files.readString(log).contains("--resume")).isEqualTo(signal.equals("INT"));
    assertThat(log).content().doesNotContain("Exception");

    succeed(fit(model, "stopped", "--resume"));
    succeed(fit(model, "whole"));
    assertThat(resultWithoutTimes("stopped")).isEqualTo(resultWithoutTimes("whole"));
    assertThat(folder.resolve("stopped").toFile().list())
        .containsExactlyInAnyOrder(folder.resolve("whole").toFile().list());
  }
}
