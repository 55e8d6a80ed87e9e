package org.dualcable.formats.internal.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.dualcable.formats.figure.Chart;
import org.dualcable.formats.internal.NumberText;
import org.dualcable.formats.internal.results.TargetUnits;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.Unit;
import org.dualcable.solver.Model;
import org.dualcable.solver.Setup;
import org.dualcable.solver.internal.run.ClampCommand;
import org.dualcable.tuning.fit.Comparison;
import org.dualcable.tuning.fit.FitResult;
import org.dualcable.tuning.fit.SummaryCurve;

/** Each summary curve beside its data, and the commands that it was measured under. */
final class CurveFigures {
  private static final int WIDTH = 340;
  private static final int HEIGHT = 260;

  private CurveFigures() {}

  static void addTo(Page page, FitResult result) {
    List<Comparison> curves =
        result.after().stream().filter(each -> each.target().curve().isPresent()).toList();
    if (curves.isEmpty()) {
      return;
    }
    page.heading("Curves")
        .text("The bars are one standard deviation to each side.")
        .figures(curves.stream().map(each -> chart(result, each)).toList());
    List<Chart> commands = new ArrayList<>();
    curves.forEach(each -> addCommands(result, each, commands));
    if (!commands.isEmpty()) {
      page.folded("Their commands", () -> page.figures(commands));
    }
  }

  private static Chart chart(FitResult result, Comparison points) {
    SummaryCurve curve = points.target().curve().orElseThrow();
    String unit = TargetUnits.of(result, points);
    String title =
        "%s: %s deviations off"
            .formatted(
                TraceSection.nameOf(points),
                NumberText.rounded(Comparison.rms(List.of(points)), 2));
    double[] x = points.times();
    double[] y = points.data();
    double[] sd = points.target().deviations();
    double[] barX = new double[3 * x.length];
    double[] barY = new double[3 * x.length];
    Arrays.setAll(barX, i -> x[i / 3]);
    Arrays.setAll(
        barY, i -> i % 3 == 2 ? Double.NaN : y[i / 3] + (i % 3 == 0 ? -1 : 1) * sd[i / 3]);
    return new Chart(
            title,
            axis(points.sweep().applyTo(result.model()), curve.constant()),
            label(points, curve) + (unit.isEmpty() ? "" : " (" + unit + ")"))
        .size(WIDTH, HEIGHT)
        .points("data", x, y)
        .line("data", barX, barY)
        .line("model", x, points.model());
  }

  /** The constant's name, with the unit of a voltage or a duration that it stands for. */
  private static String axis(Model model, String constant) {
    for (Model.Placement placement : model.placements()) {
      Setup setup = placement.setup();
      for (Parameter each : setup.mechanism().parameters()) {
        if (String.valueOf(setup.values().get(each.name())).equals(constant)
            && !each.unit().equals(Unit.NONE)) {
          return constant + " (" + each.unit().symbol() + ")";
        }
      }
    }
    return constant;
  }

  private static String label(Comparison points, SummaryCurve curve) {
    String probe = points.target().probe();
    String measure = curve.kind().name().toLowerCase(Locale.ROOT);
    if (curve.kind().isTime()) {
      return measure + " time constant";
    }
    return (curve.isNormalised() || curve.reference().isPresent() ? "relative " : "")
        + (probe.endsWith(".tau") ? "" : measure + " ")
        + (curve.reversal().isPresent() ? "conductance" : probe);
  }

  /** A table of a gate has none that is worth drawing. */
  private static void addCommands(FitResult result, Comparison points, List<Chart> charts) {
    Model model = points.sweep().applyTo(result.model());
    String constant = points.target().curve().orElseThrow().constant();
    Chart chart = new Chart(points.sweep().name(), "time (ms)", "mV").size(WIDTH, HEIGHT);
    boolean isWorthDrawing = false;
    for (double x : points.times()) {
      for (ClampCommand clamp : ClampCommand.of(model.withValues(Map.of(constant, x)))) {
        StimulusTrace command =
            StimulusTrace.ofClamp(clamp, clamp.edge(clamp.command.segments().size()));
        chart.line("", command.times, command.values);
        isWorthDrawing |= Arrays.stream(command.values).distinct().count() > 1;
      }
    }
    if (isWorthDrawing) {
      charts.add(chart);
    }
  }
}
