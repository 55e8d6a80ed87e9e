package org.dualcable.solver.internal.check;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.dualcable.solver.Model;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Simulation;
import org.dualcable.solver.Simulator;
import org.dualcable.solver.Traces;
import org.dualcable.solver.internal.error.Alignment;
import org.dualcable.solver.internal.error.ModelFacts;
import org.dualcable.solver.internal.error.RunDerivative;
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

  public final Traces run;
  public final List<Verdict> verdicts = new ArrayList<>();

  private final Model model;
  private final ShiftedRuns shifted;
  private final Alignment alignment;

  public ConvergedComparison(ModelFacts facts, RunSettings given) {
    model = facts.model;
    run = Simulator.runControlled(model, given);
    RunSettings settings = run.error().map(own -> own.applyTo(given)).orElse(given);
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

  /** What to try when some verdict fails. */
  public String advice(ModelFacts facts) {
    List<String> choosers = facts.choosers(false);
    String steps = "dualcable accuracy shows which steps will do";
    return choosers.isEmpty()
        ? "where a sensitivity fails, the steps may be too long, or the model may respond linearly only to tiny changes; "
            + steps
        : "%s. If none do, look at the select in mechanism %s: a jump that is passed slowly must be a threshold event"
            .formatted(steps, String.join(" or ", choosers));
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
      double size = share * RunDerivative.magnitude(model, parameters.get(i));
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
        RunDerivative.of(finer, Map.of(parameter, RunDerivative.magnitude(model, parameter)));
    return RunDerivative.largest(finer.spikes().isEmpty() ? response.traces[0] : response.spikes);
  }

  private List<Verdict> judge(String parameter, Traces finer, double vouchedStep) {
    double magnitude = RunDerivative.magnitude(model, parameter);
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
