package org.dualcable.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.apache.commons.io.FileUtils;
import org.dualcable.cluster.Submission.Ending;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The packaged jar under spark-submit, against the local commands. */
@EnabledIfEnvironmentVariable(named = "SPARK_HOME", matches = ".+")
class ClusterIT {
  private static final String MODEL = "project/model/model.toml";
  private static final String SOURCE = " --mechanisms project/Stalling.java";
  private static final String FIT =
      "fit "
          + MODEL
          + " --recording project/trace.csv --mechanisms project/own.jar --starts 4 --seed 3 --max-simulations 25";

  @TempDir Path folder;

  @BeforeEach
  void copyProject() throws IOException {
    FileUtils.copyDirectory(
        new File(System.getProperty("dualcable.testClasses"), "project"),
        folder.resolve("project").toFile());
  }

  @Test
  void sweepsEqualTheLocalOnesThoughAnExecutorIsKilled() throws Exception {
    model(
        "[[sweep]]\ngrid.drive = { from = 0, to = 0.3, count = 4 }\ngrid.resistivity = [80, 150]");
    String run = "run " + MODEL + " --set gk=0.03" + SOURCE;
    assertSucceeded(local(run + " --out local"));
    assertSucceeded(withAnExecutorKilled(run + " --out spark"));

    Map<String, String> results = results("spark");
    assertThat(results).hasSize(3 * 8 + 2).isEqualTo(results("local"));
    assertThat(results.get("spikes-8.csv").lines()).hasSizeGreaterThan(1);
    assertThat(results.get("traces-8.csv")).isNotEqualTo(results.get("traces-7.csv"));
  }

  @Test
  void aFitEqualsTheLocalOneThoughAnExecutorIsKilledAndEitherResumesTheOther() throws Exception {
    prepareFit();
    assertSucceeded(local(FIT + " --out local"));
    assertSucceeded(withAnExecutorKilled(FIT + " --out spark"));
    assertSameFit("spark", "local");
    assertThat(folder.resolve("spark/checkpoint").toFile().list())
        .containsExactlyInAnyOrder("start-0.bin", "start-1.bin", "start-2.bin", "start-3.bin");

    // A start that is replayed leaves its checkpoint as it was, to the times in it.
    Path start = folder.resolve("local/checkpoint/start-1.bin");
    byte[] before = Files.readAllBytes(start);
    Files.delete(start.resolveSibling("start-2.bin"));
    assertSucceeded(spark(FIT + " --out local --resume", true));
    assertThat(start).hasBinaryContent(before);
    assertSucceeded(local(FIT + " --out spark --resume"));
    assertSameFit("spark", "local");

    assertSameError(FIT.replace("--seed 3", "--seed 4") + " --out spark --resume", 2, false);
  }

  @Test
  void aFitOfFeaturesFromBoundsAloneEqualsTheLocalOne() throws Exception {
    model(
        """
        [[sweep]]
        set.drive = 0.1
        [[sweep.targets]]
        probe = "v"
        stimulus = [5, 15]
        features.voltage_base = { mean = -66, sd = 0.5 }
        features.AP_height = { mean = 30, sd = 2 }
        """);
    Path model = folder.resolve(MODEL);
    Files.writeString(model, Files.readString(model).replaceAll("value = [-.\\de]+, ", ""));
    String fit = "fit " + MODEL + SOURCE + " --starts 2 --max-simulations 30";
    assertSucceeded(local(fit + " --out local"));
    assertSucceeded(spark(fit + " --out spark", true));
    assertSameFit("spark", "local");
    assertThat(results("spark").get("result.json")).contains("AP_height");
  }

  @Test
  void theBuiltInCellIsFittedAsItIsLocally() throws Exception {
    StringBuilder voltage = new StringBuilder("t (ms),v (mV)\n");
    StringBuilder current = new StringBuilder("t (ms),i (pA)\n");
    for (int t = 0; t <= 200; t++) {
      voltage.append(t + "," + (-82 + 10 * Math.exp(Math.min(0, 50 - t) / 20.0)) + "\n");
      current.append(t + "," + (t < 50 ? 0 : -50) + "\n");
    }
    Files.writeString(folder.resolve("project/model/v.csv"), voltage);
    Files.writeString(folder.resolve("project/i.csv"), current);
    String fit =
        "fit project/model/v.csv --stimulus-file project/i.csv --starts 2 --max-simulations 3";
    assertSucceeded(local(fit + " --out local"));
    assertSucceeded(spark(fit + " --out spark", true));
    assertSameFit("spark", "local");
  }

