package org.dualcable.benchmarks.accuracy;

import java.util.Locale;
import org.dualcable.formats.figure.Chart;
import org.dualcable.solver.Backend;

/** Each method's error against dual numbers, by the step of a finite difference. */
final class AccuracyPlot {
  private AccuracyPlot() {}

  static Chart of(MethodComparison comparison, Solution dual, Solution explicit) {
    Chart chart =
        new Chart(
                "Sensitivities of the Hodgkin-Huxley axon",
                "relative step of a difference",
                "error against dual numbers")
            .size(760, 460)
            .logX()
            .logY();
    double[] steps = MethodComparison.RELATIVE_STEPS.stream().mapToDouble(step -> step).toArray();
    for (Differences kind : Differences.values()) {
      double[] errors =
          MethodComparison.RELATIVE_STEPS.stream()
              .mapToDouble(
                  step -> comparison.differences(kind, step).solver().get().sensitivityError(dual))
              .toArray();
      chart.line(kind.name().toLowerCase(Locale.ROOT) + " differences", steps, errors);
    }
    level(
        chart,
        "explicit equations (the time step's error)",
        steps,
        explicit.sensitivityError(dual));
    for (Backend backend : new Backend[] {Backend.COMPILED, Backend.DERIVATIVE_STRUCTURE}) {
      MethodComparison.Method method = comparison.automatic(backend);
      level(chart, method.name(), steps, method.solver().get().sensitivityError(dual));
    }
    return chart;
  }

  private static void level(Chart chart, String name, double[] steps, double error) {
    chart.dashed(
        name, new double[] {steps[0], steps[steps.length - 1]}, new double[] {error, error});
  }
}
