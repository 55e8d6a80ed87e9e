package org.dualcable.formats.model;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.apache.commons.math3.stat.StatUtils;
import org.dualcable.formats.InputException;
import org.dualcable.formats.internal.NumberText;
import org.dualcable.mechanisms.Unit;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.Probe;
import org.dualcable.tuning.fit.Bounds;
import org.dualcable.tuning.fit.Derived;
import org.dualcable.tuning.fit.FitOptions;
import org.dualcable.tuning.fit.FitProblem;
import org.dualcable.tuning.fit.FitSweep;
import org.dualcable.tuning.fit.Optimiser;
import org.dualcable.tuning.fit.Prior;
import org.dualcable.tuning.fit.Scale;
import org.dualcable.tuning.fit.Target;
import org.dualcable.tuning.fit.internal.loss.TargetTrace;

/** The fit that a model file describes: its targets, recordings and {@code [fit]}. Immutable. */
public final class FitFile {
  static final String HOLDING = "holding_current";
  private static final String THRESHOLD = "threshold_current";
  private static final List<String> KEYS =
      List.of(
          "optimiser",
          "starts",
          "seed",
          "max_simulations",
          "max_seconds",
          "stop_at_loss",
          HOLDING,
          THRESHOLD);

  /** A recording that begins above this in every sweep is suspect, mV. */
  private static final double HIGHEST_REST = -30;

  private final ModelFile file;
  private final FitProblem problem;
  private final FitOptions options;

  private FitFile(ModelFile file, boolean isToScore) {
    this.file = file;
    if (file.reader.root.has("homeostasis")) {
      throw file.reader.root.get("homeostasis").error("a model that tunes itself cannot be fitted");
    }
    options = options(file.reader);
    try {
      FitProblem bounded =
          isToScore
              ? FitProblem.toScore(file.model(), file.settings(), sweeps(file))
              : FitProblem.of(file.model(), file.settings(), sweeps(file));
      for (Map.Entry<String, Bounds> each : file.bounds().entrySet()) {
        bounded = bounded.withBounds(each.getKey(), each.getValue().min(), each.getValue().max());
      }
      for (String name : file.parametersWithoutValues()) {
        bounded = bounded.withoutStart(name);
      }
      for (Map.Entry<String, Scale> each : file.reader.scales.entrySet()) {
        bounded = bounded.withScale(each.getKey(), each.getValue());
      }
      for (Derived each : file.reader.derived) {
        bounded = bounded.withDerived(each);
      }
      for (Map.Entry<String, Prior> each : file.reader.priors.entrySet()) {
        bounded = bounded.withPrior(each.getKey(), each.getValue());
      }
      for (String kind : List.of(HOLDING, THRESHOLD)) {
        for (ModelTable table : file.reader.root.table("fit").tables(kind)) {
          bounded =
              bounded.withSolved(
                  file.reader.origins.note(SolvedCurrents.read(file, table, kind), table.self()));
        }
      }
      problem = bounded;
    } catch (ModelException fault) {
      throw file.locate(fault);
    }
    problem.sweeps().forEach(this::warnOfUnusedData);
    problem.sweeps().forEach(this::warnOfMissingFeatures);
    warnOfHighRest();
  }

  /**
   * Reads the targets' data. What is doubtful about them joins the file's warnings.
   *
   * @throws InputException with the file, line and cause, if there is nothing that can be fitted
   */
  public static FitFile of(ModelFile file) {
    return new FitFile(file, false);
  }

  /** The same for a model that is only scored, and so needs no parameters. */
  public static FitFile toScore(ModelFile file) {
    return new FitFile(file, true);
  }

  /** What is fitted to what. */
  public FitProblem problem() {
    return problem;
  }

  /** The options of {@code [fit]}. */
  public FitOptions options() {
    return options;
  }

  /**
   * The text of a model file with other values for parameters or constants, which runs as it is
   * from the folder. It has this one's comments and layout, and the values that it was read with.
   */
  public String withValues(Map<String, Double> values, Path folder) {
    return new FittedText(file, folder).of(values);
  }

  /** Whether a model file has targets that are not held out. */
  public static boolean hasTargets(ModelFile file) {
    return file.recorded.stream().anyMatch(each -> !each.heldOut())
        || file.reader.root.tables("sweep").stream()
            .anyMatch(
                sweep ->
                    !sweep.tables("targets").isEmpty() && !sweep.get("held_out", false).flag());
  }

  static FitOptions options(ModelReader reader) {
    Scope scope = reader.scope;
    FitOptions options = FitOptions.defaults();
    for (Value value : reader.root.table("fit").allow(KEYS).values()) {
      options =
          switch (value.key()) {
            case "optimiser" -> options.withOptimiser(value.choice(Optimiser.class));
            case "starts" -> options.withStarts((int) scope.integer(value, 1, 100_000));
            case "seed" -> options.withSeed(RunSection.seed(scope).apply(value));
            case "max_simulations" ->
                options.withMaxSimulations((int) scope.integer(value, 1, Integer.MAX_VALUE));
            case "max_seconds" -> options.withMaxSeconds(scope.positive(value, Unit.NONE));
            case HOLDING, THRESHOLD -> options;
            default -> options.withStopAtLoss(scope.number(value, Unit.NONE));
          };
    }
    return options;
  }

  private static List<FitSweep> sweeps(ModelFile file) {
    ModelReader reader = file.reader;
    List<FitSweep> sweeps = new ArrayList<>();
    List<ModelTable> tables = SweepGrid.tables(reader);
    Targets targets = new Targets(reader, file.model());
    for (int i = 0; i < tables.size(); i++) {
      ModelTable table = tables.get(i);
      List<Target> own =
          table.tables("targets").stream()
              .map(entry -> reader.origins.note(targets.ofSweep(entry), entry.self()))
              .toList();
      if (own.isEmpty()) {
        reader.warn(table.self(), "this sweep has no targets, and takes no part in the fit");
      } else {
        sweeps.add(sweep(file.sweeps().get(i), own, table.get("held_out", false).flag()));
      }
    }
    file.recorded.forEach(
        each -> sweeps.add(sweep(each.run(), List.of(each.target()), each.heldOut())));
    if (sweeps.isEmpty()) {
      throw new InputException(
          file.path(),
          "there is nothing to fit to: add targets to a [[sweep]], or a [[recording]] or [[curve]]");
    }
    return sweeps;
  }

  private static FitSweep sweep(ModelFile.Sweep run, List<Target> targets, boolean heldOut) {
    FitSweep sweep = FitSweep.of(run.name(), targets).withVariant(run.model(), run.settings());
    for (Map.Entry<String, Double> each : run.set().entrySet()) {
      sweep = sweep.with(each.getKey(), each.getValue());
    }
    return heldOut ? sweep.asHeldOut() : sweep;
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
        file.reader.warnings.add(
            String.valueOf(file.locate(new ModelException(target, cause)).getMessage()));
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
    boolean isRecorded = !file.recorded.isEmpty();
    lowest.forEach(
        (probe, rest) -> {
          if (isRecorded && rest > HIGHEST_REST) {
            file.reader.warn(
                file.reader.root.tables("recording").get(0).self(),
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
        file.reader.warn(
            file.reader.root.table("run").self(),
            "the data for %s end at %s ms and the run at %s ms; only what they share is fitted"
                .formatted(target.probe(), NumberText.brief(end), NumberText.brief(duration)));
      }
    }
  }
}
