package org.dualcable.solver.internal.check;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.dualcable.solver.Model;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Simulation;
import org.dualcable.solver.Simulator;
import org.dualcable.solver.Spike;
import org.dualcable.solver.Traces;
import org.dualcable.solver.internal.error.ModelFacts;
import org.dualcable.solver.internal.error.RunDerivative;
import org.dualcable.solver.internal.support.Parallel;

/**
 * The derivative of fixed steps against tiny differences of the same steps, which tests arithmetic.
 *
 * <p>An error is the largest difference over time, relative to the column's largest size. A column
 * counts as no smaller than a millionth of its probe over its parameter, since differences of the
 * probe cannot resolve less.
 */
public final class ExactComparison {
  /** Steps as fractions of the parameter, in the order in which they are tried. */
  private static final List<Double> STEPS = List.of(1e-5, 1e-6, 1e-4, 1e-7, 1e-3, 1e-8, 1e-2, 1e-9);

  private static final double RESOLUTION = 1e-6;

  /** A model whose differences would take more seconds than this is checked more cheaply. */
  static final double BUDGET = 4;

  /** The run that is checked. That of a large model ends after its third spike. */
  public final Traces run;

  public final RunSettings settings;
  public final List<Verdict> verdicts = new ArrayList<>();
  final ShiftedRuns shifted;

  private final Model model;
  private final RunSettings whole;
  private final double tolerance;
  private final boolean isLarge;

  public ExactComparison(ModelFacts facts, RunSettings given, double tolerance) {
    model = facts.model;
    whole = given;
    this.tolerance = tolerance;
    int count = given.sensitivities().map(List::size).orElse(model.parameters().size());
    isLarge = 2 * count * facts.secondsPerStep(given, 0) * given.duration() / given.dt() > BUDGET;
    settings = isLarge ? given.withDuration(untilThirdSpike(given)) : given;
    run = Simulator.run(model, settings);
    shifted = new ShiftedRuns(model, settings, run);
    Map<String, List<Verdict>> best = new LinkedHashMap<>();
    for (String parameter : run.parameters()) {
      List<Verdict> own = new ArrayList<>();
      for (String probe : run.probes()) {
        own.add(
            Verdict.untried(
                probe, parameter, RunDerivative.largest(run.sensitivities(probe, parameter))));
      }
      best.put(parameter, own);
    }
    if (isLarge && count > 2) {
      improve(run.parameters(), best);
    }
    List<String> left =
        run.parameters().stream().filter(p -> !isWithin(List.of(p), best, tolerance)).toList();
    Parallel.map(left.size(), given.threads(), i -> improve(List.of(left.get(i)), best));
    best.values().forEach(verdicts::addAll);
  }

  /** The spikes of the whole duration, even if the check ended sooner. */
  public List<Spike> allSpikes() {
    return settings.duration() == whole.duration()
        ? run.spikes()
        : Simulator.run(model, whole.withoutSensitivities()).spikes();
  }

  /** By then every term of the equations has been at work. */
  private double untilThirdSpike(RunSettings given) {
    Simulation plain = Simulation.start(model, given.withoutSensitivities());
    Map<String, Integer> counts = new LinkedHashMap<>();
    plain.onSpike(spike -> counts.merge(spike.cell(), 1, Integer::sum));
    while (plain.time() < given.duration()
        && (counts.size() < model.cells().size()
            || counts.values().stream().anyMatch(n -> n < 3))) {
      plain.advanceTo(plain.time() + 40 * given.dt());
    }
    return Math.min(given.duration(), plain.time());
  }

  /**
   * Shifts these parameters together, each by an amount that gives it about the same effect. What
   * is left of the difference then bounds the error of each.
   */
  private boolean improve(List<String> parameters, Map<String, List<Verdict>> best) {
    double strongest = parameters.stream().mapToDouble(this::effect).max().orElseThrow();
    double weakest =
        Math.max(
            1e-3 * strongest, parameters.stream().mapToDouble(this::effect).min().orElseThrow());
    Map<String, Double> direction = new LinkedHashMap<>();
    for (String parameter : parameters) {
      double share = Math.min(1, weakest / effect(parameter));
      double sign = direction.size() % 3 == 1 ? -1 : 1;
      direction.put(parameter, sign * share * RunDerivative.magnitude(model, parameter));
    }
    RunDerivative claimed = RunDerivative.of(run, direction);
    for (double fraction : steps(weakest * Math.sqrt(parameters.size()))) {
      RunDerivative found = shifted.central(direction, fraction).orElse(null);
      for (int probe = 0; found != null && probe < run.probes().size(); probe++) {
        double miss = RunDerivative.distance(found.traces[probe], claimed.traces[probe]);
        for (String parameter : parameters) {
          List<Verdict> own = Objects.requireNonNull(best.get(parameter));
          double weight = Math.abs(Objects.requireNonNull(direction.get(parameter)));
          double scale = scale(model, run, run.probes().get(probe), parameter);
          own.set(probe, own.get(probe).orBetter(fraction * weight, miss / weight / scale));
        }
      }
      if (isWithin(parameters, best, isLarge ? tolerance : tolerance / 10)) {
        return true;
      }
    }
    return false;
  }

  /** Where runs are dear, those that move a probe by about 1e-5 of itself come first. */
  private List<Double> steps(double effect) {
    Comparator<Double> fitting =
        Comparator.comparingDouble(h -> Math.abs(Math.log(h * effect / 1e-5)));
    return isLarge ? STEPS.stream().sorted(fitting).toList() : STEPS;
  }

  /** The largest d ln(probe) / d ln(parameter), roughly. */
  private double effect(String parameter) {
    double effect = RESOLUTION;
    for (String probe : run.probes()) {
      double size = Math.max(Double.MIN_NORMAL, RunDerivative.largest(run.values(probe)));
      double change = RunDerivative.largest(run.sensitivities(probe, parameter));
      effect =
          Math.max(
              effect, Math.min(1e30, change * RunDerivative.magnitude(model, parameter) / size));
    }
    return effect;
  }

  private static boolean isWithin(
      List<String> parameters, Map<String, List<Verdict>> best, double limit) {
    return parameters.stream()
        .flatMap(parameter -> Objects.requireNonNull(best.get(parameter)).stream())
        .allMatch(verdict -> verdict.error() <= limit);
  }

  static double scale(Model model, Traces traces, String probe, String parameter) {
    double floor =
        RESOLUTION
            * RunDerivative.largest(traces.values(probe))
            / RunDerivative.magnitude(model, parameter);
    return Math.max(
        Double.MIN_NORMAL,
        Math.max(floor, RunDerivative.largest(traces.sensitivities(probe, parameter))));
  }
}
