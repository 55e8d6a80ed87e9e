package org.dualcable.formats.internal.report;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.dualcable.formats.figure.Chart;
import org.dualcable.formats.figure.Figure;
import org.dualcable.formats.figure.HeatMap;
import org.dualcable.formats.internal.NumberText;
import org.dualcable.tuning.fit.Comparison;
import org.dualcable.tuning.fit.Feature;
import org.dualcable.tuning.fit.FitResult;
import org.dualcable.tuning.fit.FitSweep;
import org.dualcable.tuning.fit.Progress;
import org.dualcable.tuning.fit.Uncertainty;

/** The report of a fit: data against model, the parameters, and how the loss fell. */
public final class FitReport {
  /** More traces than this of one kind are listed, but not drawn. */
  private static final int DRAWN = 24;

  private static final int MOST_CORRELATED = 40;

  private final FitResult result;
  private final Page page;
  private final List<String> names;

  private FitReport(Page page, FitResult result) {
    this.page = page;
    this.result = result;
    names = result.problem().parameters();
  }

  /** Adds the fit's sections to a page, and returns it. */
  public static Page addTo(Page page, FitResult result) {
    FitReport report = new FitReport(page, result);
    report.summary();
    report.traces("Fitted sweeps", false);
    report.traces("Held-out sweeps", true);
    report.parameters();
    report.errors();
    report.progress();
    return page;
  }

  private void summary() {
    String unit = result.after().stream().anyMatch(Comparison::isVoltage) ? " mV" : "";
    double before = Comparison.rms(ofKind(result.before(), false));
    Map<String, Object> facts = new LinkedHashMap<>();
    facts.put("RMS error", NumberText.rounded(result.rmsError(), 3) + unit);
    facts.put(
        "at the start", Double.isNaN(before) ? "diverged" : NumberText.rounded(before, 3) + unit);
    if (!Double.isNaN(result.heldOutRmsError())) {
      facts.put("held out", NumberText.rounded(result.heldOutRmsError(), 3) + unit);
    }
    facts.put("parameters", names.size());
    facts.put("simulations", result.simulations());
    facts.put("time", NumberText.rounded(result.seconds(), 2) + " s");
    page.facts(facts)
        .text(
            "Every trace and error here is from a free run. Why it ended: "
                + result.best().ending()
                + ".");
    for (FitSweep sweep : result.problem().sweeps()) {
      if (result.after().stream().noneMatch(each -> each.sweep().equals(sweep))) {
        page.warning("The fitted model diverges in sweep " + sweep.name() + ".");
      }
    }
  }

  private void traces(String heading, boolean heldOut) {
    List<Comparison> all = ofKind(result.after(), heldOut);
    if (all.isEmpty()) {
      return;
    }
    List<Chart> charts = new ArrayList<>();
    for (Comparison after : all.subList(0, Math.min(DRAWN, all.size()))) {
      result.before().stream()
          .filter(
              each -> each.sweep().equals(after.sweep()) && each.target().equals(after.target()))
          .findFirst()
          .ifPresent(before -> charts.add(trace(before, "before")));
      charts.add(trace(after, "after"));
    }
    page.heading(heading).figures(charts);
  }

  private static Chart trace(Comparison comparison, String when) {
    String unit = comparison.isVoltage() ? " mV" : "";
    String title =
        "%s, %s: RMS %s%s"
            .formatted(
                label(comparison.sweep()),
                when,
                NumberText.rounded(comparison.rmsError(), 3),
                unit);
    String probe = comparison.target().probe();
    return new Chart(title, "t (ms)", comparison.isVoltage() ? probe + " (mV)" : probe)
        .size(520, 240)
        .line("data", comparison.times(), comparison.data())
        .line("model", comparison.times(), comparison.model());
  }

  private static String label(FitSweep sweep) {
    return sweep.name().matches("\\d+") ? "sweep " + sweep.name() : sweep.name();
  }