  @Test
  void aSweepThatDivergesFailsAsItDoesLocallyAndLeavesEarlierResults() throws Exception {
    model("[[sweep]]\ngrid.drive = [0, 1e308, 0.1, -1e308]");
    Path earlier = Files.createDirectory(folder.resolve("out")).resolve("traces-1.csv");
    Files.writeString(earlier, "earlier");
    assertThat(assertSameError("run " + MODEL + SOURCE, 1, true)).contains("sweep 2");
    assertThat(results("out")).isEqualTo(Map.of("traces-1.csv", "earlier"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          run | grid.resistivity = [100, -1] | must be
          run | set.driv = 1 | drive
          fit | targets = [{ probe = "v", file = "absent.csv" }] | there is no file
          """)
  void badInputIsRefusedAsItIsLocallyBeforeSparkStarts(String command, String sweep, String cause)
      throws Exception {
    model("[[sweep]]\n" + sweep);
    assertThat(assertSameError(command + " " + MODEL + SOURCE, 2, false))
        .startsWith("error: " + MODEL + ":")
        .contains(cause);
  }

  @Test
  void aRunsCheckpointIsRefused() throws Exception {
    Ending ending = spark("run " + MODEL + " --checkpoint state", false);
    assertThat(ending.code()).isEqualTo(2);
    assertThat(ending.err()).contains("takes no --checkpoint");
  }

  @Test
  void noClassInTheJarIsAlsoSparks() throws IOException {
    Set<String> ours = classes(new File(Submission.JAR));
    assertThat(ours).contains("org/dualcable/shaded/org/objectweb/asm/ClassWriter.class");
    File jars = new File(System.getenv("SPARK_HOME"), "jars");
    for (File jar : FileUtils.listFiles(jars, new String[] {"jar"}, false)) {
      assertThat(classes(jar).stream().filter(ours::contains)).as(jar.getName()).isEmpty();
    }
  }

  @Test
  void theJarCarriesItsLibrariesNotices() throws IOException {
    try (ZipFile jar = new ZipFile(Submission.JAR)) {
      for (String name :
          List.of(
              "LICENSE",
              "THIRD-PARTY.md",
              "notices/BSD-3-Clause.txt",
              "notices/MIT.txt",
              "notices/commons-math3/META-INF/LICENSE.txt")) {
        assertThat(jar.getEntry("META-INF/dualcable/" + name)).as(name).isNotNull();
      }
    }
  }

  private static Set<String> classes(File jar) throws IOException {
    try (ZipFile zip = new ZipFile(jar)) {
      return new HashSet<>(
          zip.stream().map(ZipEntry::getName).filter(name -> name.endsWith(".class")).toList());
    }
  }

  private void model(String more) throws IOException {
    String text = Files.readString(folder.resolve("project/model/cell.toml"));
    Files.writeString(
        folder.resolve(MODEL),
        text.replace("PROJECT", folder.resolve("project").toString()) + more);
  }

  /** A recording made at other values, and the mechanism as a jar. */
  private void prepareFit() throws Exception {
    model("");
    assertSucceeded(
        local("run " + MODEL + SOURCE + " --set gk=0.045 --set leak=5e-4 --no-sensitivities"));
    List<String> rows = new ArrayList<>(List.of("time (ms),voltage (mV),current (nA)"));
    Files.readAllLines(folder.resolve("out/traces.csv")).stream()
        .skip(1)
        .forEach(row -> rows.add(row + ",0"));
    Files.write(folder.resolve("project/trace.csv"), rows);
    model("[[recording]]\nprobe = 'v'\nat = 'sample(1)'\nfile = 'given-on-the-command-line'");
    String classes = folder.resolve("classes").toString();
    tool("javac", "-cp", Submission.JAR, "-d", classes, folder + "/project/Stalling.java");
    tool("jar", "cf", folder + "/project/own.jar", "-C", classes, ".");
  }

  private static void tool(String name, String... args) {
    assertThat(ToolProvider.findFirst(name).orElseThrow().run(System.out, System.err, args))
        .isZero();
  }

  private Ending local(String command) throws Exception {
    return Submission.local(folder, List.of(command.split(" ")));
  }

  private Ending spark(String command, boolean startsJob) throws Exception {
    try (Submission job = Submission.toSpark(folder, List.of(command.split(" ")), "")) {
      Ending ending = job.await();
      assertThat(job.startedExecutors()).as(ending.err()).isEqualTo(startsJob);
      return ending;
    }
  }

  private Ending withAnExecutorKilled(String command) throws Exception {
    Path stall = folder.resolve("stall");
    try (Submission job =
        Submission.toSpark(folder, List.of(command.split(" ")), "-Dstall=" + stall)) {
      job.killExecutorNamedIn(stall);
      Ending ending = job.await();
      assertThat(ending.err()).contains("Lost task", "ExecutorLostFailure");
      return ending;
    }
  }

  private static void assertSucceeded(Ending ending) {
    assertThat(ending.code()).as(ending.err()).isZero();
  }

  private String assertSameError(String command, int code, boolean startsJob) throws Exception {
    Ending local = local(command);
    Ending spark = spark(command, startsJob);
    assertThat(List.of(local.code(), spark.code())).as(spark.err()).containsOnly(code);
    assertThat(errors(spark)).hasSize(1).isEqualTo(errors(local));
    assertThat(spark.err()).doesNotContain("\tat ");
    return errors(spark).get(0);
  }

  private static List<String> errors(Ending ending) {
    return ending.err().lines().filter(line -> line.startsWith("error: ")).toList();
  }

  /** The report is left out, as it draws the loss against the clock. */
  private void assertSameFit(String one, String other) throws IOException {
    Map<String, String> results = results(one);
    assertThat(results).containsOnlyKeys("result.json", "fitted.toml", "report.html");
    for (String name : List.of("result.json", "fitted.toml")) {
      assertThat(results.get(name)).contains("leak").isEqualTo(results(other).get(name));
    }
  }

  /** Each file's text, without the times that things took. */
  private Map<String, String> results(String out) throws IOException {
    Map<String, String> texts = new TreeMap<>();
    try (Stream<Path> files = Files.list(folder.resolve(out))) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        texts.put(
            file.getFileName().toString(),
            Files.readString(file).replaceAll("\"seconds\" ?: (\\[[^]]*]|[-+.\\deE]+)", ""));
      }
    }
    return texts;
  }
}
