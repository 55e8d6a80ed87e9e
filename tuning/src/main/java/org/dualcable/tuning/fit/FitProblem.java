package org.dualcable.tuning.fit;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.dualcable.solver.Backend;
import org.dualcable.solver.Model;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.RunSettings;
import org.dualcable.tuning.fit.internal.loss.TargetTrace;

/**
 * What is fitted to what. All the model's parameters are fitted, from their values in it. Each
 * method that makes a problem throws {@link ModelException} unless its parts fit together.
 * Immutable.
 */
public final class FitProblem {
  private final Model model;
  private final RunSettings settings;
  private final List<FitSweep> sweeps;
  private final Map<String, Bounds> bounds;
  private final Set<String> unstarted;
  private final List<SolvedCurrent> solved;

  private FitProblem(
      Model model,
      RunSettings settings,
      List<FitSweep> sweeps,
      Map<String, Bounds> bounds,
      Set<String> unstarted,
      List<SolvedCurrent> solved) {
    this.unstarted = Set.copyOf(unstarted);
    this.solved = List.copyOf(solved);
    this.model = model;
    this.settings = settings;
    this.sweeps = List.copyOf(sweeps);
    this.bounds = Map.copyOf(bounds);
    bounds.forEach((name, range) -> checkBounds(model, name, range));
  }

  /**
   * A problem without bounds.
   *
   * @param settings the step, duration, settling time and back end; the data set the sample times
   */
  public static FitProblem of(Model model, RunSettings settings, List<FitSweep> sweeps) {
    if (model.parameters().isEmpty()) {
      throw new ModelException("there is nothing to fit: the model has no parameters");
    }
    return toScore(model, settings, sweeps);
  }

  /** The same for {@link Fitter#score}, whose model needs no parameters. */
  public static FitProblem toScore(Model model, RunSettings settings, List<FitSweep> sweeps) {
    if (sweeps.stream().allMatch(FitSweep::heldOut)) {
      throw new ModelException("a fit needs a sweep with a target that is not held out");
    }
    return new FitProblem(model, settings, sweeps, Map.of(), Set.of(), List.of())
        .withSweepsChecked();
  }

  /** With bounds on one more parameter. */
  public FitProblem withBounds(String parameter, double min, double max) {
    Map<String, Bounds> more = new HashMap<>(bounds);
    more.put(parameter, new Bounds(min, max));
    return new FitProblem(model, settings, sweeps, more, unstarted, solved);
  }

  /** With a parameter whose start the fit chooses, anywhere between its bounds. */
  public FitProblem withoutStart(String parameter) {
    Bounds range = boundsOf(parameter);
    if (!Double.isFinite(range.max() - range.min())) {
      throw new ModelException("'" + parameter + "' needs a start, or else both of its bounds");
    }
    Set<String> more = new HashSet<>(unstarted);
    more.add(parameter);
    return new FitProblem(model, settings, sweeps, bounds, more, solved);
  }

  /** With one more current that is solved for, after those that it has. */
  public FitProblem withSolved(SolvedCurrent current) {
    List<SolvedCurrent> more = new ArrayList<>(solved);
    more.add(current);
    current.check(model, sweeps, solved);
    return new FitProblem(model, settings, sweeps, bounds, unstarted, more);
  }

  /** With another back end for every sweep. */
  public FitProblem withBackend(Backend backend) {
    return new FitProblem(model, settings.withBackend(backend), sweeps, bounds, unstarted, solved);
  }

  /** With other starting values for some of the parameters. */
  public FitProblem startingAt(Map<String, Double> values) {
    Set<String> fewer = new HashSet<>(unstarted);
    fewer.removeAll(values.keySet());
    return new FitProblem(model.withValues(values), settings, sweeps, bounds, fewer, solved)
        .withSweepsChecked();
  }

  /** The model, with the starting values. */
  public Model model() {
    return model;
  }

  /** How the model is run. */
  public RunSettings settings() {
    return settings;
  }

  /** The sweeps, held-out ones included. */
  public List<FitSweep> sweeps() {
    return sweeps;
  }

  /** The parameters' names, in the order of every array of values. */
  public List<String> parameters() {
    return List.copyOf(model.parameters().keySet());
  }

  /** The starting values. */
  public double[] start() {
    return model.parameters().values().stream().mapToDouble(Double::doubleValue).toArray();
  }

  /** A parameter's bounds. */
  public Bounds boundsOf(String parameter) {
    return bounds.getOrDefault(parameter, Bounds.NONE);
  }

  /** Whether the parameter's value in the model is a start, and does not only stand in for one. */
  public boolean hasStart(String parameter) {
    return !unstarted.contains(parameter);
  }

  /** The currents that are solved for, in order. */
  public List<SolvedCurrent> solved() {
    return solved;
  }

  private FitProblem withSweepsChecked() {
    sweeps.forEach(sweep -> checkSweep(model, settings, sweep));
    return this;
  }

  private static void checkBounds(Model model, String name, Bounds range) {
    Double value = model.parameters().get(name);
    if (value == null) {
      throw new ModelException("'" + name + "' has bounds, but is not a parameter");
    }
    if (value < range.min() || value > range.max()) {
      throw new ModelException(
          range,
          "%s starts at %s, outside its bounds of %s to %s"
              .formatted(name, value, range.min(), range.max()));
    }
  }

  private static void checkSweep(Model model, RunSettings settings, FitSweep sweep) {
    for (String name : sweep.constants().keySet()) {
      if (!model.constants().containsKey(name)) {
        throw new ModelException(
            sweep,
            "sweep '%s' sets '%s', but in a fit a sweep can set only constants"
                .formatted(sweep.name(), name));
      }
    }
    Model own = sweep.applyTo(model);
    if (!List.copyOf(own.parameters().keySet()).equals(List.copyOf(model.parameters().keySet()))) {
      throw new ModelException(sweep, "sweep '" + sweep.name() + "' has other parameters");
    }
    for (Target target : sweep.targets()) {
      if (!own.probes().containsKey(target.probe())) {
        throw new ModelException(
            target,
            "no probe is called '%s'; there are %s"
                .formatted(target.probe(), own.probes().keySet()));
      }
      TargetTrace.check(target, own, sweep.applyTo(settings));
    }
  }
}
