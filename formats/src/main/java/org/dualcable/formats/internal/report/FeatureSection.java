package org.dualcable.formats.internal.report;

import java.util.ArrayList;
import java.util.List;
import org.dualcable.formats.figure.Chart;
import org.dualcable.formats.internal.NumberText;
import org.dualcable.formats.internal.results.FitVerdict;
import org.dualcable.tuning.fit.Comparison;
import org.dualcable.tuning.fit.Comparison.FeatureScore;

/** The z-score of each feature that a fit compared, in a chart and in a table. */
final class FeatureSection {
  /** The chart's edge, in deviations; what lies beyond is drawn there. */
  private static final double EDGE = 6;

  private static final int UNFOLDED_ROWS = 12;

  private FeatureSection() {}

  static void addTo(Page page, List<Comparison> targets) {
    List<String> names =
        FitVerdict.scores(targets).stream().map(FeatureScore::name).distinct().toList();
    if (names.isEmpty()) {
      return;
    }
    Chart chart =
        new Chart("", "z = (model - target) / deviation, for each sweep", "")
            .size(1060, 100 + 24 * names.size())
            .rows(names)
            .xRange(-EDGE - 0.2, EDGE + 0.2)
            .vertical("", -2)
            .vertical("", 0)
            .vertical("", 2);
    List<FeatureScore> fitted = FitVerdict.scores(FitVerdict.ofKind(targets, false));
    List<FeatureScore> heldOut = FitVerdict.scores(FitVerdict.ofKind(targets, true));
    addPoints(chart, "fitted", fitted, names, heldOut.isEmpty() ? 0 : -0.14);
    addPoints(chart, "held out", heldOut, names, 0.14);
    page.heading("Features")
        .figures(chart)
        .text(
            "A point at the edge lies beyond it, or is a feature that the model lacks. Where a"
                + " feature has a value for each spike, z is of their mean, and |z| is the mean over"
                + " the spikes.");
    List<List<Object>> rows = new ArrayList<>();
    targets.forEach(target -> target.scores().forEach(score -> rows.add(row(target, score))));
    List<String> header =
        List.of("sweep", "probe", "feature", "target", "deviation", "model", "unit", "z", "|z|");
    if (rows.size() > UNFOLDED_ROWS) {
      page.folded("All " + rows.size() + " features", () -> page.table(header, rows));
    } else {
      page.table(header, rows);
    }
  }

  private static void addPoints(
      Chart chart, String label, List<FeatureScore> scores, List<String> names, double offset) {
    if (!scores.isEmpty()) {
      chart.points(
          label,
          scores.stream()
              .mapToDouble(s -> Double.isNaN(s.z()) ? EDGE : Math.max(-EDGE, Math.min(EDGE, s.z())))
              .toArray(),
          scores.stream().mapToDouble(s -> names.indexOf(s.name()) + offset).toArray());
    }
  }

  private static List<Object> row(Comparison target, FeatureScore score) {
    return List.of(
        TraceSection.nameOf(target),
        target.target().probe(),
        score.name(),
        rounded(score.mean(), 4),
        rounded(score.sd(), 3),
        rounded(score.model(), 4),
        score.unit(),
        Math.rint(100 * score.z()) / 100,
        Math.rint(100 * score.score()) / 100);
  }

  private static double rounded(double value, int digits) {
    return Double.isFinite(value) ? Double.parseDouble(NumberText.rounded(value, digits)) : value;
  }
}
