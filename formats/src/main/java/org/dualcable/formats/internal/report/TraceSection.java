package org.dualcable.formats.internal.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.dualcable.formats.figure.Chart;
import org.dualcable.formats.internal.NumberText;
import org.dualcable.formats.internal.results.FitVerdict;
import org.dualcable.formats.internal.results.ProbeUnits;
import org.dualcable.formats.internal.results.TargetUnits;
import org.dualcable.tuning.fit.Comparison;
import org.dualcable.tuning.fit.FitResult;
import org.dualcable.tuning.fit.FitSweep;

/** Each target's trace beside its residual and its stimulus. */
final class TraceSection {
  /** More traces than this of one kind are listed, but not drawn. */
  private static final int DRAWN = 24;

  private static final int HEIGHT = 220;
  private static final String TIME = "time (ms)";

  private final Page page;
  private final FitResult result;
  private final Map<FitSweep, StimulusTrace> stimuli;

  TraceSection(Page page, FitResult result, Map<FitSweep, StimulusTrace> stimuli) {
    this.page = page;
    this.result = result;
    this.stimuli = stimuli;
  }

  /** The target's sweep, for a table. */
  static String nameOf(Comparison target) {
    return target.sweep().name() + (target.sweep().heldOut() ? " (held out)" : "");
  }

  /** Without the summary curves. */
  static List<Comparison> tracesOf(List<Comparison> targets) {
    return targets.stream().filter(each -> each.target().curve().isEmpty()).toList();
  }

  void add() {
    List<Comparison> after = tracesOf(result.after());
    traces("Fitted sweeps", FitVerdict.ofKind(after, false));
    traces("Held-out sweeps", FitVerdict.ofKind(after, true));
    List<String> header =
        List.of(
            "sweep",
            "probe",
            "unit",
            "RMS",
            "RMS between spikes",
            "data's spikes",
            "model's spikes");
    int columns = after.stream().anyMatch(Comparison::isVoltage) ? header.size() : 4;
    List<List<Object>> rows =
        after.stream()
            .filter(Comparison::hasData)
            .map(each -> errors(each).subList(0, columns))
            .toList();
    if (!rows.isEmpty()) {
      page.heading("Errors").table(header.subList(0, columns), rows);
    }
    List<Chart> before =
        tracesOf(result.before()).stream()
            .limit(DRAWN)
            .map(each -> trace(each).size(520, HEIGHT))
            .toList();
    if (!before.isEmpty()) {
      page.folded("The model before the fit", () -> page.figures(before));
    }
  }

  private List<Object> errors(Comparison target) {
    return List.of(
        nameOf(target),
        target.target().probe(),
        TargetUnits.of(result, target),
        target.rmsError(),
        target.subthresholdRmsError(),
        target.dataSpikes().length,
        target.modelSpikes().length);
  }

  private void traces(String heading, List<Comparison> targets) {
    if (targets.isEmpty()) {
      return;
    }
    page.heading(heading);
    if (targets.stream().anyMatch(target -> TargetUnits.isCurrent(result, target))) {
      page.text(ProbeUnits.CURRENT_SIGN);
    }
    if (targets.size() > DRAWN) {
      page.text("The first " + DRAWN + " of " + targets.size() + " traces are drawn.");
    }
    for (Comparison target : targets.subList(0, Math.min(DRAWN, targets.size()))) {
      StimulusTrace stimulus = stimuli.get(target.sweep());
      int others = (target.hasData() ? 1 : 0) + (stimulus == null ? 0 : 1);
      List<Chart> row = new ArrayList<>(List.of(trace(target).size(1060 - 278 * others, HEIGHT)));
      if (target.hasData()) {
        double[] residual = target.model();
        double[] data = target.data();
        Arrays.setAll(residual, i -> residual[i] - data[i]);
        row.add(
            side("Model - data", TargetUnits.of(result, target))
                .horizontal("", 0)
                .line("", target.times(), residual));
      }
      if (stimulus != null) {
        row.add(
            side(stimulus.isClamp ? "Command" : "Stimulus", stimulus.isClamp ? "mV" : "nA")
                .line("", stimulus.times, stimulus.values));
      }
      page.figures(row);
    }
  }

  private static Chart side(String title, String unit) {
    return new Chart(title, TIME, unit).size(260, HEIGHT);
  }

  private Chart trace(Comparison target) {
    String name = target.sweep().name();
    String unit = TargetUnits.of(result, target);
    String title = name.matches("\\d+") ? "sweep " + name : name;
    if (target.hasData()) {
      title += (": RMS " + NumberText.rounded(target.rmsError(), 3) + " " + unit).stripTrailing();
    }
    String probe = target.target().probe();
    String axis = unit + (TargetUnits.isCurrent(result, target) ? ", outward +" : "");
    Chart chart = new Chart(title, TIME, unit.isEmpty() ? probe : probe + " (" + axis + ")");
    // Without data, an empty line keeps the model's colour the same in every chart.
    return chart
        .line(
            target.hasData() ? "data" : "",
            target.hasData() ? target.times() : target.data(),
            target.data())
        .line("model", target.times(), target.model());
  }
}
