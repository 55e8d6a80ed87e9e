package org.dualcable.formats.internal.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.dualcable.formats.figure.CellDrawing;
import org.dualcable.formats.figure.Chart;
import org.dualcable.formats.figure.Figure;
import org.dualcable.formats.internal.NumberText;
import org.dualcable.formats.internal.results.ProbeUnits;
import org.dualcable.formats.internal.results.WrittenValues;
import org.dualcable.formats.model.ModelFile;
import org.dualcable.solver.Cell;
import org.dualcable.solver.Integrator;
import org.dualcable.solver.Model;
import org.dualcable.solver.Place;
import org.dualcable.solver.Probe;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Spike;

/** The report of a run: its cells, traces, spikes and sensitivities. */
public final class RunReport {
  private static final int WIDE = 1060;
  private static final int CELLS_DRAWN = 6;
  private static final int ROWS_NAMED = 24;
  private static final int MARKS_DRAWN = 12;
  private static final String TIME = "time (ms)";

  private final Page page;
  private final Model model;
  private final Map<String, Overview> runs = new LinkedHashMap<>();
  private final Overview first;
  private final ModelFile file;

  private RunReport(Page page, Model model, Map<String, Overview> all, ModelFile file) {
    this.file = file;
    this.page = page;
    this.model = model;
    all.entrySet().stream()
        .limit(Overview.SWEEPS_DRAWN)
        .forEach(run -> runs.put(all.size() > 1 ? run.getKey() : "", run.getValue()));
    first = runs.values().iterator().next();
  }

  /**
   * Adds the report to a page.
   *
   * @param runs one or more sweeps of the model, by the names that legends show
   * @param file gives the units of parameters and constants
   */
  public static Page addTo(
      Page page, Model model, RunSettings settings, Map<String, Overview> runs, ModelFile file) {
    Map<String, Object> facts = new LinkedHashMap<>();
    facts.put("duration", NumberText.brief(settings.duration()) + " ms");
    if (settings.isAdaptive()) {
      facts.put("adaptive steps", runs.values().stream().mapToLong(Overview::steps).sum());
      facts.put(
          "tolerance",
          runs.values().stream()
                  .map(
                      run -> Double.isNaN(run.tolerance()) ? settings.tolerance() : run.tolerance())
                  .distinct()
                  .sorted()
                  .map(NumberText::brief)
                  .collect(Collectors.joining(", "))
              + " mV");
    } else {
      double used = runs.values().iterator().next().dt();
      facts.put(
          "step",
          NumberText.brief(Double.isNaN(used) ? settings.dt() : used)
              + " ms"
              + (settings.slidingGrid() ? ", sliding" : ""));
      facts.put(
          "integrator",
          settings.integrator() == Integrator.BACKWARD_EULER ? "backward Euler" : "Crank-Nicolson");
    }
    facts.put("temperature", NumberText.brief(model.temperature().value(model::value)) + " °C");
    facts.put("cells", model.cells().size());
    facts.put("parameters", model.parameters().size());
    if (runs.size() > 1) {
      facts.put("sweeps", runs.size());
    }
    facts.put("spikes", runs.values().stream().mapToLong(Overview::spikeCount).sum());
    RunReport report = new RunReport(page.facts(facts), model, runs, file);
    report.sayIfCut(report.runs.size(), runs.size(), "sweeps");
    report.cells();
    report.traces();
    report.spikes();
    report.sensitivities(settings.localSensitivities());
    ErrorSection.addTo(page, runs.values());
    return page;
  }

