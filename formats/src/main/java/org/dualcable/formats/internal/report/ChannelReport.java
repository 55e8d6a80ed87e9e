package org.dualcable.formats.internal.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.dualcable.ad.Dual;
import org.dualcable.formats.figure.Chart;
import org.dualcable.formats.figure.Figure;
import org.dualcable.formats.internal.NumberText;
import org.dualcable.formats.internal.results.CsvWriter;
import org.dualcable.formats.internal.results.OutputFolder;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.PointMechanism;
import org.dualcable.mechanisms.internal.check.ClampCurves;
import org.dualcable.mechanisms.internal.check.ClampCurves.Steady;
import org.dualcable.mechanisms.internal.check.Conditions;

/** A mechanism's curves under voltage clamp, with each parameter's effect, as a page and tables. */
public final class ChannelReport {
  private static final int[] STEPS = {-80, -60, -40, -20, 0, 20, 40};

  /** Lines, by their names, over one axis. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Panel(
      String title, String xLabel, String unit, double[] x, Map<String, List<Dual>> lines) {
    Chart draw(String yLabel, ToDoubleFunction<Dual> part) {
      Chart chart = new Chart(title, xLabel, yLabel);
      lines.forEach((name, y) -> chart.line(name, x, y.stream().mapToDouble(part).toArray()));
      return xLabel.startsWith("cai") ? chart.logX() : chart;
    }

    boolean dependsOn(int parameter) {
      return lines.values().stream()
          .flatMap(List::stream)
          .anyMatch(y -> Math.abs(y.partial(parameter)) > 0);
    }
  }

  private final Conditions conditions;
  private final Mechanism mechanism;
  private final ClampCurves curves;
  private final List<Panel> byVoltage = new ArrayList<>();
  private final Panel family;
  private final List<Panel> panels = new ArrayList<>();

  /** Computes the curves. */
  public ChannelReport(Conditions conditions) {
    this.conditions = conditions;
    mechanism = conditions.mechanism();
    curves = new ClampCurves(conditions);
    String unit = mechanism instanceof PointMechanism ? "nA" : "mA/cm²";
    List<Steady> steady = curves.byVoltage();
    byVoltage.add(panel("Steady states", "v (mV)", "", steady, Steady::states));
    byVoltage.add(panel("Time constants", "v (mV)", "ms", steady, Steady::taus));
    byVoltage.add(panel("Steady current", "v (mV)", unit, steady, s -> Map.of("", s.current())));
    double[] times = curves.times();
    Map<String, List<Dual>> currents = new LinkedHashMap<>();
    Arrays.stream(STEPS).forEach(step -> currents.put(step + " mV", curves.step(step, times)));
    String title = "Steps from " + NumberText.brief(ClampCurves.HOLDING) + " mV";
    family = new Panel(title, "t (ms)", unit, times, currents);
    panels.addAll(byVoltage);
    panels.add(family);
    panels.add(panel("Steady states at 0 mV", "cai (mM)", "", curves.byCalcium(), Steady::states));
    panels.removeIf(panel -> panel.lines.isEmpty());
  }

  private static Panel panel(
      String title,
      String xLabel,
      String unit,
      List<Steady> curve,
      Function<Steady, Map<String, Dual>> part) {
    Map<String, List<Dual>> lines = new LinkedHashMap<>();
    for (Steady point : curve) {
      part.apply(point)
          .forEach((name, y) -> lines.computeIfAbsent(name, unused -> new ArrayList<>()).add(y));
    }
    return new Panel(title, xLabel, unit, curve.stream().mapToDouble(Steady::at).toArray(), lines);
  }

  /** Writes {@code report.html}, {@code curves.svg}, {@code curves.csv} and {@code clamp.csv}. */
  public void write(
      OutputFolder folder, List<String> source, List<String> equations, List<String> doubts) {
    List<Chart> charts = panels.stream().map(panel -> panel.draw(panel.unit, Dual::value)).toList();
    Page page = new Page(mechanism.name());
    doubts.forEach(page::warning);
    page.text(conditionsText()).figures(charts);
    for (int i = 0; i < mechanism.parameters().size(); i++) {
      addEffect(page, i);
    }
    page.listing("Equations", String.join("\n", equations));
    if (!source.isEmpty()) {
      page.listing("Source", String.join("\n", source));
    }
    folder.write("report.html", page.html());
    folder.write("curves.svg", Figure.grid(2, charts).svg());
    Map<String, List<Dual>> columns = new LinkedHashMap<>();
    byVoltage.get(0).lines.forEach((state, line) -> columns.put(state + "_inf", line));
    byVoltage.get(1).lines.forEach((state, line) -> columns.put("tau_" + state, line));
    columns.put("i", Objects.requireNonNull(byVoltage.get(2).lines.get("")));
    table(folder, "curves.csv", "v", byVoltage.get(2).x, columns);
    columns.clear();
    family.lines.forEach((step, line) -> columns.put("i at " + step, line));
    table(folder, "clamp.csv", "t", family.x, columns);
  }

  private String conditionsText() {
    return ("Under an ideal clamp at %s °C, with NEURON's default concentrations and reversal"
                + " potentials. Currents are outward positive. A time constant is that of one state"
                + " with the others held, which in a kinetic scheme is its dwell time.")
            .formatted(NumberText.brief(conditions.temperature()))
        + (curves.isSynapse()
            ? " One spike of weight " + ClampCurves.WEIGHT + " arrives with each step."
            : "")
        + (mechanism.links().isEmpty() ? "" : " The states that it links to are held constant.");
  }

  private void addEffect(Page page, int index) {
    Parameter parameter = mechanism.parameters().get(index);
    String unit = parameter.unit().symbol().equals("1") ? "" : " " + parameter.unit().symbol();
    page.heading(parameter + " = " + NumberText.brief(conditions.values().get(index)) + unit);
    List<Chart> effects = new ArrayList<>();
    for (Panel panel : panels) {
      if (panel.dependsOn(index)) {
        effects.add(panel.draw("d/d(" + parameter + ")", y -> y.partial(index)).size(340, 260));
      }
    }
    if (effects.isEmpty()) {
      page.text("It has no effect on these curves.");
    } else {
      page.figures(effects);
    }
  }

  private void table(
      OutputFolder folder, String name, String axis, double[] x, Map<String, List<Dual>> columns) {
    List<String> header = new ArrayList<>(List.of(axis));
    header.addAll(columns.keySet());
    for (Parameter parameter : mechanism.parameters()) {
      columns.keySet().forEach(column -> header.add("d(" + column + ")/d(" + parameter + ")"));
    }
    CsvWriter csv = new CsvWriter(folder.writer(name), header);
    for (int row = 0; row < x.length; row++) {
      csv.number(x[row]);
      for (int by = -1; by < mechanism.parameters().size(); by++) {
        for (List<Dual> column : columns.values()) {
          csv.number(by < 0 ? column.get(row).value() : column.get(row).partial(by));
        }
      }
      csv.endRow();
    }
  }
}
