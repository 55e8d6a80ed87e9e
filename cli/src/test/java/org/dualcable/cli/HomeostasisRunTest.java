package org.dualcable.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HomeostasisRunTest {
  private static final String MODEL =
      """
      format = 1
      parameters = { e = { value = -70, max = -50 } }
      constants = { goal = -60, noise = 0, rate = 0.1 }
      run = { duration = 400, sample_interval = 1 }
      [[cell]]
      name = "pop"
      count = 2
      sections = [{ name = "soma", length = 600, diameter = 1, compartments = 3 }]
      paint = [{ region = "all", mechanism = "pas", e = "e" }]
      [[stimulus]]
      mechanism = "ou"
      at = "pop.soma(0.5)"
      amplitude = "noise"
      [[homeostasis]]
      tune = "e"
      learning_rate = "rate"
      forgetting = 1
      """;
  private static final String GOAL = "variable = 'v'\ntarget = 'goal'";

  @TempDir Path folder;
  private final StringWriter printed = new StringWriter();
  private final StringWriter err = new StringWriter();

  private String path(String name) {
    return folder.resolve(name).toString();
  }

  private int run(String rest, String out, String... options) throws IOException {
    Files.writeString(folder.resolve("m.toml"), MODEL + rest);
    String[] arguments =
        Stream.concat(Stream.of("run", path("m.toml"), "--out", path(out)), Stream.of(options))
            .toArray(String[]::new);
    return Main.execute(new PrintWriter(printed), new PrintWriter(err), arguments);
  }

  private List<String> lines(String file) throws IOException {
    return Files.readAllLines(folder.resolve(file));
  }

  private double[] tuned(String file) throws IOException {
    return lines(file).stream()
        .skip(1)
        .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(',') + 1)))
        .toArray();
  }

  @Test
  void eachMemberReachesItsOwnTargetOrItsBound() throws IOException {
    assertThat(run("variable = 'v'\ntarget = 'goal + 20 * index'", "out", "--no-sensitivities"))
        .isZero();
    assertThat(tuned("out/tuned.csv")).containsExactly(new double[] {-60, -50}, within(1e-4));
    assertThat(lines("out/traces.csv")).startsWith("t,pop[0].e,pop[1].e", "0,-70,-70");
  }

  @Test
  void anErrorIsAnyExpressionAndCompartmentsCanHaveTheirOwnValues() throws IOException {
    String rule = "error = '(v + 0.065 V - distance / 40)^2'\ndiffusion = 0\ncells = 'pop[1]'";
    assertThat(run(rule + "\nforget = 'error'", "out")).isZero();
    double[] values = tuned("out/tuned.csv");
    assertThat(values).hasSize(3);
    assertThat(Arrays.stream(values).sum()).isCloseTo(-60 - 65 - 60, within(1e-3));
    assertThat(values[1]).isLessThan(-65);
  }

  @Test
  void sweepsChangeTargetsAndLearningRates() throws IOException {
    String sweeps = "\n[[sweep]]\nset = { goal = -80 }\n[[sweep]]\nset = { rate = 0 }";
    assertThat(run(GOAL + sweeps, "out")).isZero();
    assertThat(tuned("out/tuned-1.csv")[0]).isCloseTo(-80, within(1e-4));
    assertThat(tuned("out/tuned-2.csv")).containsOnly(-70);
  }

  @Test
  void aResumedRunEqualsAnUnbrokenOne() throws IOException {
    String noisy = "--set=noise=0.01";
    assertThat(run(GOAL, "whole", noisy)).isZero();
    assertThat(run(GOAL, "first", noisy, "--set=duration=150", "--checkpoint", path("s"))).isZero();
    assertThat(run(GOAL, "second", noisy, "--resume", path("s"))).isZero();
    List<String> whole = lines("whole/traces.csv");
    assertThat(lines("second/traces.csv").subList(1, 252)).isEqualTo(whole.subList(151, 402));
    assertThat(lines("second/tuned.csv")).isEqualTo(lines("whole/tuned.csv"));
    assertThat(printed.toString())
        .containsSubsequence("Simulated 400 ms", "Simulated 150 ms", "Simulated 250 ms");

    assertThat(run(GOAL, "other", "--set=goal=-75", "--resume", path("s"))).isZero();
    assertThat(tuned("other/tuned.csv")[0]).isCloseTo(-75, within(1e-3));
    assertThat(run(GOAL, "short", "--set=duration=100", "--resume", path("s"))).isEqualTo(2);
    assertThat(run(GOAL, "finer", "--set=dt=0.01", "--resume", path("s"))).isEqualTo(2);
    assertThat(err.toString()).contains("past its duration", "another model");
  }

  @Test
  void aDamagedCheckpointIsRefusedAndNoOtherFileIsOverwritten() throws IOException {
    assertThat(run(GOAL, "out", "--set=duration=5", "--checkpoint", path("s"))).isZero();
    byte[] bytes = Files.readAllBytes(folder.resolve("s"));
    Files.write(folder.resolve("cut"), Arrays.copyOf(bytes, bytes.length - 3));
    bytes[bytes.length / 2] ^= 1;
    Files.write(folder.resolve("flipped"), bytes);
    for (String name : List.of("cut", "flipped", "m.toml", "absent")) {
      assertThat(run(GOAL, "out", "--resume", path(name))).as(name).isEqualTo(2);
    }
    assertThat(run(GOAL, "out", "--checkpoint", path("m.toml"))).isEqualTo(2);
    assertThat(folder.resolve("m.toml")).hasContent(MODEL + GOAL);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          variable = 'v'                               | needs the key 'target'
          target = 1                                   | needs an error, or a variable
          error = 'v^2'; target = 1                    | not both
          error = 'volts^2'                            | volts
          error = 'hh.m^2'                             | hh.m
          error = 'goal^2'                             | reads no variable
          variable = 'v'; target = '3 Hz'              | wrong dimension
          error = 'v^2'; clip = 0                      | clip must be positive
          error = 'v^2'; diffusion = -1                | 0 or more
          error = 'v^2'; region = 'axon'               | axon
          error = 'v^2'; cells = []                    | at least one
          error = 'v^2'; cells = 'pop[2]'              | the last is pop[1]
          error = 'v^2'; forget = 'hh'                 | hh
          error = 'v^2'; intervall = 1                 | interval
          """)
  void aFaultNamesItsLineAndCause(String rule, String cause) throws IOException {
    assertThat(run(rule.replace("; ", "\n"), "out")).isEqualTo(2);
    assertThat(err.toString()).containsPattern("m\\.toml:\\d+").contains(cause);
  }
}