  /** Of a population, the first member. */
  private void cells() {
    List<String> names =
        model.cells().keySet().stream()
            .filter(name -> !name.endsWith("]") || name.endsWith("[0]"))
            .toList();
    List<Figure> drawings = new ArrayList<>();
    for (String name : names.subList(0, Math.min(CELLS_DRAWN, names.size()))) {
      Cell cell = Objects.requireNonNull(model.cells().get(name));
      int height = cell.morphology().isPresent() || cell.sections().size() > 5 ? 460 : 240;
      CellDrawing drawing =
          new CellDrawing(model.cells().size() > 1 ? name : "", model, cell)
              .size(names.size() == 1 ? WIDE : names.size() == 2 ? 520 : 340, height);
      Predicate<Place> here = place -> place.cell().isEmpty() || place.cell().equals(name);
      model.probes().entrySet().stream()
          .filter(probe -> here.test(probe.getValue().place()))
          .limit(MARKS_DRAWN)
          .forEach(probe -> drawing.mark(probe.getValue().place(), probe.getKey()));
      model.placements().stream()
          .filter(placed -> here.test(placed.place()))
          .limit(MARKS_DRAWN)
          .forEach(placed -> drawing.mark(placed.place(), placed.setup().name()));
      drawings.add(drawing);
    }
    page.heading(model.cells().size() > 1 ? "Cells" : "Cell");
    if (model.cells().size() > 1) {
      page.text(
          "Synapses: "
              + model.synapses().size()
              + ". Gap junctions: "
              + model.gapJunctions().size()
              + ".");
    }
    sayIfCut(drawings.size(), names.size(), "cells and populations");
    page.figures(drawings);
  }

  /** With one run, voltages share a chart; with several, each probe has one for its sweeps. */
  private void traces() {
    Map<String, Chart> charts = new LinkedHashMap<>();
    long voltages = first.probes.stream().filter(this::isVoltage).count();
    for (int i = 0; i < first.values.length; i++) {
      String name = first.probes.get(i);
      boolean shared = runs.size() == 1 && isVoltage(name) && voltages > 1 && voltages <= 12;
      Chart chart =
          charts.computeIfAbsent(
              shared ? "" : name,
              key ->
                  new Chart(
                          shared ? "Membrane potential" : name + ": " + model.probes().get(name),
                          TIME,
                          axisLabel(name))
                      .size(WIDE, isVoltage(name) && voltages <= 12 ? 300 : 200));
      for (Map.Entry<String, Overview> run : runs.entrySet()) {
        int probe = run.getValue().probes.indexOf(name);
        if (probe >= 0 && probe < run.getValue().values.length) {
          Envelope curve = run.getValue().values[probe];
          chart.line(shared ? name : run.getKey(), curve.xs(), curve.ys());
        }
      }
    }
    if (!charts.isEmpty()) {
      page.heading("Traces");
      sayIfCut(first.values.length, first.probes.size(), "probes");
      if (first.probes.stream().anyMatch(this::isCurrent)) {
        page.text(ProbeUnits.CURRENT_SIGN);
      }
      page.figures(List.copyOf(charts.values()));
    }
  }

  private boolean isVoltage(String probe) {
    return probe(probe).variable().equals("v");
  }

  private boolean isCurrent(String probe) {
    return ProbeUnits.isCurrent(model, probe(probe));
  }

  private Probe probe(String name) {
    return Objects.requireNonNull(model.probes().get(name));
  }

  private Optional<String> unit(String probe) {
    return ProbeUnits.of(model, probe(probe))
        .or(() -> file.unit(probe(probe).variable()))
        .filter(symbol -> !symbol.equals("1"));
  }

  private String axisLabel(String probe) {
    return unit(probe).orElse("") + (isCurrent(probe) ? ", outward +" : "");
  }

  /** Such as "mV per S/cm2", with the parameter's name where its unit is not known. */
  private String slopeLabel(String probe, String parameter) {
    String per = file.unit(parameter).orElse("unit of " + parameter);
    return (unit(probe).orElse("") + (per.equals("1") ? "" : " per " + per)).strip();
  }

