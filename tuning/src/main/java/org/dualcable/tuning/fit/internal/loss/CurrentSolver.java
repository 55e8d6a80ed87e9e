package org.dualcable.tuning.fit.internal.loss;

import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoublePredicate;
import java.util.stream.Stream;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.dualcable.solver.DivergenceException;
import org.dualcable.solver.Model;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.Probe;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Sampler;
import org.dualcable.solver.Setup;
import org.dualcable.solver.Simulation;
import org.dualcable.tuning.fit.FitProblem;
import org.dualcable.tuning.fit.SolvedCurrent;
import org.dualcable.tuning.fit.internal.math.ArrayMath;
import org.dualcable.tuning.fit.internal.parameters.ParameterUsage;

/**
 * Solves for a problem's holding and threshold currents, and for their slopes.
 *
 * <p>A current I is fixed by a condition F(I, p) = 0, so dI/dp = -(∂F/∂p) / (∂F/∂I). To give the
 * sweeps that dependence, I is replaced in their stimuli by I + Σ (dI/dp) (p - p₀). At the present
 * values p₀ this changes no value, and the solver carries the slope along as it does any other.
 */
public final class CurrentSolver {
  /** Names in a model file have no blank, so these cannot clash. */
  private static final String NUDGE = "fit nudge";

  /** The first step away from the guess, and how far the search goes, nA. */
  private static final double FIRST_STEP = 0.05;

  private static final double REACH = 200;

  /** A threshold is bisected to this fraction of itself, or of the first step. */
  private static final double ACCURACY = 1e-4;

  /** A holding potential is met to this, mV. */
  private static final double VOLTAGE_ACCURACY = 1e-4;

  /** A held cell that passes this has fired, mV. */
  private static final double SPIKE = -10;

  /** How often the voltage is looked at, ms. */
  private static final double INTERVAL = 0.1;

  private final FitProblem problem;
  private final List<String> parameters;
  private final Map<List<Object>, Simulation> simulations = new HashMap<>();

  CurrentSolver(FitProblem problem) {
    this.problem = problem;
    parameters = problem.parameters();
  }

  /** Throws {@link ModelException} unless the last of a problem's currents can be solved for. */
  public static void check(FitProblem problem, SolvedCurrent current) {
    Model model = problem.model();
    String name = current.constant();
    Stream.concat(Stream.of(name), current.constants().keySet().stream())
        .filter(each -> !model.constants().containsKey(each))
        .forEach(each -> refuse(current, "'" + each + "' is not one of the model's constants"));
    Probe probe = model.probes().get(current.probe());
    if (probe == null || !probe.variable().equals("v")) {
      refuse(current, "no probe of a voltage is called '" + current.probe() + "'");
    }
    ParameterUsage usage = new ParameterUsage(model, name);
    if (!usage.isInStimulus || usage.isElsewhere) {
      refuse(
          current, "to be solved for, " + name + " must be used by stimuli, and by nothing else");
    }
    if (problem.sweeps().stream().anyMatch(sweep -> sweep.constants().containsKey(name))
        || problem.solved().stream().filter(each -> each.constant().equals(name)).count() > 1) {
      refuse(
          current, name + " is solved for, so it can be neither set by a sweep nor solved again");
    }
    for (SolvedCurrent other : problem.solved()) {
      if (current.constants().containsKey(other.constant())) {
        refuse(current, other.constant() + " has been solved for by then, and cannot be set");
      }
    }
  }

  private static void refuse(SolvedCurrent current, String cause) {
    throw new ModelException(current, cause);
  }

  /** A sweep's model, with stimuli that follow the solved currents. */
  Model following(Model model) {
    return following(model, problem.solved(), "");
  }

  /** A quantity of the stimuli, as {@link #following} has it. */
  Quantity following(Quantity quantity) {
    return following(quantity, problem.solved(), "");
  }

  /**
   * The constants to set in a model that follows the currents.
   *
   * @throws DivergenceException if no current meets a condition
   */
  Map<String, Double> solve(double[] values, RunSettings settings, boolean differentiated) {
    Map<String, Double> set = new LinkedHashMap<>();
    for (int i = 0; i < values.length && !problem.solved().isEmpty(); i++) {
      set.put(parameters.get(i), values[i]);
      set.put(origin(parameters.get(i)), values[i]);
    }
    for (SolvedCurrent current : problem.solved()) {
      Simulation plain = simulation(current, settings, false, set);
      double found = current.isThreshold() ? threshold(current, plain) : holding(current, plain);
      double[] slopes = new double[values.length];
      if (differentiated) {
        Simulation simulation = simulation(current, settings, true, set);
        double[] voltage = run(current, simulation, found);
        Arrays.setAll(slopes, i -> -voltage[i + 1] / voltage[values.length + 1]);
        if (!Double.isFinite(ArrayMath.norm(slopes))) {
          throw new DivergenceException(
              current.constant() + " has no effect on " + current.probe());
        }
      }
      set.put(current.constant(), found);
      for (int i = 0; i < values.length; i++) {
        set.put(slope(current, parameters.get(i)), slopes[i]);
      }
    }
    return set;
  }

  /** The least current that is known to fire. Its condition is that the spike keeps its time. */
  private double threshold(SolvedCurrent current, Simulation simulation) {
    DoublePredicate fires = level -> run(current, simulation, level)[0] >= current.voltage();
    double[] ends = bracket(current, fires);
    while (ends[1] - ends[0] > ACCURACY * Math.max(FIRST_STEP / 10, Math.abs(ends[1]))) {
      double middle = (ends[0] + ends[1]) / 2;
      ends[fires.test(middle) ? 1 : 0] = middle;
    }
    return ends[1];
  }

