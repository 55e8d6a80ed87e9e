package org.dualcable.formats.model.internal.fit;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.apache.commons.math3.stat.StatUtils;
import org.dualcable.formats.internal.NumberText;
import org.dualcable.formats.model.internal.reader.ModelReader;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.Probe;
import org.dualcable.tuning.fit.FitProblem;
import org.dualcable.tuning.fit.FitSweep;
import org.dualcable.tuning.fit.Target;
import org.dualcable.tuning.fit.internal.loss.TargetTrace;

/** Warns of data that a fit cannot use as the file seems to mean. */
public final class DataDoubts {
  /** A recording that begins above this in every sweep is suspect, mV. */
  private static final double HIGHEST_REST = -30;

  private final ModelReader reader;
  private final FitProblem problem;

  public DataDoubts(ModelReader reader, FitProblem problem) {
    this.reader = reader;
    this.problem = problem;
  }

  public void warn() {
    problem.sweeps().forEach(this::warnOfUnusedData);
    problem.sweeps().forEach(this::warnOfMissingFeatures);
    if (!reader.root.tables("recording").isEmpty()) {
      warnOfHighRest();
    }
  }

  private void warnOfMissingFeatures(FitSweep sweep) {
    for (Target target : sweep.targets()) {
      List<String> lacking =
          TargetTrace.lacking(
              target, sweep.applyTo(problem.model()), sweep.applyTo(problem.settings()));
      if (!lacking.isEmpty()) {
        String cause =
            "the data of sweep %s have no %s, which will not count there"
                .formatted(sweep.name(), String.join(" or ", lacking));
        reader.warnings.add(
            String.valueOf(reader.locate(new ModelException(target, cause)).getMessage()));
      }
    }
  }

  /** A dead cell, an offset or a wrong channel would cost a whole fit to find out. */
  private void warnOfHighRest() {
    Map<String, Double> lowest = new TreeMap<>();
    for (FitSweep sweep : problem.sweeps()) {
      for (Target target : sweep.targets()) {
        Probe probe = sweep.applyTo(problem.model()).probes().get(target.probe());
        if (target.hasData() && Objects.requireNonNull(probe).variable().equals("v")) {
          double[] values = target.values();
          lowest.merge(
              target.probe(),
              StatUtils.percentile(values, 0, Math.max(1, values.length / 50), 50),
              Math::min);
        }
      }
    }
    lowest.forEach(
        (probe, rest) -> {
          if (rest > HIGHEST_REST) {
            reader.warn(
                reader.root.tables("recording").get(0).self(),
                "the data for %s rest at %s mV or above, as no healthy neuron does; check the channel, the unit and the junction potential"
                    .formatted(probe, NumberText.rounded(rest, 2)));
          }
        });
  }

  /** Data in seconds that were read as ms, or a duration that was forgotten, show up here. */
  private void warnOfUnusedData(FitSweep sweep) {
    double duration = sweep.applyTo(problem.settings()).duration();
    for (Target target : sweep.targets()) {
      double[] times = target.times();
      double end = target.hasData() ? times[times.length - 1] : duration;
      if (target.windows().isEmpty()
          && target.curve().isEmpty()
          && (end > 1.01 * duration || end < duration / 100)) {
        reader.warn(
            reader.root.table("run").self(),
            "the data for %s end at %s ms and the run at %s ms; only what they share is fitted"
                .formatted(target.probe(), NumberText.brief(end), NumberText.brief(duration)));
      }
    }
  }
}
