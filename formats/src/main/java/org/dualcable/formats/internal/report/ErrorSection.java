package org.dualcable.formats.internal.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.dualcable.formats.internal.NumberText;
import org.dualcable.formats.internal.results.Json;
import org.dualcable.solver.ErrorEstimate;

/** The estimated errors of a run's sensitivities, for its summary and its report. */
final class ErrorSection {
  private ErrorSection() {}

  /** An error that is infinite, since a spike comes or goes, is null. */
  static Json json(ErrorEstimate estimate) {
    Json all = new Json();
    estimate
        .byParameter()
        .forEach(
            (name, own) ->
                all.put(
                    name,
                    new Json()
                        .put("spike_times", own.spikeTimes())
                        .put("traces", own.traces())
                        .put("between_spikes", own.betweenSpikes())));
    return all;
  }

  static void addTo(Page page, Collection<Overview> runs) {
    List<ErrorEstimate> estimates = runs.stream().flatMap(run -> run.estimate().stream()).toList();
    Map<String, double[]> worst = new LinkedHashMap<>();
    for (ErrorEstimate estimate : estimates) {
      estimate
          .byParameter()
          .forEach(
              (name, own) -> {
                double[] errors = {own.spikeTimes(), own.traces(), own.betweenSpikes()};
                double[] most = worst.computeIfAbsent(name, unused -> errors);
                Arrays.setAll(most, i -> Math.max(most[i], errors[i]));
              });
    }
    if (worst.isEmpty()) {
      return;
    }
    page.heading("How good the sensitivities are")
        .text(
            "The estimated error of each parameter's worst column, as a share of the column's RMS."
                + " It comes from a second run, on coarser steps.");
    estimates.stream()
        .flatMap(estimate -> estimate.notes().stream())
        .distinct()
        .limit(Overview.SWEEPS_DRAWN)
        .forEach(note -> page.text("Note: " + note + "."));
    List<List<String>> rows = new ArrayList<>();
    worst.forEach(
        (name, most) ->
            rows.add(
                List.of(
                    name,
                    NumberText.percent(most[0]),
                    NumberText.percent(most[1]),
                    NumberText.percent(most[2]))));
    page.table(List.of("parameter", "spike times", "traces", "traces between spikes"), rows);
  }
}