  private void parameters() {
    Uncertainty uncertainty = result.uncertainty();
    List<List<Object>> rows = new ArrayList<>();
    double[] low = new double[names.size()];
    double[] high = new double[names.size()];
    for (int i = 0; i < names.size(); i++) {
      String name = names.get(i);
      double value = result.model().value(name);
      Uncertainty.Interval interval = uncertainty.interval(name);
      double error = uncertainty.standardError(name).orElse(Double.POSITIVE_INFINITY);
      rows.add(
          List.of(
              name,
              result.problem().model().value(name),
              value,
              Double.isFinite(error) ? Double.valueOf(NumberText.rounded(error, 2)) : error,
              interval.low(),
              interval.high(),
              uncertainty.isDetermined(name) ? "" : "not determined"));
      low[i] = percent(interval.low(), value);
      high[i] = percent(interval.high(), value);
    }
    page.heading("Parameters")
        .table(List.of("parameter", "start", "fitted", "std error", "95% from", "to", ""), rows)
        .text(uncertainty.noiseAssumption());
    uncertainty.findings().forEach(page::warning);
    List<Figure> figures = new ArrayList<>();
    figures.add(
        new Chart("95% intervals", "distance from the fitted value (%, cut off at 100)", "")
            .intervals(names, new double[names.size()], low, high));
    if (names.size() > 1) {
      figures.add(correlations());
    }
    page.figures(figures);
  }

  private static double percent(double end, double value) {
    return end == value ? 0 : Math.max(-100, Math.min(100, 100 * (end - value) / Math.abs(value)));
  }

  private HeatMap correlations() {
    List<String> shown = names.subList(0, Math.min(MOST_CORRELATED, names.size()));
    double[][] values =
        shown.stream()
            .map(
                one ->
                    shown.stream()
                        .mapToDouble(other -> result.uncertainty().correlation(one, other))
                        .toArray())
            .toArray(double[][]::new);
    return new HeatMap("Correlations of the estimates", shown, shown, values)
        .labels("", "", "correlation");
  }

  private void errors() {
    List<List<Object>> rows = new ArrayList<>();
    List<List<Object>> features = new ArrayList<>();
    for (Comparison each : result.after()) {
      String sweep = each.sweep().name() + (each.sweep().heldOut() ? " (held out)" : "");
      String probe = each.target().probe();
      rows.add(
          List.of(
              sweep,
              probe,
              each.rmsError(),
              each.subthresholdRmsError(),
              each.dataSpikes().length,
              each.modelSpikes().length));
      for (Comparison.Measure measure : each.features()) {
        Feature feature = measure.feature();
        features.add(
            List.of(sweep, probe, feature.key(), measure.data(), measure.model(), feature.unit()));
      }
    }
    page.heading("Errors")
        .table(
            List.of(
                "sweep", "probe", "RMS", "RMS between spikes", "data's spikes", "model's spikes"),
            rows);
    if (!features.isEmpty()) {
      page.table(List.of("sweep", "probe", "feature", "data", "model", "unit"), features);
    }
  }

  private void progress() {
    List<Progress> history = result.best().history();
    double[] simulations = history.stream().mapToDouble(Progress::simulations).toArray();
    double[] best = history.stream().mapToDouble(Progress::loss).toArray();
    Chart stages = new Chart("What each stage minimised", "simulations", "loss");
    Chart free =
        new Chart("Least loss of a free run", "simulations", "loss").line("", simulations, best);
    Map<String, List<Progress>> byKind = new LinkedHashMap<>();
    for (Progress each : history) {
      String kind =
          each.stage().replaceAll("^pull .*", "pulled").replaceAll("^first .*", "short horizon");
      byKind.computeIfAbsent(kind, unused -> new ArrayList<>()).add(each);
    }
    byKind.forEach(
        (kind, points) ->
            stages.points(
                kind,
                points.stream().mapToDouble(Progress::simulations).toArray(),
                points.stream().mapToDouble(Progress::stageLoss).toArray()));
    boolean positive = result.loss() > 0;
    page.heading("Loss").figures(positive ? free.logY() : free, positive ? stages.logY() : stages);
    if (result.starts().size() > 1) {
      page.table(
          List.of("start", "loss", "simulations", "ending"),
          result.starts().stream()
              .map(
                  each ->
                      List.<Object>of(each.start(), each.loss(), each.simulations(), each.ending()))
              .toList());
    }
  }

  private static List<Comparison> ofKind(List<Comparison> all, boolean heldOut) {
    return all.stream().filter(each -> each.sweep().heldOut() == heldOut).toList();
  }
}
