package org.dualcable.formats.model.internal.fit;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.dualcable.formats.InputException;
import org.dualcable.formats.model.internal.expression.Scope;
import org.dualcable.formats.model.internal.reader.ModelReader;
import org.dualcable.formats.model.internal.run.NameSection;
import org.dualcable.formats.model.internal.sweeps.FileSweeps;
import org.dualcable.formats.model.internal.sweeps.SweepGrid;
import org.dualcable.formats.model.internal.sweeps.SweepRun;
import org.dualcable.formats.model.internal.sweeps.Targets;
import org.dualcable.formats.model.internal.toml.ModelTable;
import org.dualcable.formats.model.internal.toml.Value;
import org.dualcable.mechanisms.Unit;
import org.dualcable.solver.Model;
import org.dualcable.tuning.fit.Bounds;
import org.dualcable.tuning.fit.Derived;
import org.dualcable.tuning.fit.FitOptions;
import org.dualcable.tuning.fit.FitProblem;
import org.dualcable.tuning.fit.FitSweep;
import org.dualcable.tuning.fit.Optimiser;
import org.dualcable.tuning.fit.Prior;
import org.dualcable.tuning.fit.Scale;
import org.dualcable.tuning.fit.Target;

/** Reads {@code [fit]}, and joins it with the sweeps' targets into what is to be fitted. */
public final class FitSection {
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

  private FitSection() {}

  public static FitOptions options(ModelReader reader) {
    Scope scope = reader.scope;
    FitOptions options = FitOptions.defaults();
    for (Value value : reader.root.table("fit").allow(KEYS).values()) {
      options =
          switch (value.key()) {
            case "optimiser" -> options.withOptimiser(value.choice(Optimiser.class));
            case "starts" -> options.withStarts((int) scope.integer(value, 1, 100_000));
            case "seed" -> options.withSeed(scope.seed(value));
            case "max_simulations" ->
                options.withMaxSimulations((int) scope.integer(value, 1, Integer.MAX_VALUE));
            case "max_seconds" -> options.withMaxSeconds(scope.positive(value, Unit.NONE));
            case HOLDING, THRESHOLD -> options;
            default -> options.withStopAtLoss(scope.number(value, Unit.NONE));
          };
    }
    return options;
  }

  public static FitProblem problem(
      ModelReader reader, Model model, FileSweeps all, boolean isToScore) {
    List<FitSweep> sweeps = sweeps(reader, model, all);
    FitProblem bounded =
        isToScore
            ? FitProblem.toScore(model, reader.settings(), sweeps)
            : FitProblem.of(model, reader.settings(), sweeps);
    for (Map.Entry<String, Bounds> each : reader.bounds.entrySet()) {
      bounded = bounded.withBounds(each.getKey(), each.getValue().min(), each.getValue().max());
    }
    for (Value name : NameSection.unstarted(reader)) {
      bounded = bounded.withoutStart(name.key());
    }
    for (Map.Entry<String, Scale> each : reader.scales.entrySet()) {
      bounded = bounded.withScale(each.getKey(), each.getValue());
    }
    for (Derived each : reader.derived) {
      bounded = bounded.withDerived(each);
    }
    for (Map.Entry<String, Prior> each : reader.priors.entrySet()) {
      bounded = bounded.withPrior(each.getKey(), each.getValue());
    }
    for (String kind : List.of(HOLDING, THRESHOLD)) {
      for (ModelTable table : reader.root.table("fit").tables(kind)) {
        bounded =
            bounded.withSolved(
                reader.origins.note(SolvedCurrents.read(reader, model, table, kind), table.self()));
      }
    }
    return bounded;
  }

  private static List<FitSweep> sweeps(ModelReader reader, Model model, FileSweeps all) {
    List<FitSweep> sweeps = new ArrayList<>();
    List<ModelTable> tables = SweepGrid.tables(reader);
    Targets targets = new Targets(reader, model);
    for (int i = 0; i < tables.size(); i++) {
      ModelTable table = tables.get(i);
      List<Target> own =
          table.tables("targets").stream()
              .map(entry -> reader.origins.note(targets.ofSweep(entry), entry.self()))
              .toList();
      if (own.isEmpty()) {
        reader.warn(table.self(), "this sweep has no targets, and takes no part in the fit");
      } else {
        sweeps.add(sweep(all.runs().get(i), own, table.get("held_out", false).flag()));
      }
    }
    all.recorded()
        .forEach(each -> sweeps.add(sweep(each.run(), List.of(each.target()), each.heldOut())));
    if (sweeps.isEmpty()) {
      throw new InputException(
          reader.root.self().file(),
          "there is nothing to fit to: add targets to a [[sweep]], or a [[recording]] or [[curve]]");
    }
    return sweeps;
  }

  private static FitSweep sweep(SweepRun run, List<Target> targets, boolean heldOut) {
    FitSweep sweep = FitSweep.of(run.name(), targets).withVariant(run.model(), run.settings());
    for (Map.Entry<String, Double> each : run.set().entrySet()) {
      sweep = sweep.with(each.getKey(), each.getValue());
    }
    return heldOut ? sweep.asHeldOut() : sweep;
  }
}
