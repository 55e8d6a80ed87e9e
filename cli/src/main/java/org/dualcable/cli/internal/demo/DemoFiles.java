package org.dualcable.cli.internal.demo;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.dualcable.demos.Demo;
import org.dualcable.demos.DemoRun;
import org.dualcable.formats.figure.Figure;
import org.dualcable.formats.internal.NumberText;
import org.dualcable.formats.internal.report.Page;
import org.dualcable.formats.internal.results.Json;
import org.dualcable.formats.internal.results.OutputFolder;
import org.dualcable.formats.internal.results.ProbeUnits;
import org.dualcable.formats.internal.results.TraceWriter;
import org.dualcable.solver.Traces;

/** Writes what a demo found. */
final class DemoFiles {
  private DemoFiles() {}

  /** Writes a run's tables, summary.json, figure.svg and report.html, for a commit. */
  static void write(Demo demo, DemoRun run, OutputFolder folder, boolean withSensitivities) {
    writeTraces(run.traces(), folder, withSensitivities);
    Json summary =
        Json.document()
            .put("demo", demo.name())
            .put("seed", run.seed())
            .put("quick", run.quick())
            .put("settings", run.values())
            .put("results", grouped(run.measurements()))
            .put("units", units(demo, run))
            .put("seconds", run.seconds());
    folder.write("summary.json", summary.toString());
    folder.write("figure.svg", Figure.grid(2, run.figures()).svg());

    Map<String, Object> facts = new LinkedHashMap<>();
    for (Demo.Setting setting : demo.settings()) {
      String value = NumberText.brief(Objects.requireNonNull(run.values().get(setting.name())));
      facts.put(setting.name().replace('_', ' '), (value + " " + setting.unit()).strip());
    }
    facts.put("seed", run.seed());
    Page page = new Page("Demo: " + demo.name()).text(demo.summary() + ".").facts(facts);
    if (run.quick()) {
      page.warning("This is the quick form, whose results are rough.");
    }
    List<List<Object>> rows =
        run.describedMeasurements().stream()
            .map(each -> List.<Object>of(each.description(), each.value(), each.unit()))
            .toList();
    page.figures(run.figures()).heading("Measured").table(List.of("result", "value", "unit"), rows);
    folder.write("report.html", page.html());
  }

  /** "1" marks a pure number, and null a unit that is not known. */
  private static Json units(Demo demo, DemoRun run) {
    Json settings = new Json();
    demo.settings().forEach(each -> settings.put(each.name(), symbol(each.unit())));
    Map<String, String> results = new LinkedHashMap<>();
    run.describedMeasurements().forEach(each -> results.put(each.key(), symbol(each.unit())));
    Json probes = new Json();
    run.model()
        .probes()
        .forEach((name, probe) -> probes.put(name, ProbeUnits.of(run.model(), probe).orElse(null)));
    return new Json()
        .put("t", "ms")
        .put("settings", settings)
        .put("results", grouped(results))
        .put("probes", probes);
  }

  private static String symbol(String unit) {
    return unit.isEmpty() ? "1" : unit;
  }

  /** Names with dots become nested objects. */
  private static Json grouped(Map<String, ?> measurements) {
    Json whole = new Json();
    Map<String, Json> groups = new LinkedHashMap<>();
    measurements.forEach(
        (name, value) -> {
          Json group = whole;
          int start = 0;
          for (int dot; (dot = name.indexOf('.', start)) >= 0; start = dot + 1) {
            Json inner = groups.computeIfAbsent(name.substring(0, dot), unused -> new Json());
            group.put(name.substring(start, dot), inner);
            group = inner;
          }
          group.put(name.substring(start), value);
        });
    return whole;
  }

  private static void writeTraces(Traces traces, OutputFolder folder, boolean withSensitivities) {
    List<String> probes = traces.probes();
    List<String> parameters = withSensitivities ? traces.parameters() : List.of();
    double[][] values = probes.stream().map(traces::values).toArray(double[][]::new);
    double[][][] slopes = new double[probes.size()][parameters.size()][];
    for (int i = 0; i < slopes.length; i++) {
      String probe = probes.get(i);
      Arrays.setAll(slopes[i], j -> traces.sensitivities(probe, parameters.get(j)));
    }
    TraceWriter writer = new TraceWriter(folder, "");
    writer.begin(probes, parameters);
    double[] times = traces.times();
    for (int row = 0; row < times.length; row++) {
      int at = row;
      writer.sample(
          times[at],
          pick(values, at),
          Arrays.stream(slopes).map(ofProbe -> pick(ofProbe, at)).toArray(double[][]::new));
    }
    traces.spikes().forEach(writer::spike);
    writer.finish();
  }

  private static double[] pick(double[][] columns, int row) {
    return Arrays.stream(columns).mapToDouble(column -> column[row]).toArray();
  }
}
