package org.dualcable.benchmarks.accuracy;

import java.util.List;
import org.apache.commons.math3.stat.regression.SimpleRegression;
import org.dualcable.solver.Backend;
import org.dualcable.solver.Integrator;
import org.dualcable.solver.Simulation;

/** How the solver's sensitivities approach those of the explicit equations as dt shrinks. */
final class Convergence {
  static final List<Double> STEPS = List.of(0.02, 0.01, 0.005, 0.0025, 0.00125);

  /** The tolerance at which the explicit equations serve as the truth. */
  static final double REFERENCE_TOLERANCE = 1e-13;

  private final Solution reference;
  private final List<Solution> solutions;

  Convergence(SealedCylinder cable, Solution reference, Integrator integrator, Backend backend) {
    this.reference = reference;
    solutions =
        STEPS.stream()
            .map(dt -> SealedCylinder.settings(dt, integrator).withBackend(backend))
            .map(settings -> Solution.of(Simulation.start(cable.model(), settings)))
            .toList();
  }

  /** One parameter's error at each of {@link #STEPS}. */
  double[] errors(int parameter) {
    return solutions.stream().mapToDouble(s -> s.sensitivityError(reference, parameter)).toArray();
  }

  /** The least-squares slope of log error against log dt. */
  static double slope(double[] errors) {
    SimpleRegression line = new SimpleRegression();
    for (int i = 0; i < errors.length; i++) {
      line.addData(Math.log(STEPS.get(i)), Math.log(errors[i]));
    }
    return line.getSlope();
  }
}
