package org.dualcable.cli.internal.fit;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.dualcable.cli.internal.terminal.TextTable;
import org.dualcable.formats.internal.NumberText;
import org.dualcable.formats.internal.results.FitVerdict;
import org.dualcable.formats.internal.results.TargetUnits;
import org.dualcable.formats.internal.results.WrittenValues;
import org.dualcable.formats.model.ModelFile;
import org.dualcable.tuning.fit.Comparison;
import org.dualcable.tuning.fit.FitResult;
import org.dualcable.tuning.fit.Uncertainty;

/** What {@code fit} prints at its end. If the fit is poor, the last line says so. */
final class FitSummary {
  private static final int FINDINGS_PRINTED = 6;

  private FitSummary() {}

  static void print(FitResult result, ModelFile file, Path report, PrintWriter to) {
    parameters(result, file).print(to);
    to.println();
    printCurrents(result, file, to);
    List<String> findings = result.uncertainty().findings();
    findings.stream().limit(FINDINGS_PRINTED).forEach(to::println);
    if (findings.size() > FINDINGS_PRINTED) {
      to.printf("The report has %d more of these.%n", findings.size() - FINDINGS_PRINTED);
    }
    if (result.starts().size() > 1) {
      to.printf(
          "The family of good models holds %d of the %d starts.%n",
          result.family().size(), result.starts().size());
    }
    to.printf(
        Locale.ROOT,
        "%s after %d simulations in %.1f s: %s.%n",
        errors(result),
        result.simulations(),
        result.seconds(),
        result.best().ending());
    printVerdict(result, report, to);
  }

  /** What {@code score} prints: each feature, and the sums. */
  static void printScores(FitResult result, ModelFile file, Path report, PrintWriter to) {
    TextTable table =
        new TextTable().row("sweep", "probe", "feature", "mean", "sd", "model", "unit", "|z|");
    for (Comparison target : result.after()) {
      for (Comparison.FeatureScore each : FitVerdict.scores(List.of(target))) {
        table.row(
            target.sweep().name(),
            target.target().probe(),
            each.name(),
            each.mean(),
            each.sd(),
            Double.isNaN(each.model()) ? "missing" : each.model(),
            each.unit(),
            NumberText.rounded(each.score(), 3));
      }
    }
    if (!FitVerdict.scores(result.after()).isEmpty()) {
      table.print(to);
      to.println();
    }
    printCurrents(result, file, to);
    to.println(errors(result) + ".");
    printVerdict(result, report, to);
  }

  private static void printVerdict(FitResult result, Path report, PrintWriter to) {
    boolean isPoor = FitVerdict.ifPoor(result).isPresent();
    to.printf(
        isPoor ? "The report is %2$s%n%1$s%n" : "%s%nThe report is %s%n",
        FitVerdict.of(result),
        report);
  }

  private static void printCurrents(FitResult result, ModelFile file, PrintWriter to) {
    result
        .currents()
        .forEach(
            (name, value) ->
                to.printf(
                    "%s was solved for: %s.%n", name, new WrittenValues(file, name).text(value)));
  }

  private static TextTable parameters(FitResult result, ModelFile file) {
    Uncertainty uncertainty = result.uncertainty();
    TextTable table =
        new TextTable()
            .row("parameter", "start", "fitted", "std error", "95% interval", "unit", "");
    result
        .values()
        .forEach(
            (name, value) -> {
              WrittenValues shown = new WrittenValues(file, name);
              Uncertainty.Interval interval = uncertainty.interval(name);
              double error = uncertainty.standardError(name).orElse(Double.POSITIVE_INFINITY);
              table.row(
                  name,
                  shown.of(result.problem().model().value(name)),
                  shown.of(value),
                  NumberText.rounded(shown.of(error), 2),
                  range(shown.of(interval.low()), shown.of(interval.high()), error),
                  shown.unit(),
                  uncertainty.isLoose(name) ? "not determined" : "");
            });
    uncertainty
        .derived()
        .forEach(
            (name, each) ->
                table.row(
                    name,
                    "",
                    each.value(),
                    NumberText.rounded(each.standardError(), 2),
                    range(each.interval().low(), each.interval().high(), each.standardError()),
                    file.unit(name).orElse(""),
                    "derived"));
    return table;
  }

  private static String range(double low, double high, double error) {
    return Double.isFinite(error)
        ? NumberText.brief(low) + " to " + NumberText.brief(high)
        : "none";
  }

  private static String errors(FitResult result) {
    List<Comparison> fitted = FitVerdict.ofKind(result.after(), false);
    List<Comparison> heldOut = FitVerdict.ofKind(result.after(), true);
    List<String> parts = new ArrayList<>();
    if (!FitVerdict.scores(fitted).isEmpty()) {
      parts.add(
          "Sum of |z| "
              + scores(fitted)
              + ifHeldOut(!FitVerdict.scores(heldOut).isEmpty(), scores(heldOut)));
    }
    if (parts.isEmpty() || !Double.isNaN(result.rmsError())) {
      String unit = TargetUnits.afterRms(result, result.after());
      double unseen = result.heldOutRmsError();
      parts.add(
          "RMS error "
              + NumberText.rounded(result.rmsError(), 3)
              + unit
              + ifHeldOut(!Double.isNaN(unseen), NumberText.rounded(unseen, 3) + unit));
    }
    return String.join(", ", parts);
  }

  private static String scores(List<Comparison> targets) {
    return "%s over %d features"
        .formatted(
            NumberText.rounded(FitVerdict.sumOfScores(targets), 3),
            FitVerdict.scores(targets).size());
  }

  private static String ifHeldOut(boolean any, String text) {
    return any ? " (held out: " + text + ")" : "";
  }
}
