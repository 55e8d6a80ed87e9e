package org.dualcable.formats.internal.report;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dualcable.formats.figure.Chart;
import org.dualcable.formats.figure.Figure;
import org.dualcable.formats.figure.HeatMap;
import org.dualcable.formats.internal.NumberText;
import org.dualcable.formats.internal.results.WrittenValues;
import org.dualcable.formats.model.ModelFile;
import org.dualcable.tuning.fit.FitResult;
import org.dualcable.tuning.fit.StartResult;
import org.dualcable.tuning.fit.Uncertainty;

/** The fitted values in their written units, how well they are known, and the other good models. */
final class ParameterSection {
  private static final int MOST_CORRELATED = 40;
  private static final int FAMILY_SHOWN = 8;

  private final Page page;
  private final FitResult result;
  private final ModelFile file;
  private final List<String> names;
  private final Uncertainty uncertainty;

  ParameterSection(Page page, FitResult result, ModelFile file) {
    this.page = page;
    this.result = result;
    this.file = file;
    names = result.problem().parameters();
    uncertainty = result.uncertainty();
  }

  void add() {
    page.heading("Parameters");
    if (!uncertainty.misfits().isEmpty()) {
      page.warning(String.join(" ", uncertainty.misfits()));
    }
    page.table(
            List.of("parameter", "start", "fitted", "unit", "std error", "95% from", "to", ""),
            Stream.concat(
                    names.stream().map(this::row),
                    uncertainty.derived().entrySet().stream().map(this::row))
                .toList())
        .text(uncertainty.noiseAssumption());
    result
        .currents()
        .forEach(
            (name, value) ->
                page.text(
                    "%s was solved for: %s."
                        .formatted(name, new WrittenValues(file, name).text(value))));
    List<String> findings =
        uncertainty.findings().stream().skip(uncertainty.misfits().size()).toList();
    if (findings.size() > 3) {
      page.folded(
          findings.size() + " things that the data leave open",
          () -> findings.forEach(page::warning));
    } else {
      findings.forEach(page::warning);
    }
    if (names.stream().anyMatch(name -> uncertainty.standardError(name).isPresent())) {
      List<Figure> figures = new ArrayList<>(List.of(intervals()));
      if (names.size() > 1) {
        figures.add(correlations());
      }
      page.figures(figures);
    }
    if (result.starts().size() > 1) {
      family();
    }
  }

  private double fitted(String name) {
    return Objects.requireNonNull(result.values().get(name));
  }

  private List<Object> row(String name) {
    WrittenValues shown = new WrittenValues(file, name);
    Uncertainty.Interval interval = uncertainty.interval(name);
    double error = shown.of(uncertainty.standardError(name).orElse(Double.POSITIVE_INFINITY));
    return List.of(
        name,
        shown.of(result.problem().model().value(name)),
        shown.of(fitted(name)),
        shown.unit(),
        rounded(error),
        shown.of(interval.low()),
        shown.of(interval.high()),
        uncertainty.isLoose(name) ? "not determined" : "");
  }

  private List<Object> row(Map.Entry<String, Uncertainty.Estimate> derived) {
    Uncertainty.Estimate each = derived.getValue();
    return List.of(
        derived.getKey(),
        "",
        each.value(),
        file.unit(derived.getKey()).orElse(""),
        rounded(each.standardError()),
        each.interval().low(),
        each.interval().high(),
        "derived");
  }

  private static double rounded(double error) {
    return Double.isFinite(error) ? Double.parseDouble(NumberText.rounded(error, 2)) : error;
  }

  private Chart intervals() {
    return new Chart("95% intervals", "distance from the fitted value (%, cut off at 100)", "")
        .intervals(
            names,
            new double[names.size()],
            names.stream().mapToDouble(n -> percent(uncertainty.interval(n).low(), n)).toArray(),
            names.stream().mapToDouble(n -> percent(uncertainty.interval(n).high(), n)).toArray());
  }

  private double percent(double other, String name) {
    double value = fitted(name);
    return other == value
        ? 0
        : Math.max(-100, Math.min(100, 100 * (other - value) / Math.abs(value)));
  }

  private HeatMap correlations() {
    List<String> shown = names.subList(0, Math.min(MOST_CORRELATED, names.size()));
    double[][] values =
        shown.stream()
            .map(
                one ->
                    shown.stream()
                        .mapToDouble(other -> uncertainty.correlation(one, other))
                        .toArray())
            .toArray(double[][]::new);
    return new HeatMap("Correlations of the estimates", shown, shown, values)
        .labels("", "", "correlation");
  }

  private void family() {
    List<StartResult> family = result.family();
    page.heading("The family of good models");
    if (family.size() == 1) {
      page.text(
          "None of the other starts fits about as well as the best, so a better model may exist.");
      return;
    }
    page.text(
        "%d of %d starts fit about equally well. Where their values differ, the data do not decide."
            .formatted(family.size(), result.starts().size()));
    List<StartResult> shown = family.subList(0, Math.min(FAMILY_SHOWN, family.size()));
    List<String> header = new ArrayList<>(List.of("parameter", "unit"));
    Chart chart = new Chart("", "distance from the best model's value (%, cut off at 100)", "");
    chart.size(1060, 100 + 22 * names.size()).rows(names).vertical("", 0);
    for (StartResult each : shown) {
      header.add("start " + each.start());
      chart.points(
          "start " + each.start(),
          names.stream().mapToDouble(name -> percent(valueOf(each, name), name)).toArray(),
          IntStream.range(0, names.size()).asDoubleStream().toArray());
    }
    List<List<Object>> rows = new ArrayList<>();
    for (String name : names) {
      WrittenValues written = new WrittenValues(file, name);
      List<Object> row = new ArrayList<>(List.of(name, written.unit()));
      shown.forEach(each -> row.add(written.of(valueOf(each, name))));
      rows.add(row);
    }
    page.figures(chart).table(header, rows);
  }

  private static double valueOf(StartResult start, String name) {
    return Objects.requireNonNull(start.values().get(name));
  }
}
