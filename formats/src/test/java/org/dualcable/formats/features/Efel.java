package org.dualcable.formats.features;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.dualcable.tuning.fit.Feature;
import org.dualcable.tuning.fit.internal.features.FeatureLibrary;
import org.dualcable.tuning.fit.internal.features.Setting;

/** Runs the real eFEL. */
final class Efel {
  static final List<String> NAMES =
      FeatureLibrary.names().stream()
          .filter(name -> Arrays.stream(Feature.values()).noneMatch(own -> own.key().equals(name)))
          .toList();

  static final double CURRENT = -0.1;

  @SuppressWarnings("ArrayRecordComponent")
  record Input(
      String name,
      double[] times,
      double[] values,
      double start,
      double end,
      double threshold,
      Map<String, Double> settings) {
    Input(
        String name, double[] times, double[] values, double start, double end, double threshold) {
      this(name, times, values, start, end, threshold, Map.of());
    }

    Input with(Map<String, Double> others) {
      return new Input(name + " " + others, times, values, start, end, threshold, others);
    }
  }

  private Efel() {}

  /** For each trace, each feature's values; none where it is missing. */
  static List<Map<String, double[]>> measure(List<Input> traces, Path folder)
      throws IOException, InterruptedException {
    String python = System.getenv("DUALCABLE_PYTHON");
    assumeTrue(python != null, "DUALCABLE_PYTHON does not name an interpreter with eFEL");
    Path source = folder.resolve("traces.bin");
    Path result = folder.resolve("features.txt");
    write(traces, source);
    List<String> command = new ArrayList<>();
    try (InputStream script = Efel.class.getResourceAsStream("/features/measure_with_efel.py")) {
      String text = new String(script.readAllBytes(), StandardCharsets.UTF_8);
      command.addAll(List.of(python, "-c", text, source.toString(), result.toString()));
    }
    command.add(String.join(",", Setting.keys()));
    command.addAll(NAMES);
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
    Iterator<String> lines = Files.readAllLines(result).iterator();
    List<Map<String, double[]>> all = new ArrayList<>();
    while (lines.hasNext()) {
      Map<String, double[]> ofTrace = new HashMap<>();
      NAMES.forEach(name -> ofTrace.put(name, numbers(lines.next())));
      all.add(ofTrace);
    }
    return all;
  }

  private static double[] numbers(String line) {
    return line.isEmpty()
        ? new double[0]
        : Arrays.stream(line.split(" ")).mapToDouble(Double::parseDouble).toArray();
  }

  private static void write(List<Input> traces, Path file) throws IOException {
    try (DataOutputStream out =
        new DataOutputStream(new BufferedOutputStream(Files.newOutputStream(file)))) {
      for (Input in : traces) {
        double[] head = {in.times().length, in.start(), in.end(), CURRENT, in.threshold()};
        for (double[] part :
            List.of(
                head,
                Arrays.stream(Setting.values())
                    .mapToDouble(each -> each.in(in.settings()))
                    .toArray(),
                in.times(),
                in.values())) {
          for (double number : part) {
            out.writeDouble(number);
          }
        }
      }
    }
  }
}
