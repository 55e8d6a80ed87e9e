package org.dualcable.formats.internal.results;

import java.util.List;
import java.util.Objects;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import org.dualcable.formats.model.ModelFile;
import org.dualcable.solver.ErrorEstimate;
import org.dualcable.tuning.fit.Comparison;
import org.dualcable.tuning.fit.FitOptions;
import org.dualcable.tuning.fit.FitResult;
import org.dualcable.tuning.fit.Progress;
import org.dualcable.tuning.fit.StartResult;
import org.dualcable.tuning.fit.Uncertainty;

/** The content of a fit's {@code result.json}. */
public final class FitJson {
  private FitJson() {}

  /**
   * The result. A number that is not known, such as an unlimited standard error, is null. Values
   * are in the model's units, and under {@code as_written} in the file's.
   */
  public static Json of(FitResult result, FitOptions options, ModelFile file) {
    Uncertainty uncertainty = result.uncertainty();
    List<String> names = result.problem().parameters();
    Json parameters = new Json();
    Json correlations = new Json();
    for (String name : names) {
      WrittenValues written = new WrittenValues(file, name);
      parameters.put(
          name,
          parameter(result, name, value -> value, file.unit(name).orElse(""))
              .put("determined", uncertainty.isDetermined(name))
              .put("as_written", parameter(result, name, written::of, written.unit())));
      Json row = new Json();
      names.forEach(other -> row.put(other, uncertainty.correlation(name, other)));
      correlations.put(name, row);
    }
    return Json.document()
        .put("parameters", parameters)
        .put("derived", derived(result, file))
        .put("rms_error", result.rmsError())
        .put("held_out_rms_error", result.heldOutRmsError())
        .put("rms_unit", TargetUnits.ofRms(result, result.after()))
        .put("current_sign", ProbeUnits.CURRENT_SIGN)
        .put("sum_abs_z", FitVerdict.sumOfScores(FitVerdict.ofKind(result.after(), false)))
        .put("held_out_sum_abs_z", FitVerdict.sumOfScores(FitVerdict.ofKind(result.after(), true)))
        .put("poor", FitVerdict.ifPoor(result).orElse(null))
        .put("verdict", FitVerdict.of(result))
        .put(
            "slope_error",
            result.slopeErrors().stream()
                .map(ErrorEstimate::largest)
                .max(Double::compare)
                .orElse(null))
        .put("loss", result.loss())
        .put("simulations", result.simulations())
        .put("seconds", result.seconds())
        .put("optimiser", options.optimiser().key())
        .put("seed", options.seed())
        .put("ending", result.best().ending())
        .put("noise_assumption", uncertainty.noiseAssumption())
        .put("misfits", uncertainty.misfits())
        .put("findings", uncertainty.findings())
        .put("currents", result.currents())
        .put("targets", result.after().stream().map(each -> target(result, each)).toList())
        .put("starts", result.starts().stream().map(FitJson::start).toList())
        .put("family", result.family().stream().map(StartResult::start).toList())
        .put("correlations", correlations)
        .put("history", history(result.best().history()));
  }

  private static Json parameter(
      FitResult result, String name, DoubleUnaryOperator convert, String unit) {
    Uncertainty.Interval interval = result.uncertainty().interval(name);
    double error = result.uncertainty().standardError(name).orElse(Double.NaN);
    return new Json()
        .put("value", convert.applyAsDouble(Objects.requireNonNull(result.values().get(name))))
        .put("std_error", convert.applyAsDouble(error))
        .put(
            "interval_95",
            DoubleStream.of(interval.low(), interval.high()).map(convert).boxed().toList())
        .put("start", convert.applyAsDouble(result.problem().model().value(name)))
        .put("unit", unit);
  }

  private static Json derived(FitResult result, ModelFile file) {
    Json all = new Json();
    result
        .uncertainty()
        .derived()
        .forEach(
            (name, each) ->
                all.put(
                    name,
                    new Json()
                        .put("value", each.value())
                        .put("std_error", each.standardError())
                        .put("interval_95", List.of(each.interval().low(), each.interval().high()))
                        .put("unit", file.unit(name).orElse(""))));
    return all;
  }

  private static Json curve(Comparison points) {
    return new Json()
        .put("x", DoubleStream.of(points.times()).boxed().toList())
        .put("data", DoubleStream.of(points.data()).boxed().toList())
        .put("sd", DoubleStream.of(points.target().deviations()).boxed().toList())
        .put("model", DoubleStream.of(points.model()).boxed().toList());
  }

  private static Json target(FitResult result, Comparison comparison) {
    Json features = new Json();
    for (Comparison.FeatureScore each : comparison.scores()) {
      features.put(
          each.name(),
          new Json()
              .put("data", each.mean())
              .put("model", each.model())
              .put("sd", each.sd())
              .put("unit", each.unit())
              .put("z", each.z())
              .put("abs_z", each.score())
              .put("weight", each.weight()));
    }
    return new Json()
        .put("sweep", comparison.sweep().name())
        .put("probe", comparison.target().probe())
        .put("unit", TargetUnits.of(result, comparison))
        .put("held_out", comparison.sweep().heldOut())
        .put("rms_error", comparison.rmsError())
        .put("subthreshold_rms_error", comparison.subthresholdRmsError())
        .put("data_spikes", comparison.hasData() ? comparison.dataSpikes().length : null)
        .put("model_spikes", comparison.modelSpikes().length)
        .put("features", features)
        .put("curve", comparison.target().curve().isPresent() ? curve(comparison) : null);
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
