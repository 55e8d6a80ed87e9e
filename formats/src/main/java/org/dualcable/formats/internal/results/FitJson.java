package org.dualcable.formats.internal.results;

import java.util.List;
import org.dualcable.tuning.fit.Comparison;
import org.dualcable.tuning.fit.FitOptions;
import org.dualcable.tuning.fit.FitResult;
import org.dualcable.tuning.fit.Progress;
import org.dualcable.tuning.fit.StartResult;
import org.dualcable.tuning.fit.Uncertainty;

/** The content of a fit's {@code result.json}. */
public final class FitJson {
  private FitJson() {}

  /** The result. A number that is not known, such as an unlimited standard error, is null. */
  public static Json of(FitResult result, FitOptions options) {
    Uncertainty uncertainty = result.uncertainty();
    List<String> names = result.problem().parameters();
    Json parameters = new Json();
    Json correlations = new Json();
    for (String name : names) {
      Uncertainty.Interval interval = uncertainty.interval(name);
      parameters.put(
          name,
          new Json()
              .put("value", result.values().get(name))
              .put("std_error", uncertainty.standardError(name).orElse(Double.NaN))
              .put("interval_95", List.of(interval.low(), interval.high()))
              .put("determined", uncertainty.isDetermined(name))
              .put("start", result.problem().model().value(name)));
      Json row = new Json();
      names.forEach(other -> row.put(other, uncertainty.correlation(name, other)));
      correlations.put(name, row);
    }
    return Json.document()
        .put("parameters", parameters)
        .put("rms_error", result.rmsError())
        .put("held_out_rms_error", result.heldOutRmsError())
        .put("loss", result.loss())
        .put("simulations", result.simulations())
        .put("seconds", result.seconds())
        .put("optimiser", options.optimiser().key())
        .put("seed", options.seed())
        .put("ending", result.best().ending())
        .put("noise_assumption", uncertainty.noiseAssumption())
        .put("findings", uncertainty.findings())
        .put("targets", result.after().stream().map(FitJson::target).toList())
        .put("starts", result.starts().stream().map(FitJson::start).toList())
        .put("correlations", correlations)
        .put("history", history(result.best().history()));
  }

  private static Json target(Comparison comparison) {
    Json features = new Json();
    for (Comparison.Measure each : comparison.features()) {
      features.put(
          each.feature().key(), new Json().put("data", each.data()).put("model", each.model()));
    }
    return new Json()
        .put("sweep", comparison.sweep().name())
        .put("probe", comparison.target().probe())
        .put("held_out", comparison.sweep().heldOut())
        .put("rms_error", comparison.rmsError())
        .put("subthreshold_rms_error", comparison.subthresholdRmsError())
        .put("data_spikes", comparison.dataSpikes().length)
        .put("model_spikes", comparison.modelSpikes().length)
        .put("features", features);
  }

  private static Json start(StartResult start) {
    return new Json()
        .put("start", start.start())
        .put("loss", start.loss())
        .put("spike_loss", start.spikeLoss())
        .put("diverged", start.diverged())
        .put("simulations", start.simulations())
        .put("ending", start.ending())
        .put("values", start.values());
  }

  private static Json history(List<Progress> history) {
    return new Json()
        .put("seconds", history.stream().map(Progress::seconds).toList())
        .put("simulations", history.stream().map(Progress::simulations).toList())
        .put("stage", history.stream().map(Progress::stage).toList())
        .put("stage_loss", history.stream().map(Progress::stageLoss).toList())
        .put("loss", history.stream().map(Progress::loss).toList());
  }
}
