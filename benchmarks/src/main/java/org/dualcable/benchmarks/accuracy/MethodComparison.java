package org.dualcable.benchmarks.accuracy;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import org.dualcable.solver.Backend;
import org.dualcable.solver.Integrator;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Simulation;

/** Every way to get the axon's sensitivities, with the solver at one step and integrator. */
final class MethodComparison {
  static final double DT = 0.005;
  static final List<Double> RELATIVE_STEPS =
      List.of(1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9, 1e-10, 1e-11, 1e-12);

  /** A method; {@code discrete} says that it differentiates the solver's steps. */
  record Method(String name, boolean discrete, Supplier<Solution> solver) {}

  private final RunSettings settings = SealedCylinder.settings(DT, Integrator.CRANK_NICOLSON);
  private final Simulation plain =
      Simulation.start(SealedCylinder.AXON.model(), settings.withoutSensitivities());

  Method plain() {
    return new Method("a plain run", true, () -> Solution.of(plain));
  }

  Method automatic(Backend backend) {
    Simulation simulation =
        Simulation.start(SealedCylinder.AXON.model(), settings.withBackend(backend));
    String name =
        switch (backend) {
          case COMPILED -> "compiled";
          case DUAL -> "dual numbers";
          case DERIVATIVE_STRUCTURE -> "DerivativeStructure";
        };
    return new Method(name, true, () -> Solution.of(simulation));
  }

  Method differences(Differences kind, double step) {
    String name = String.format(Locale.ROOT, "%s differences, %.0e", kind, step);
    return new Method(name.toLowerCase(Locale.ROOT), true, () -> kind.solve(plain, step));
  }

  List<Method> all() {
    List<Method> methods = new ArrayList<>();
    for (Backend backend : Backend.values()) {
      methods.add(automatic(backend));
    }
    for (double tolerance : new double[] {1e-4, 1e-7, 1e-10}) {
      String name = String.format(Locale.ROOT, "explicit equations, tolerance %.0e", tolerance);
      methods.add(
          new Method(
              name, false, () -> SensitivityEquations.solve(SealedCylinder.AXON, tolerance)));
    }
    for (Differences kind : Differences.values()) {
      RELATIVE_STEPS.forEach(step -> methods.add(differences(kind, step)));
    }
    return methods;
  }
}
