package org.dualcable.tuning.fit.internal.loss;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.dualcable.solver.Model;
import org.dualcable.solver.Reading;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Sampler;
import org.dualcable.solver.Simulation;
import org.dualcable.solver.internal.support.Parallel;
import org.dualcable.tuning.fit.internal.features.TargetTrace;
import org.dualcable.tuning.fit.internal.features.Tracker;

/** Runs one sweep again and again, keeping each variant of its simulation compiled. */
final class SweepRunner {
  /** What a step costs besides its compartments, in compartments. */
  private static final int STEP_OVERHEAD = 20;

  private record Variant(boolean differentiated, boolean pulled, double dt) {}

  final List<TargetLoss> targets;
  private final Model model;
  private final RunSettings settings;
  private final List<String> parameters;
  private final double coarseDt;
  private final Map<Variant, Simulation> simulations = new HashMap<>();
  private int compartments;

  /** The model is the sweep's own. */
  SweepRunner(Model model, RunSettings settings, List<TargetLoss> targets, double coarseDt) {
    this.model = model;
    this.settings = settings.withForgetting(0, Set.of()).withLocalSensitivities(false);
    this.targets = targets;
    this.coarseDt = coarseDt;
    parameters = List.copyOf(model.parameters().keySet());
  }

  /**
   * Feeds each target's samples to its trackers.
   *
   * @param hopeless asked now and then whether to give up
   * @return whether the run went to its end
   */
  boolean run(
      Stage stage,
      double[] values,
      boolean differentiated,
      List<List<Tracker>> trackers,
      BooleanSupplier hopeless) {
    Simulation simulation = restarted(stage, values, differentiated);
    List<Reading> readings =
        targets.stream().map(each -> simulation.probe(each.series.target.probe())).toList();
    Sampler sampler = new Sampler(simulation, readings);
    double[] row = new double[1 + simulation.parameters().size()];
    int[] next = new int[targets.size()];
    double[][] times = targets.stream().map(each -> each.series.times).toArray(double[][]::new);
    int[] ends = targets.stream().mapToInt(each -> end(each.series, stage.horizon())).toArray();
    for (int taken = 0; ; taken++) {
      int due = -1;
      for (int i = 0; i < next.length; i++) {
        if (next[i] < ends[i] && (due < 0 || times[i][next[i]] < times[due][next[due]])) {
          due = i;
        }
      }
      if (due < 0) {
        trackers.forEach(ofTarget -> ofTarget.forEach(Tracker::finish));
        return true;
      }
      if (taken % 64 == 0) {
        Parallel.checkInterrupt();
        if (hopeless.getAsBoolean()) {
          return false;
        }
      }
      sampler.sampleAt(times[due][next[due]]);
      row[0] = sampler.value(due);
      for (int i = 1; i < row.length; i++) {
        row[i] = sampler.sensitivity(due, i - 1);
      }
      List<Tracker> ofTarget = trackers.get(due);
      for (int i = 0; i < ofTarget.size(); i++) {
        ofTarget.get(i).add(next[due], row);
      }
      next[due]++;
    }
  }

  private static int end(TargetTrace series, double horizon) {
    return (int) Math.ceil(horizon * series.times.length);
  }

  private Simulation restarted(Stage stage, double[] values, boolean differentiated) {
    Variant variant =
        new Variant(differentiated, stage.pull() > 0, stage.coarse() ? coarseDt : settings.dt());
    Simulation simulation = simulations.get(variant);
    if (simulation == null) {
      simulation = start(variant, values);
      simulations.put(variant, simulation);
    }
    for (int i = 0; i < values.length; i++) {
      simulation.set(parameters.get(i), values[i]);
    }
    if (variant.pulled()) {
      simulation.set(Pull.RATE, stage.pull());
    }
    simulation.reseed(settings.seed());
    simulation.restart();
    return simulation;
  }

  private Simulation start(Variant variant, double[] values) {
    Map<String, Double> named = new HashMap<>();
    for (int i = 0; i < values.length; i++) {
      named.put(parameters.get(i), values[i]);
    }
    RunSettings own =
        settings
            .withDt(variant.dt())
            .withSensitivities(variant.differentiated() ? parameters : List.of());
    List<TargetTrace> all = targets.stream().map(each -> each.series).toList();
    Model run = variant.pulled() ? Pull.addTo(model, own, all) : model;
    return Simulation.start(run.withValues(named), own);
  }

  /** A rough cost of one run, in steps of one compartment without sensitivities. */
  double work(Stage stage, boolean differentiated) {
    double end = targets.stream().mapToDouble(each -> each.series.end()).max().orElse(0);
    double steps =
        (settings.settling() + stage.horizon() * end) / (stage.coarse() ? coarseDt : settings.dt());
    return steps
        * (compartments() + STEP_OVERHEAD)
        * (differentiated ? 1.5 + parameters.size() / 5.0 : 1);
  }

  private int compartments() {
    if (compartments == 0) {
      Simulation bare = Simulation.start(model, settings.withoutSensitivities().withSettling(0));
      compartments =
          model.cells().keySet().stream().mapToInt(cell -> bare.compartments(cell).size()).sum();
    }
    return compartments;
  }
}
