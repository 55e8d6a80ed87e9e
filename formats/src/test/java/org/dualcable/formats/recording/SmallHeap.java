package org.dualcable.formats.recording;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.commons.math3.stat.StatUtils;
import org.dualcable.formats.model.FitFile;
import org.dualcable.formats.model.ModelFile;
import org.dualcable.formats.model.ModelOptions;
import org.dualcable.tuning.fit.FitResult;
import org.dualcable.tuning.fit.Fitter;

/** Fits two sweeps of a recording in a JVM of its own, which has 256 MB. */
final class SmallHeap {
  private static final String MODEL =
      """
      format = 1
      parameters.e = -65
      probes.v = "soma(0.5).v"
      run = { duration = 100, dt = 0.1 }
      fit.max_simulations = 10
      [[cell]]
      sections = [{ name = "soma", length = 56, diameter = 56 }]
      paint = [{ region = "all", mechanism = "pas", g = 1e-4, e = "e" }]
      [[recording]]
      file = '%s'
      probe = "v"
      sweeps = [3, 90]
      """;

  private SmallHeap() {}

  static String fitTwoSweeps(Path recording) throws IOException, InterruptedException {
    return run(
        List.of(
            Path.of(System.getProperty("java.home"), "bin", "java"),
            "-Xmx256m",
            "-XX:+UseSerialGC",
            "--add-modules=jdk.incubator.vector",
            "-cp",
            System.getProperty("java.class.path"),
            SmallHeap.class.getName(),
            Files.writeString(recording.resolveSibling("fit.toml"), MODEL.formatted(recording))));
  }

  /** What a command prints. It must end well. */
  static String run(List<Object> command) throws IOException, InterruptedException {
    Process process =
        new ProcessBuilder(command.stream().map(Object::toString).toList())
            .redirectErrorStream(true)
            .start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
    return output;
  }

  public static void main(String[] args) {
    FitFile file = FitFile.of(ModelFile.read(Path.of(args[0]), ModelOptions.defaults()));
    FitResult result = Fitter.fit(file.problem(), file.options().withThreads(1));
    System.out.println(
        "means "
            + result.after().stream()
                .map(each -> Math.round(10 * StatUtils.mean(each.data())) / 10.0)
                .toList());
  }
}
