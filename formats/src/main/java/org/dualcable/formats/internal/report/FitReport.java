package org.dualcable.formats.internal.report;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.commons.math3.stat.StatUtils;
import org.dualcable.formats.figure.Chart;
import org.dualcable.formats.internal.NumberText;
import org.dualcable.formats.internal.results.FitVerdict;
import org.dualcable.formats.internal.results.TargetUnits;
import org.dualcable.formats.model.ModelFile;
import org.dualcable.tuning.fit.Comparison;
import org.dualcable.tuning.fit.FitResult;
import org.dualcable.tuning.fit.FitSweep;
import org.dualcable.tuning.fit.Progress;

/** The report of a fit. It leads with what was optimised, and ends by saying if the fit is poor. */
public final class FitReport {
  private final FitResult result;
  private final Page page;

  private FitReport(Page page, FitResult result) {
    this.page = page;
    this.result = result;
  }

  /**
   * Adds the fit's sections to a page, and returns it.
   *
   * @param file the model file that was fitted
   * @param fitted its text with the fitted values
   */
  public static Page addTo(Page page, FitResult result, ModelFile file, String fitted) {
    FitReport report = new FitReport(page, result);
    Optional<String> poor = FitVerdict.ifPoor(result);
    Map<FitSweep, StimulusTrace> stimuli = new HashMap<>();
    Map<FitSweep, Double> ends = new HashMap<>();
    TraceSection.tracesOf(result.after())
        .forEach(each -> ends.merge(each.sweep(), StatUtils.max(each.times()), Math::max));
    ends.forEach(
        (sweep, end) ->
            StimulusTrace.of(sweep.applyTo(result.model()).withValues(result.currents()), end)
                .ifPresent(stimulus -> stimuli.put(sweep, stimulus)));
    report.summary();
    poor.ifPresentOrElse(page::warning, () -> page.text(FitVerdict.of(result)));
    FeatureSection.addTo(page, result.after());
    SpikeSection.addTo(page, result.after(), stimuli);
    new TraceSection(page, result, stimuli).add();
    CurveFigures.addTo(page, result);
    GateFigures.addTo(page, result.problem().sweeps().get(0).applyTo(result.model()));
    new ParameterSection(page, result, file).add();
    if (!result.best().history().isEmpty()) {
      report.progress();
    }
    page.listing("fitted.toml", fitted);
    poor.ifPresent(page::warning);
    return page;
  }

  private void summary() {
    List<Comparison> fitted = FitVerdict.ofKind(result.after(), false);
    List<Comparison> heldOut = FitVerdict.ofKind(result.after(), true);
    String unit = TargetUnits.afterRms(result, result.after());
    Map<String, Object> facts = new LinkedHashMap<>();
    putScores(facts, "sum of |z|", fitted);
    putScores(facts, "held out", heldOut);
    put(facts, "RMS error", result.rmsError(), unit);
    put(facts, "RMS held out", result.heldOutRmsError(), unit);
    if (FitVerdict.scores(fitted).isEmpty()) {
      put(
          facts,
          "RMS at the start",
          Comparison.rms(FitVerdict.ofKind(result.before(), false)),
          unit);
    }
    facts.put("parameters", result.problem().parameters().size());
    facts.put("simulations", result.simulations());
    facts.put("time", NumberText.rounded(result.seconds(), 2) + " s");
    page.facts(facts)
        .text(
            "Every trace and error here is from a free run. Why it ended: "
                + result.best().ending()
                + ".");
  }

  private static void putScores(Map<String, Object> facts, String label, List<Comparison> targets) {
    String count = " over " + FitVerdict.scores(targets).size() + " features";
    put(facts, label, FitVerdict.sumOfScores(targets), count);
  }

  private static void put(Map<String, Object> facts, String label, double value, String unit) {
    if (!Double.isNaN(value)) {
      facts.put(label, NumberText.rounded(value, 3) + unit);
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
      String kind = each.stage().replaceAll("^pull .*", "pulled");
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
}
