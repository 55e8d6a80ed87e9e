package org.dualcable.formats.internal.report;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import org.dualcable.formats.figure.Chart;
import org.dualcable.formats.figure.Figure;
import org.dualcable.formats.internal.NumberText;
import org.dualcable.formats.internal.results.CsvWriter;
import org.dualcable.formats.internal.results.Json;
import org.dualcable.formats.internal.results.OutputFolder;
import org.dualcable.solver.Accuracy;
import org.dualcable.solver.Accuracy.Row;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Traces;

/** A model's {@link Accuracy} as tables, sentences, plots and files. */
public final class AccuracyFiles {
  private static final double GOOD = 0.01;

  private final Accuracy accuracy;

  public AccuracyFiles(Accuracy accuracy) {
    this.accuracy = accuracy;
  }

  /** The header, and then a row for each integrator and step. */
  public List<List<String>> integrators() {
    return table(accuracy.integrators(), "spike times (ms)", Row::spikeError);
  }

  /** The same for the back ends and the differences; empty with no parameters. */
  public List<List<String>> derivatives() {
    return accuracy.derivatives().isEmpty()
        ? List.of()
        : table(accuracy.derivatives(), "against compiled", Row::differentiationError);
  }

  /** What the {@link #derivatives} were run at. */
  public String derivativesCaption() {
    RunSettings at = accuracy.derivatives().get(0).settings();
    return "Ways to differentiate, at %s, %s, over %s ms"
        .formatted(
            accuracy.derivativesBase().method(),
            accuracy.derivativesBase().setting(),
            NumberText.brief(at.duration()));
  }

  /** The observed orders, the given settings' errors, and last the cheapest good setting. */
  public List<String> conclusions() {
    List<String> lines = new ArrayList<>(List.of(orders("values", accuracy.orders())));
    if (!accuracy.sensitivityOrders().isEmpty()) {
      lines.add(orders("sensitivities", accuracy.sensitivityOrders()));
    }
    lines.add("As given, " + accuracy.given() + ".");
    accuracy
        .cheapestForSpikes(GOOD)
        .ifPresent(
            row ->
                lines.add(
                    "The cheapest setting whose spike times' derivatives are good to 1%: "
                        + keys(row)));
    lines.add(
        accuracy
            .cheapest(GOOD)
            .map(row -> "The cheapest setting that is good to 1%: " + keys(row))
            .orElse("No setting that was tried is good to 1% at every probe."));
    return lines;
  }

  private static String orders(String of, Map<String, Double> byMethod) {
    List<String> parts = new ArrayList<>();
    byMethod.forEach(
        (method, order) ->
            parts.add(
                method
                    + (Double.isFinite(order)
                        ? String.format(Locale.ROOT, " %.1f", order)
                        : " none")));
    return "Observed order of the " + of + ": " + String.join("; ", parts) + ".";
  }

  /** The errors of values and of sensitivities against cost, and those of the differences. */
  public Figure figure() {
    List<Chart> charts = new ArrayList<>();
    charts.add(chart("Values", accuracy.integrators(), Row::valueError));
    List<Row> derivatives = accuracy.derivatives();
    if (!derivatives.isEmpty()) {
      charts.add(chart("Sensitivities", accuracy.integrators(), Row::sensitivityError));
      charts.add(chart("Ways to differentiate", derivatives, Row::sensitivityError));
      Chart sizes =
          new Chart("Differences against compiled", "relative size", "error").logX().logY();
      byMethod(derivatives.stream().filter(row -> row.method().endsWith("differences")).toList())
          .forEach(
              (method, rows) ->
                  sizes.line(
                      method,
                      column(rows, row -> Double.parseDouble(row.setting())),
                      column(rows, Row::differentiationError)));
      charts.add(sizes);
    }
    return Figure.grid(2, charts);
  }

  /** Writes {@code reference.csv}, {@code accuracy.json} and {@code report.html}, with a suffix. */
  public void write(OutputFolder folder, String suffix, String title) {
    writeReference(folder, "reference" + suffix + ".csv");
    folder.write("accuracy" + suffix + ".json", json().toString());
    Page page = new Page("Accuracy of " + title);
    accuracy.notes().forEach(page::warning);
    page.text(
        "Against "
            + accuracy.referenceMethod()
            + ". An error is the RMS difference over the reference's RMS, in the worst column.");
    conclusions().forEach(page::text);
    page.figures(figure()).heading("Integrators");
    page.table(integrators().get(0), integrators().subList(1, integrators().size()));
    if (!accuracy.derivatives().isEmpty()) {
      page.heading(derivativesCaption());
      page.table(derivatives().get(0), derivatives().subList(1, derivatives().size()));
    }
    folder.write("report" + suffix + ".html", page.html());
  }

