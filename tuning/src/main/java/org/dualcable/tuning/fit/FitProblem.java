package org.dualcable.tuning.fit;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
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
  private Model model;
  private RunSettings settings;
  private final List<FitSweep> sweeps;
  private final Map<String, Bounds> bounds = new HashMap<>();
  private final Set<String> unstarted = new HashSet<>();
  private final Map<String, Scale> scales = new HashMap<>();
  private final Map<String, Prior> priors = new LinkedHashMap<>();
  private final List<Derived> derived = new ArrayList<>();
  private final List<SolvedCurrent> solved = new ArrayList<>();

  private FitProblem(Model model, RunSettings settings, List<FitSweep> sweeps) {
    this.model = model;
    this.settings = settings;
    this.sweeps = List.copyOf(sweeps);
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
    return new FitProblem(model, settings, sweeps).withSweepsChecked();
  }

  /** With bounds on one more parameter. */
  public FitProblem withBounds(String parameter, double min, double max) {
    return changed(copy -> copy.bounds.put(parameter, new Bounds(min, max)));
  }

  /** With the scale of one more parameter, in place of the one that its use and bounds suggest. */
  public FitProblem withScale(String parameter, Scale scale) {
    return changed(copy -> copy.scales.put(parameter, scale));
  }

  /** With a prior on one more parameter, or on a derived value that the problem has. */
  public FitProblem withPrior(String name, Prior prior) {
    if (!model.parameters().containsKey(name) && !isDerived(name)) {
      throw new ModelException(
          prior, "'" + name + "' has a prior, but is no parameter or derived value");
    }
    return changed(copy -> copy.priors.put(name, prior));
  }

  /** With one more derived value. */
  public FitProblem withDerived(Derived value) {
    if (model.parameters().containsKey(value.name()) || isDerived(value.name())) {
      throw new ModelException(value, "the name '" + value.name() + "' is already taken");
    }
    value.value().names().forEach(model::value);
    return changed(copy -> copy.derived.add(value));
  }

  /** With a parameter whose start the fit chooses, anywhere between its bounds. */
  public FitProblem withoutStart(String parameter) {
    Bounds range = boundsOf(parameter);
    if (!Double.isFinite(range.max() - range.min())) {
      throw new ModelException("'" + parameter + "' needs a start, or else both of its bounds");
    }
    return changed(copy -> copy.unstarted.add(parameter));
  }

  /** With one more current that is solved for, after those that it has. */
  public FitProblem withSolved(SolvedCurrent current) {
    current.check(model, sweeps, solved);
    return changed(copy -> copy.solved.add(current));
  }

  /** With another back end for every sweep. */
  public FitProblem withBackend(Backend backend) {
    return changed(copy -> copy.settings = settings.withBackend(backend));
  }

  /** With other starting values for some of the parameters. */
  public FitProblem startingAt(Map<String, Double> values) {
    return changed(
            copy -> {
              copy.model = model.withValues(values);
              copy.unstarted.removeAll(values.keySet());
            })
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
    return List.copyOf(solved);
  }

  /** A parameter's scale, if it was given one. */
  public Optional<Scale> scaleOf(String parameter) {
    return Optional.ofNullable(scales.get(parameter));
  }

  /** The priors, by the names of parameters and derived values. */
  public Map<String, Prior> priors() {
    return Collections.unmodifiableMap(priors);
  }

  /** The derived values, in order. */
  public List<Derived> derived() {
    return Collections.unmodifiableList(derived);
  }

  private boolean isDerived(String name) {
    return derived.stream().anyMatch(each -> each.name().equals(name));
  }

  private FitProblem changed(Consumer<FitProblem> change) {
    FitProblem copy = new FitProblem(model, settings, sweeps);
    copy.bounds.putAll(bounds);
    copy.unstarted.addAll(unstarted);
    copy.scales.putAll(scales);
    copy.priors.putAll(priors);
    copy.derived.addAll(derived);
    copy.solved.addAll(solved);
    change.accept(copy);
    copy.bounds.forEach((name, range) -> checkBounds(copy.model, name, range));
    copy.scales.forEach(copy::checkScale);
    return copy;
  }

  private void checkScale(String name, Scale scale) {
    if (!model.parameters().containsKey(name)) {
      throw new ModelException("'" + name + "' has a scale, but is not a parameter");
    }
    double min = boundsOf(name).min();
    if (scale == Scale.LOG && (model.value(name) <= 0 || (Double.isFinite(min) && min <= 0))) {
      throw new ModelException("on a log scale, the value and min of " + name + " must be above 0");
    }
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
