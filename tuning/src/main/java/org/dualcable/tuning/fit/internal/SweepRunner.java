package org.dualcable.tuning.fit.internal;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.dualcable.solver.Compartment;
import org.dualcable.solver.Integrator;
import org.dualcable.solver.Model;
import org.dualcable.solver.Place;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.Reading;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Sampler;
import org.dualcable.solver.Setup;
import org.dualcable.solver.Simulation;
import org.dualcable.solver.Stimuli;
import org.dualcable.solver.Waveform;
import org.dualcable.tuning.fit.Target;

/** Runs one sweep again and again, keeping each variant of its simulation compiled. */
final class SweepRunner {
  private static final String PULL = "fit pull";

  /** The capacitance of 1 µm² of ordinary membrane, nF. */
  private static final double CAPACITANCE_PER_AREA = 1e-5;

  private record Variant(boolean differentiated, boolean pulled, double dt) {}

  final List<Terms> targets;
  private final Model model;
  private final RunSettings settings;
  private final List<String> parameters;
  private final double coarseDt;
  private final Map<Variant, Simulation> simulations = new HashMap<>();

  /** The model is the sweep's own. */
  SweepRunner(Model model, RunSettings settings, List<Terms> targets, double coarseDt) {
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

  private static int end(Series series, double horizon) {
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
      simulation.set(PULL, stage.pull());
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
    Model run = variant.pulled() ? withPull(variant.dt()) : model;
    return Simulation.start(
        run.withValues(named),
        settings
            .withDt(variant.dt())
            .withSensitivities(variant.differentiated() ? parameters : List.of()));
  }

  /** The model with a clamp on each recorded voltage, whose strength is a rate times capacitance. */
  private Model withPull(double dt) {
    Simulation bare = Simulation.start(model, settings.withoutSensitivities().withSettling(0));
    Model.Builder builder = model.toBuilder().constant(PULL, 0);
    for (Terms each : targets) {
      if (each.series.isVoltage()) {
        Place place = each.series.probe.place();
        String cell =
            place.cell().isEmpty() ? model.cells().keySet().iterator().next() : place.cell();
        double area = bare.compartments(cell).stream().mapToDouble(Compartment::area).sum();
        Quantity conductance = Quantity.named(PULL).mul(area * CAPACITANCE_PER_AREA);
        Setup clamp = Stimuli.waveformClamp(command(each.series.target, dt), conductance);
        builder.place(place, clamp.named("fit_pull"));
      }
    }
    return builder.build();
  }

  /** All of the data, windows or not, so that the model enters each window in step with them. */
  private Waveform command(Target target, double dt) {
    double[] times = target.times();
    double[] values = target.values();
    int count = times.length;
    double[] knots = new double[count + 2];
    double[] levels = new double[count + 2];
    // An implicit step compares its last voltage with the command's mean, which is half a step older.
    double lead = settings.integrator() == Integrator.BACKWARD_EULER ? dt / 2 : 0;
    for (int i = 0; i < count; i++) {
      knots[i + 1] = times[i] - lead;
      levels[i + 1] = values[i];
    }
    knots[0] = knots[1] - (times[0] <= dt ? settings.settling() : 0);
    levels[0] = values[0];
    knots[count + 1] = knots[count] + 2 * dt;
    levels[count + 1] = values[count - 1];
    return Waveform.of(knots, levels);
  }
}