  private void spikes() {
    if (runs.values().stream().allMatch(run -> run.spikes.isEmpty())) {
      return;
    }
    page.heading("Spikes");
    List<String> cells = List.copyOf(model.cells().keySet());
    Map<String, Integer> rows = new HashMap<>();
    cells.forEach(cell -> rows.put(cell, rows.size()));
    boolean rowPerSweep = cells.size() == 1 && runs.size() > 1;
    List<String> names = rowPerSweep ? List.copyOf(runs.keySet()) : cells;
    Chart chart = new Chart("", TIME, names.size() > ROWS_NAMED ? "cell" : "");
    if (names.size() > ROWS_NAMED) {
      chart.size(WIDE, 400).yRange(names.size() - 0.5, -0.5);
    } else {
      chart.rows(names).size(WIDE, 76 + 22 * names.size());
    }
    if (rowPerSweep) {
      chart.withoutLegend();
    }
    runs.forEach(
        (name, run) ->
            chart.ticks(
                name,
                run.spikes.stream().mapToDouble(Spike::time).toArray(),
                run.spikes.stream()
                    .mapToDouble(
                        spike ->
                            rowPerSweep
                                ? names.indexOf(name)
                                : rows.computeIfAbsent(spike.cell(), added -> rows.size()))
                    .toArray()));
    long stride = runs.values().stream().mapToLong(run -> run.spikeStride).max().orElse(1);
    if (stride > 1) {
      page.text("One spike in " + stride + " is drawn.");
    }
    page.figures(
        chart.xRange(0, runs.values().stream().mapToDouble(run -> run.duration).max().orElse(1)));
  }

  private void sensitivities(boolean local) {
    if (first.sensitivities.length == 0) {
      return;
    }
    page.heading("Sensitivities");
    page.text(
        "Each curve is the derivative of a probe by a parameter, in their own units. The bars compare parameters:"
            + " they show the most that a probe moves, to first order, when one grows by 1%."
            + (local ? " They are local: each cell takes its inputs as given." : ""));
    int drawn = first.sensitivities[0].length;
    sayIfCut(first.sensitivities.length, first.probes.size(), "probes");
    sayIfCut(drawn, first.parameters.size(), "parameters");
    for (int probe = 0; probe < first.sensitivities.length; probe++) {
      String name = first.probes.get(probe);
      List<Chart> charts = new ArrayList<>();
      Map<String, Double> effects = new HashMap<>();
      for (int index = 0; index < drawn; index++) {
        String parameter = first.parameters.get(index);
        Chart chart =
            new Chart("d(" + name + ")/d(" + parameter + ")", TIME, slopeLabel(name, parameter))
                .size(340, 190);
        for (Map.Entry<String, Overview> run : runs.entrySet()) {
          int own = run.getValue().probes.indexOf(name);
          if (own >= 0 && own < run.getValue().sensitivities.length) {
            Envelope curve = run.getValue().sensitivities[own][index];
            chart.line(run.getKey(), curve.xs(), curve.ys());
            double largest = Arrays.stream(curve.ys()).map(Math::abs).max().orElse(0);
            effects.merge(parameter, largest * Math.abs(model.value(parameter)) / 100, Math::max);
          }
        }
        charts.add(chart.withoutLegend());
      }
      page.figures(ranking(name, effects)).figures(charts);
    }
  }

  private Chart ranking(String probe, Map<String, Double> effects) {
    List<String> names =
        first.parameters.stream()
            .filter(effects::containsKey)
            .sorted(Comparator.comparingDouble(name -> -effects.getOrDefault(name, 0.0)))
            .limit(ROWS_NAMED)
            .toList();
    return new Chart(
            "What moves " + probe,
            "largest change for 1%" + unit(probe).map(u -> " (" + u + ")").orElse(""),
            "")
        .bars(
            names.stream()
                .map(name -> name + " = " + new WrittenValues(file, name).text(model.value(name)))
                .toList(),
            names.stream().mapToDouble(name -> effects.getOrDefault(name, 0.0)).toArray())
        .xRange(0, Double.NaN)
        .size(WIDE, 72 + 20 * names.size());
  }

  private void sayIfCut(int drawn, int all, String things) {
    if (drawn < all) {
      page.text("The first " + drawn + " of " + all + " " + things + " are drawn.");
    }
  }
}
