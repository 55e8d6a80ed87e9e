package org.dualcable.solver.internal.reference;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.BiFunction;
import org.dualcable.solver.DivergenceException;
import org.dualcable.solver.Model;
import org.dualcable.solver.Observer;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.internal.plan.Plan;
import org.dualcable.solver.internal.run.ClampedCrossings;
import org.dualcable.solver.internal.support.Parallel;
import org.ejml.data.DMatrixRMaj;

/**
 * Integrates a model's explicit sensitivity equations, from jump to jump. A sample that falls on a
 * jump is taken before it.
 */
public final class ReferenceRun {
  private static final int MOST_JUMPS_AT_ONCE = 100_000;

  private final Radau integrator;
  private final Discontinuities jumps;
  private final LevelCrossings crossings;
  private final List<BiFunction<Double, DMatrixRMaj, double[]>> probes;
  private final Observer observer;
  private final double[] times;
  private int sampled;

  private ReferenceRun(
      Model model, RunSettings settings, double[] times, double tolerance, Observer observer) {
    this.times = times;
    this.observer = observer;
    ModelEquations equations =
        new ModelEquations(Plan.unshared(model, settings.withAdaptiveSteps()));
    double start = -settings.settling();
    jumps = new Discontinuities(equations, start);
    crossings =
        new LevelCrossings(
            equations,
            jumps,
            ClampedCrossings.hiddenFrom(observer::spike, equations.plan, model::value));
    integrator = new Radau(equations, start, tolerance);
    probes = model.probes().values().stream().map(new ProbeReader(equations)::of).toList();
    observer.begin(List.copyOf(model.probes().keySet()), equations.numbers.parameters);
  }

  /**
   * Samples a model that has a continuous form at the given times, and returns the count of steps.
   *
   * @param tolerance of each step, relative to the largest that each number has been
   * @throws DivergenceException if the equations cannot be followed, or take over {@code mostSteps}
   */
  public static long run(
      Model model,
      RunSettings settings,
      double[] times,
      double tolerance,
      long mostSteps,
      Observer observer) {
    return new ReferenceRun(model, settings, times, tolerance, observer).toEnd(mostSteps);
  }

  private long toEnd(long mostSteps) {
    double end = times[times.length - 1];
    integrator.restart();
    crossings.act(integrator, new double[integrator.y.numCols]);
    while (true) {
      sampleUntil(integrator.time + Discontinuities.TIE, false);
      if (sampled == times.length) {
        return integrator.steps;
      }
      for (int count = 0; jumps.next() <= integrator.time + Discontinuities.TIE; count++) {
        crossings.act(integrator, jumps.takeNext(integrator));
        if (count > MOST_JUMPS_AT_ONCE) {
          throw stopped("events set each other off without end");
        }
      }
      double from = integrator.time;
      integrator.step(Math.min(end, jumps.next()));
      double crossing = crossings.first(integrator, from);
      if (!Double.isNaN(crossing)) {
        integrator.y = integrator.at(crossing);
        integrator.time = crossing;
      }
      sampleUntil(integrator.time, true);
      if (!Double.isNaN(crossing)) {
        integrator.restart();
        crossings.act(integrator, null);
      }
      if (integrator.steps > mostSteps) {
        throw stopped("the explicit equations have taken " + mostSteps + " steps");
      }
      Parallel.checkInterrupt();
    }
  }

  private DivergenceException stopped(String cause) {
    return new DivergenceException(
        String.format(Locale.ROOT, "%s at %.6g ms", cause, integrator.time));
  }

  private void sampleUntil(double limit, boolean withinStep) {
    for (; sampled < times.length && times[sampled] <= limit; sampled++) {
      double time = times[sampled];
      DMatrixRMaj y = withinStep ? integrator.at(time) : integrator.y;
      double[] values = new double[probes.size()];
      double[][] sensitivities = new double[probes.size()][];
      for (int probe = 0; probe < values.length; probe++) {
        double[] all = probes.get(probe).apply(time, y);
        values[probe] = all[0];
        sensitivities[probe] = Arrays.copyOfRange(all, 1, all.length);
      }
      observer.sample(time, values, sensitivities);
    }
  }
}
