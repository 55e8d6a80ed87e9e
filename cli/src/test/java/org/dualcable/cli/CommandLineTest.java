package org.dualcable.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.dualcable.cli.Invocation.dualcable;
import static org.dualcable.cli.Invocation.succeed;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CommandLineTest {
  private static final Path EXAMPLES = Path.of(System.getProperty("dualcable.root"), "examples");
  private static final Path AXON = EXAMPLES.resolve("axon.toml");

  @TempDir Path folder;

  private String read(String name) throws IOException {
    return Files.readString(folder.resolve(name));
  }

  @Test
  void runWritesItsFiles() throws IOException {
    succeed("run", AXON, "--out", folder);
    assertThat(folder.toFile().list())
        .containsExactlyInAnyOrder(
            "traces.csv", "spikes.csv", "spike_sensitivities.csv", "summary.json", "report.html");
    assertThat(read("traces.csv"))
        .startsWith("t,soma,tip,d(soma)/d(gna),d(tip)/d(gna),")
        .hasLineCount(302);
    assertThat(read("spikes.csv")).startsWith("cell,t\ncell,").hasLineCount(2);
    assertThat(read("summary.json")).contains("\"format\": 1", "\"spikes\": 1");
    assertThat(read("report.html"))
        .contains("d(tip)/d(ra)")
        .doesNotContain("<script", "src=", "href=");
    succeed(
        "run",
        AXON,
        "--out",
        folder,
        "--set",
        "pulse=10 pA",
        "--no-sensitivities",
        "--backend",
        "derivative-structure");
    assertThat(read("traces.csv")).startsWith("t,soma,tip\n");
    assertThat(read("spikes.csv")).isEqualTo("cell,t\n");
  }

  @Test
  void sweepsGetAFileEachWhateverTheThreads() throws IOException {
    succeed(
        "run",
        EXAMPLES.resolve("voltage-clamp.toml"),
        "--out",
        folder.resolve("one"),
        "--threads",
        1);
    succeed(
        "run",
        EXAMPLES.resolve("voltage-clamp.toml"),
        "--out",
        folder.resolve("three"),
        "--threads",
        3);
    assertThat(read("three/traces-3.csv"))
        .isEqualTo(read("one/traces-3.csv"))
        .isNotEqualTo(read("one/traces-2.csv"));
  }

  @Test
  void theNetworkExampleSpikes() throws IOException {
    succeed("run", EXAMPLES.resolve("network.toml"), "--out", folder);
    assertThat(read("spikes.csv")).contains("cells[0],", "cells[19],");
  }

  @Test
  void aFailedRunLeavesEarlierResultsWhole() throws IOException {
    succeed("run", AXON, "--out", folder);
    String before = read("traces.csv");
    Invocation diverged = dualcable("run", AXON, "--out", folder, "--set", "pulse=-1e308");
    assertThat(diverged.code()).isEqualTo(1);
    assertThat(diverged.err()).startsWith("error: " + AXON).contains(" ms").hasLineCount(1);
    assertThat(read("traces.csv")).isEqualTo(before);
    assertThat(folder.toFile().list()).hasSize(5);
  }

  @Test
  void aRunRemovesOnlyTheUntouchedTablesOfTheLastOne() throws IOException {
    Path out = folder.resolve("out");
    String brief = Files.readString(AXON);
    Path swept = Files.writeString(folder.resolve("swept.toml"), brief + "[[sweep]]\n".repeat(3));
    succeed("run", swept, "--out", out, "--no-sensitivities");
    String[] before = out.toFile().list();
    assertThat(dualcable("run", AXON, "--out", out, "--set", "pulse=-1e308").code()).isEqualTo(1);
    assertThat(out.toFile().list()).hasSize(11).containsExactlyInAnyOrder(before);

    Files.writeString(out.resolve("spikes-2.csv"), "edited");
    Files.copy(out.resolve("traces-1.csv"), out.resolve("traces-kept.csv"));
    Files.writeString(out.resolve("notes.csv"), "mine");
    String replay =
        """
        [[stimulus]]
        kind = "voltage_clamp"
        at = "soma(0.5)"
        file = "out/traces-3.csv"
        column = "soma"
        """;
    Invocation outcome =
        dualcable("run", Files.writeString(folder.resolve("m.toml"), brief + replay), "--out", out);
    assertThat(outcome.code()).isZero();
    assertThat(outcome.err()).contains("spikes-2.csv and 2 more, which this run did not write");
    assertThat(out.toFile().list())
        .containsExactlyInAnyOrder(
            "traces.csv",
            "spikes.csv",
            "spike_sensitivities.csv",
            "summary.json",
            "report.html",
            "spikes-2.csv",
            "traces-3.csv",
            "traces-kept.csv",
            "notes.csv");
  }

  @ParameterizedTest
  @CsvSource({"neuron, import neuron", "arbor, import arbor"})
  void exportWritesAScriptForItsHost(String host, String line) throws IOException {
    assertThat(succeed("export", AXON, "--to", host, "--out", folder, "--set=dt=0.01").out())
        .contains("python " + folder.resolve("run.py"), "exact derivative of fixed steps");
    assertThat(read("run.py")).contains(line);
    assertThat(read("circuit.json")).contains("\"format\": 1", "d(tip)/d(ra)");
    assertThat(folder.toFile().list())
        .contains("circuit.py")
        .filteredOn(name -> name.endsWith("_gradient.mod"))
        .isNotEmpty()
        .allMatch(read("circuit.json")::contains);
  }

  @Test
  void exportGivesEachSweepAFolderOrWritesNothing() throws IOException {
    Path clamp = EXAMPLES.resolve("voltage-clamp.toml");
    Invocation adaptive =
        dualcable("export", clamp, "--to", "neuron", "--out", folder, "--threads=1");
    assertThat(adaptive.err()).contains("--threads has no effect");
    assertThat(adaptive.out()).contains("sweep-1", "sweep-3");
    assertThat(adaptive.err()).contains("cannot take adaptive steps", "steps of 0.025 ms");
    assertThat(folder.resolve("sweep-2/run.py")).exists();

    Path out = folder.resolve("refused");
    Invocation unknown = dualcable("export", AXON, "--to", "nest", "--out", out);
    assertThat(unknown.code()).isEqualTo(2);
    assertThat(unknown.err()).contains("neuron", "arbor");
    Path network = EXAMPLES.resolve("network.toml");
    Invocation refused =
        dualcable("export", network, "--to", "arbor", "--out", out, "--set", "delay=0.01");
    assertThat(refused.code()).isEqualTo(2);
    assertThat(refused.err()).startsWith("error: " + network).contains("delay");
    assertThat(out).doesNotExist();
  }

  @Test
  void anUnlinkedPointerIsToldHowToLink() throws IOException {
    Files.writeString(
        folder.resolve("p.mod"),
        "NEURON { SUFFIX p NONSPECIFIC_CURRENT i POINTER C } ASSIGNED { i C } BREAKPOINT { i = C }");
    String model =
        """
        format = 1
        mod_files = ["p.mod"]
        run.duration = 1
        [[cell]]
        sections = [{ name = "soma", length = 20, diameter = 20 }]
        paint = [{ region = "all", mechanism = "hh" }, { region = "all", mechanism = "p" %s }]
        """;
    Path file = Files.writeString(folder.resolve("m.toml"), model.formatted(""));
    assertThat(dualcable("info", file).err())
        .contains("m.toml:6: ", "POINTER", "links = { C = \"mechanism.state\" }", "hh.m");
    Files.writeString(file, model.formatted(", links.C = 'hh.x'"));
    assertThat(dualcable("info", file).err()).contains("p reads hh.x, which is not a state");
  }

  @Test
  void namesStayTextInEveryFile() throws IOException {
    String text =
        Files.readString(AXON)
            .replace("tip =", "'=<script>,x' =")
            .replace("[[cell]]", "[[cell]]\nname = '@<script>'");
    succeed("run", Files.writeString(folder.resolve("m.toml"), text), "--out", folder);
    assertThat(read("report.html")).doesNotContain("<script");
    assertThat(read("traces.csv")).startsWith("t,soma,\"'=<script>,x\",");
    assertThat(read("spikes.csv")).contains("\n'@<script>,");
  }

  @ParameterizedTest
  @CsvSource({
    "--set, ra=-1, axon.toml:16: ra must be positive",
    "--set, gan=1, did you mean 'gna'",
    "--set, gna=lots, in setting gna: gna must be a number",
    "--set, gna, NAME=VALUE",
    "--backend, gpu, derivative-structure",
    "--threads, 0, --threads",
    "--mechanisms, missing.jar, no such file",
    "--thread, 1, --threads"
  })
  void badInputExitsWithTwoAndOneMessage(String option, String value, String cause) {
    Invocation outcome = dualcable("run", AXON, "--out", folder, option, value);
    assertThat(outcome.code()).isEqualTo(2);
    assertThat(outcome.out()).isEmpty();
    assertThat(outcome.err()).startsWith("error: ").contains(cause).doesNotContain("Exception");
  }

  @Test
  void checkPassesAndFailsAtAJump() throws IOException {
    assertThat(succeed("check", AXON, "--set", "duration=4").out()).contains("12 of 12");
    assertThat(succeed("check", AXON, "--set", "duration=4", "--set", "dt=0.01").out())
        .contains("d(tip)/d(pulse)", "8 of 8");
    String jump =
        Files.readString(AXON).replace("amplitude = \"pulse\"", "amplitude = 'step(pulse - 0.8)'");
    Invocation outcome =
        dualcable(
            "check",
            Files.writeString(folder.resolve("m.toml"), jump),
            "--set",
            "duration=4",
            "--set",
            "dt=0.01");
    assertThat(outcome.code()).isEqualTo(1);
    assertThat(outcome.out()).contains("FAILED: 6 of 8");
  }

  @Test
  void ownMechanismsLoadFromSourcesAndJarsButOnlyWhenAsked() throws IOException {
    Path model = EXAMPLES.resolve("own-channel.toml");
    Path source = EXAMPLES.resolve("SlowPotassium.java");
    assertThat(dualcable("run", model, "--out", folder).err())
        .contains("unknown mechanism 'slow_potassium'", "--mechanisms");
    succeed("run", model, "--out", folder.resolve("source"), "--mechanisms", source);
    ToolProvider.getSystemJavaCompiler()
        .run(null, null, null, "-d", folder.toString(), source.toString());
    Path jar = folder.resolve("own.jar");
    try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(jar))) {
      out.putNextEntry(new JarEntry("SlowPotassium.class"));
      Files.copy(folder.resolve("SlowPotassium.class"), out);
    }
    succeed("run", model, "--out", folder.resolve("jar"), "--mechanisms", jar);
    assertThat(read("jar/traces.csv")).isEqualTo(read("source/traces.csv"));
    Path broken =
        Files.writeString(folder.resolve("Broken.java"), "class Broken {\n  int x = y;\n}");
    assertThat(dualcable("info", model, "--mechanisms", broken).err())
        .startsWith("error: " + broken + ":2: cannot find symbol");
  }

  @Test
  void infoDescribesEachKindOfFile() throws IOException {
    assertThat(succeed("info", AXON, "--json").out()).contains("\"compartments\": 29");
    Path cell =
        Files.writeString(
            folder.resolve("a.swc"), "1 1 0 0 0 5 -1\n2 3 5 0 0 1 1\n3 3 105 0 0 1 2\n");
    assertThat(succeed("info", cell, "--json").out())
        .contains("\"total_length_um\": 110.0", "\"total_area_um2\": 942.47");
    assertThat(succeed("info", cell, "--scale", 2).out()).containsPattern("total_length_um +220");
    Path recording = Files.writeString(folder.resolve("a.csv"), "t (ms),i (pA)\n0,125\n0.1,375\n");
    assertThat(succeed("info", recording, "--json").out())
        .contains(
            "\"samples\": 2",
            "\"sample_rate_hz\": 10000.0",
            "\"mean_mv\": 250.0",
            "\"unit\": \"pA\"");
  }

  @Test
  void infoWarnsOfOptionsForAnotherKindOfFile() throws IOException {
    assertThat(
            dualcable("info", AXON, "--json", "--scale", 2, "--set", "run.dt=0.01").err().lines())
        .containsExactly("warning: " + AXON + ": --scale has no effect on this kind of file");
    Path recording = Files.writeString(folder.resolve("a.csv"), "t (ms),v\n0,-65\n0.1,-64\n");
    assertThat(dualcable("info", recording, "--unit", "mV", "--set", "g=1").err())
        .contains("--set has no effect")
        .doesNotContain("--unit");
  }
}