  private double holding(SolvedCurrent current, Simulation simulation) {
    Map<Double, Double> known = new HashMap<>();
    UnivariateFunction excess =
        level ->
            known.computeIfAbsent(level, at -> run(current, simulation, at)[0] - current.voltage());
    double[] ends = bracket(current, level -> excess.value(level) >= 0);
    double found =
        new BrentSolver(1e-9, 1e-9, VOLTAGE_ACCURACY).solve(500, excess, ends[0], ends[1]);
    if (Math.abs(excess.value(found)) > 1000 * VOLTAGE_ACCURACY) {
      throw new DivergenceException(
          "the cell fires before %s holds it at %s mV"
              .formatted(current.constant(), current.voltage()));
    }
    return found;
  }

  /** A current that is too weak and one that is enough, by steps that double from the guess. */
  private double[] bracket(SolvedCurrent current, DoublePredicate isEnough) {
    double here = problem.model().value(current.constant());
    boolean down = isEnough.test(here);
    for (double step = Math.max(FIRST_STEP, Math.abs(here) / 4); step < REACH; step *= 2) {
      double next = down ? here - step : here + step;
      if (isEnough.test(next) != down) {
        return new double[] {Math.min(here, next), Math.max(here, next)};
      }
      here = next;
    }
    throw new DivergenceException(
        "no value of %s within %s nA takes %s across %s mV; do its runs set the stimuli as they should?"
            .formatted(current.constant(), REACH, current.probe(), current.voltage()));
  }

  /** The voltage and its sensitivities just after the first spike begins, or else at the end. */
  private static double[] run(SolvedCurrent current, Simulation simulation, double level) {
    simulation.set(current.constant(), level);
    simulation.reseed(simulation.settings().seed());
    simulation.restart();
    Sampler sampler = new Sampler(simulation, List.of(simulation.probe(current.probe())));
    double spike =
        current.isThreshold() ? current.voltage() : Math.max(SPIKE, current.voltage() + 10);
    double end = simulation.settings().duration();
    double time = 0;
    do {
      time = Math.min(end, time + INTERVAL);
      sampler.sampleAt(time);
    } while (time < end && sampler.value(0) < spike);
    double[] row = new double[simulation.parameters().size() + 1];
    Arrays.setAll(row, i -> i == 0 ? sampler.value(0) : sampler.sensitivity(0, i - 1));
    return row;
  }

  private Simulation simulation(
      SolvedCurrent current,
      RunSettings settings,
      boolean differentiated,
      Map<String, Double> set) {
    Simulation simulation =
        simulations.computeIfAbsent(
            List.of(
                current,
                differentiated,
                settings.dt(),
                settings.tolerance(),
                settings.isAdaptive(),
                settings.integrator()),
            key -> {
              List<SolvedCurrent> earlier =
                  problem.solved().subList(0, problem.solved().indexOf(current));
              Model nudged =
                  problem.model().withValues(current.constants()).toBuilder()
                      .parameter(NUDGE, 0)
                      .build();
              Model model = following(nudged, earlier, current.constant());
              List<String> names =
                  differentiated ? List.copyOf(model.parameters().keySet()) : List.of();
              return Simulation.start(model, settings.withSensitivities(names));
            });
    set.forEach(simulation::set);
    return simulation;
  }

  private Model following(Model model, List<SolvedCurrent> solved, String nudged) {
    if (problem.solved().isEmpty()) {
      return model;
    }
    Model.Builder builder = Model.builder().temperature(model.temperature());
    model.parameters().forEach(builder::parameter);
    model.constants().forEach(builder::constant);
    model.cells().forEach(builder::cell);
    model.probes().forEach(builder::probe);
    model.detectors().forEach(builder::detector);
    model
        .synapses()
        .forEach(s -> builder.synapse(s.from(), s.to(), s.setup(), s.weight(), s.delay()));
    model.gapJunctions().forEach(g -> builder.gapJunction(g.one(), g.other(), g.setup()));
    for (String parameter : parameters) {
      builder.constant(origin(parameter), 0);
      solved.forEach(current -> builder.constant(slope(current, parameter), 0));
    }
    for (Model.Placement placement : model.placements()) {
      Setup setup = placement.setup();
      for (Map.Entry<String, Quantity> value : placement.setup().values().entrySet()) {
        setup = setup.with(value.getKey(), following(value.getValue(), solved, nudged));
      }
      builder.place(placement.place(), setup);
    }
    return builder.build();
  }

  private Quantity following(Quantity quantity, List<SolvedCurrent> solved, String nudged) {
    return quantity.evaluate(
        quantity,
        name -> {
          Quantity own = Quantity.named(name);
          for (SolvedCurrent current : solved) {
            for (int i = 0; current.constant().equals(name) && i < parameters.size(); i++) {
              String parameter = parameters.get(i);
              Quantity change = Quantity.named(parameter).sub(Quantity.named(origin(parameter)));
              own = own.add(change.mul(Quantity.named(slope(current, parameter))));
            }
          }
          return name.equals(nudged) ? own.add(Quantity.named(NUDGE)) : own;
        });
  }

  private static String origin(String parameter) {
    return parameter + " now";
  }

  private static String slope(SolvedCurrent current, String parameter) {
    return current.constant() + " by " + parameter;
  }
}