  /** The content of {@code accuracy.json}. */
  public Json json() {
    return Json.document()
        .put("reference", accuracy.referenceMethod())
        .put("notes", accuracy.notes())
        .put("given", json(accuracy.given()))
        .put("integrators", accuracy.integrators().stream().map(AccuracyFiles::json).toList())
        .put("derivatives", accuracy.derivatives().stream().map(AccuracyFiles::json).toList())
        .put("orders", accuracy.orders())
        .put("sensitivity_orders", accuracy.sensitivityOrders())
        .put("cheapest", accuracy.cheapest(GOOD).map(AccuracyFiles::json).orElse(null))
        .put(
            "cheapest_for_spikes",
            accuracy.cheapestForSpikes(GOOD).map(AccuracyFiles::json).orElse(null));
  }

  private static Json json(Row row) {
    return new Json()
        .put("method", row.method())
        .put("setting", row.setting())
        .put("duration", row.settings().duration())
        .put("steps", row.steps())
        .put("seconds", row.seconds())
        .put("value_error", row.valueError())
        .put("sensitivity_error", row.sensitivityError())
        .put("spike_error", row.spikeError())
        .put("spike_sensitivity_error", row.spikeSensitivityError())
        .put("differentiation_error", row.differentiationError());
  }

  private void writeReference(OutputFolder folder, String name) {
    Traces traces = accuracy.reference();
    List<String> header = new ArrayList<>(List.of("t"));
    List<double[]> columns = new ArrayList<>();
    header.addAll(traces.probes());
    traces.probes().forEach(probe -> columns.add(traces.values(probe)));
    for (String parameter : traces.parameters()) {
      for (String probe : traces.probes()) {
        header.add("d(" + probe + ")/d(" + parameter + ")");
        columns.add(traces.sensitivities(probe, parameter));
      }
    }
    CsvWriter csv = new CsvWriter(folder.writer(name), header);
    double[] times = traces.times();
    for (int sample = 0; sample < times.length; sample++) {
      csv.time(times[sample]);
      for (double[] column : columns) {
        csv.number(column[sample]);
      }
      csv.endRow();
    }
  }

  /** As keys of {@code [run]}. */
  private static String keys(Row row) {
    String method = row.method();
    return "integrator = \"%s\", %s%s"
        .formatted(
            method.replaceFirst(",.*", "").replace('-', '_'),
            row.setting().replace(" ", " = "),
            method.contains(",") ? ", sliding_grid = true" : "");
  }

  /** Columns that do not apply to the model are left out. */
  private static List<List<String>> table(
      List<Row> rows, String extraName, ToDoubleFunction<Row> extra) {
    Map<String, ToDoubleFunction<Row>> errors = new LinkedHashMap<>();
    errors.put("values", Row::valueError);
    errors.put("sensitivities", Row::sensitivityError);
    errors.put(extraName, extra);
    errors.put("spike sensitivities", Row::spikeSensitivityError);
    errors.values().removeIf(error -> rows.stream().mapToDouble(error).noneMatch(Double::isFinite));
    List<String> header = new ArrayList<>(List.of("method", "setting", "steps", "ms"));
    header.addAll(errors.keySet());
    List<List<String>> table = new ArrayList<>(List.of(header));
    for (Row row : rows) {
      String cost =
          Double.isNaN(row.seconds()) ? "diverges" : NumberText.rounded(1e3 * row.seconds(), 2);
      List<String> cells =
          new ArrayList<>(List.of(row.method(), row.setting(), "" + row.steps(), cost));
      for (ToDoubleFunction<Row> error : errors.values()) {
        double size = error.applyAsDouble(row);
        cells.add(Double.isFinite(size) ? String.format(Locale.ROOT, "%.1e", size) : "-");
      }
      table.add(cells);
    }
    return table;
  }

  private static Chart chart(String title, List<Row> rows, ToDoubleFunction<Row> error) {
    Chart chart = new Chart(title, "ms of CPU", "error").logX().logY();
    byMethod(rows)
        .forEach(
            (method, own) -> {
              double[] cost = column(own, row -> 1e3 * row.seconds());
              // Beyond this an error says only that the result is wrong.
              double[] errors = column(own, row -> Math.min(10, error.applyAsDouble(row)));
              chart.line(method, cost, errors).points(method, cost, errors);
            });
    return chart.horizontal("1%", GOOD);
  }

  private static Map<String, List<Row>> byMethod(List<Row> rows) {
    Map<String, List<Row>> groups = new LinkedHashMap<>();
    for (Row row : rows) {
      String name = row.method().equals("back end") ? row.setting() : row.method();
      groups.computeIfAbsent(name, unused -> new ArrayList<>()).add(row);
    }
    return groups;
  }

  private static double[] column(List<Row> rows, ToDoubleFunction<Row> part) {
    return rows.stream().mapToDouble(part).toArray();
  }
}
