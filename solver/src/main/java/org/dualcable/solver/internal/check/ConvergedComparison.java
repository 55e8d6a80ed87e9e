package org.dualcable.solver.internal.check;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.dualcable.solver.DivergenceException;
import org.dualcable.solver.Model;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Simulation;
import org.dualcable.solver.Simulator;
import org.dualcable.solver.Traces;
import org.dualcable.solver.internal.support.Parallel;

/**
 * A run's sensitivities against those of the converged model: central differences of runs at a far
 * tighter tolerance. Tiny differences of the run itself would only show its steps moving.
 */
public final class ConvergedComparison {
  /** Steps as fractions of the parameter, in the order in which they are tried. */
  private static final double[] STEPS = {1e-3, 1e-2, 1e-4, 1e-5};

  /** The largest tolerance, mV, of a run that stands for the model. */
  private static final double TIGHT = 1e-5;

  /** An error that further steps need not improve on. */
  private static final double SETTLED = 0.01;

  /** A fixed step's error beyond which a user should know of it. */
  private static final double COARSE = 0.2;

  public final Traces run;
  public final List<Verdict> verdicts = new ArrayList<>();

  private final Model model;
  private final ShiftedRuns shifted;
  private final Alignment alignment;

  public ConvergedComparison(ModelFacts facts, RunSettings settings) {
    model = facts.model;
    run = Simulator.run(model, settings);
    // With noise, other steps would be another model, so only the differences' size can differ.
    RunSettings tight = facts.fixedStepReasons.isEmpty() ? tight(settings) : settings;
    Simulation fine = Simulation.start(model, tight);
    Traces finer = Simulator.run(fine);
    shifted = new ShiftedRuns(model, tight, finer);
    alignment = new Alignment(facts, run, settings, finer);
    List<String> parameters = run.parameters();
    double seconds = 2L * parameters.size() * fine.steps() * facts.secondsPerStep(tight, 0);
    double vouched =
        seconds > ExactComparison.BUDGET
                && parameters.size() > 2
                && facts.fixedStepReasons.isEmpty()
            ? stepThatAgrees(finer, new Alignment(facts, finer, tight, finer))
            : Double.NaN;
    Parallel.map(
            parameters.size(), settings.threads(), i -> judge(parameters.get(i), finer, vouched))
        .forEach(verdicts::addAll);
  }

  /** Says so if fixed steps are too long for some sensitivity to be that of the model. */
  public static Optional<String> warning(ModelFacts facts, Traces run, RunSettings settings) {
    if (!facts.fixedStepReasons.isEmpty()) {
      return Optional.empty();
    }
    Traces finer;
    try {
      finer = Simulator.run(facts.model, settings.withAdaptiveSteps().withTolerance(10 * TIGHT));
    } catch (DivergenceException | ModelException fault) {
      return Optional.of("on adaptive steps, " + fault.getMessage());
    }
    Alignment alignment = new Alignment(facts, run, settings, finer);
    double worst = COARSE;
    String name = "";
    for (String parameter : run.parameters()) {
      Map<String, Double> direction =
          Map.of(parameter, ShiftedRuns.magnitude(facts.model, parameter));
      RunDerivative own = RunDerivative.of(run, direction);
      RunDerivative wanted = RunDerivative.of(finer, direction);
      for (int row = 0; row < alignment.rows.size(); row++) {
        double error = alignment.error(row, own, wanted);
        if (error > worst) {
          worst = error;
          name = "d(" + alignment.rows.get(row) + ")/d(" + parameter + ")";
        }
      }
    }
    return name.isEmpty()
        ? Optional.empty()
        : Optional.of(
            String.format(
                Locale.ROOT,
                "%s is exact for steps of %s ms, but %.0f%% off the converged model's; use"
                    + " integrator = \"adaptive\", or see dualcable accuracy for a dt that will do",
                name,
                settings.dt(),
                100 * worst));
  }

  private static RunSettings tight(RunSettings settings) {
    double tolerance = settings.isAdaptive() ? Math.min(TIGHT, settings.tolerance() / 100) : TIGHT;
    return settings.withAdaptiveSteps().withTolerance(Math.max(1e-9, tolerance));
  }

  /**
   * Where runs are dear, one difference that shifts all parameters at once vouches for the finer
   * run's own sensitivities. Each is shifted so as to have about the same effect. NaN if none does.
   */
  private double stepThatAgrees(Traces finer, Alignment itself) {
    List<String> parameters = finer.parameters();
    double[] effects = parameters.stream().mapToDouble(p -> effect(finer, p)).toArray();
    double median = Arrays.stream(effects).sorted().toArray()[effects.length / 2];
    Map<String, Double> direction = new LinkedHashMap<>();
    for (int i = 0; i < effects.length; i++) {
      double share = effects[i] > median / 10 ? median / effects[i] : 10;
      double size = share * ShiftedRuns.magnitude(model, parameters.get(i));
      direction.put(parameters.get(i), (i % 3 == 1 ? -size : size) / Math.sqrt(effects.length));
    }
    RunDerivative claimed = RunDerivative.of(finer, direction);
    for (double step : STEPS) {
      RunDerivative found = shifted.whereLinear(direction, step).orElse(null);
      if (found != null
          && IntStream.range(0, itself.rows.size())
              .allMatch(row -> itself.error(row, claimed, found) <= SETTLED)) {
        return step;
      }
    }
    return Double.NaN;
  }

  private double effect(Traces finer, String parameter) {
    RunDerivative response =
        RunDerivative.of(finer, Map.of(parameter, ShiftedRuns.magnitude(model, parameter)));
    return RunDerivative.largest(finer.spikes().isEmpty() ? response.traces[0] : response.spikes);
  }

  private List<Verdict> judge(String parameter, Traces finer, double vouchedStep) {
    double magnitude = ShiftedRuns.magnitude(model, parameter);
    Map<String, Double> direction = Map.of(parameter, magnitude);
    RunDerivative own = RunDerivative.of(run, direction);
    List<Verdict> best = new ArrayList<>();
    for (String name : alignment.rows) {
      double[] column = best.size() < own.traces.length ? own.traces[best.size()] : own.spikes;
      best.add(Verdict.untried(name, parameter, RunDerivative.largest(column) / magnitude));
    }
    RunDerivative converged = RunDerivative.of(finer, direction);
    if (!Double.isNaN(vouchedStep)) {
      improve(best, vouchedStep * magnitude, own, converged);
      return best;
    }
    for (double step : STEPS) {
      shifted
          .whereLinear(direction, step)
          .ifPresent(found -> improve(best, step * magnitude, own, found));
      // No other step can help once the differences are as near as the finer run's own derivative.
      if (IntStream.range(0, best.size())
          .allMatch(
              row ->
                  best.get(row).error() <= SETTLED
                      || Math.abs(best.get(row).error() - alignment.error(row, own, converged))
                          <= SETTLED / 10)) {
        break;
      }
    }
    return best;
  }

  private void improve(List<Verdict> best, double step, RunDerivative own, RunDerivative wanted) {
    for (int row = 0; row < best.size(); row++) {
      best.set(row, best.get(row).orBetter(step, alignment.error(row, own, wanted)));
    }
  }
}
