package org.dualcable.tuning.fit.internal.loss;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.dualcable.solver.DivergenceException;
import org.dualcable.solver.Model;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Setup;
import org.dualcable.solver.Simulation;
import org.dualcable.tuning.fit.FitProblem;
import org.dualcable.tuning.fit.SolvedCurrent;
import org.dualcable.tuning.fit.internal.math.Residual;

/**
 * Solves for a problem's holding and threshold currents, and for their slopes.
 *
 * <p>A current I is fixed by a condition F(I, p) = 0, so dI/dp = -(∂F/∂p) / (∂F/∂I). To give the
 * sweeps that dependence, I is replaced in their stimuli by I + Σ (dI/dp) (p - p₀). At the present
 * values p₀ this changes no value, and the solver carries the slope along as it does any other.
 */
final class CurrentSolver {
  /** Names in a model file have no blank, so these cannot clash. */
  private static final String NUDGE = "fit nudge";

  private final FitProblem problem;
  private final List<String> parameters;
  private final Map<List<Object>, Simulation> simulations = new HashMap<>();

  /** The cells with threshold events, by their probes. */
  private final Map<String, String> eventCells;

  CurrentSolver(FitProblem problem, Map<String, String> eventCells) {
    this.eventCells = eventCells;
    this.problem = problem;
    parameters = problem.parameters();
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

      CurrentSearch search =
          new CurrentSearch(
              current,
              simulation(current, settings, false, set),
              problem.model(),
              eventCells.get(current.probe()));
      double found = search.find();
      double[] slopes =
          differentiated
              ? search.slopes(simulation(current, settings, true, set), found)
              : new double[values.length];
      set.put(current.constant(), found);
      for (int i = 0; i < values.length; i++) {
        set.put(slope(current.constant(), parameters.get(i)), slopes[i]);
      }
    }
    return set;
  }

  /** Whether some current has a z-score. */
  boolean hasScores() {
    return problem.solved().stream().anyMatch(each -> each.wanted().isPresent());
  }

  /** The z-scores of the currents that {@link #solve} gave, as a term of a target's loss. */
  LossTerm term(Map<String, Double> solved, TargetTrace host, NormalEquations sums) {
    List<ZScore> scores = scores(solved);
    sums.pool(scores.size(), group -> (int) group);
    for (int group = 0; group < scores.size(); group++) {
      ZScore each = scores.get(group);
      double[] row = new double[sums.width + 1];
      row[0] = (each.model() - each.mean()) / each.sd();
      for (int i = 0; i < sums.width; i++) {
        row[i + 1] =
            Objects.requireNonNull(solved.get(slope(each.name(), parameters.get(i)))) / each.sd();
      }
      sums.scores += each.score();
      sums.add(new Residual(group, each.weight(), row));
    }
    return LossTerm.measured(host, sums, run -> {});
  }

  List<ZScore> scores(Map<String, Double> solved) {
    List<ZScore> scores = new ArrayList<>();
    for (SolvedCurrent current : problem.solved()) {
      double found = Objects.requireNonNull(solved.get(current.constant()));
      current
          .wanted()
          .ifPresent(
              it ->
                  scores.add(
                      new ZScore(
                          it.name(),
                          "nA",
                          it.mean(),
                          it.sd(),
                          found,
                          Math.abs(found - it.mean()) / it.sd(),
                          current.weight())));
    }
    return scores;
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
              return Simulation.start(
                  model,
                  settings
                      .withDuration(current.duration().orElse(settings.duration()))
                      .withSensitivities(names));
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
      solved.forEach(current -> builder.constant(slope(current.constant(), parameter), 0));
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
              own = own.add(change.mul(Quantity.named(slope(current.constant(), parameter))));
            }
          }
          return name.equals(nudged) ? own.add(Quantity.named(NUDGE)) : own;
        });
  }

  private static String origin(String parameter) {
    return parameter + " now";
  }

  private static String slope(String constant, String parameter) {
    return constant + " by " + parameter;
  }
}
