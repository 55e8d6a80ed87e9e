package org.dualcable.mechanisms;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.UnaryOperator;
import org.dualcable.ad.CompiledFunction;
import org.dualcable.ad.GradientCheck;
import org.dualcable.ad.Plain;
import org.dualcable.mechanisms.internal.check.Audit;
import org.dualcable.mechanisms.internal.check.Conditions;
import org.dualcable.mechanisms.internal.check.MechanismFunction;

/**
 * Checks a mechanism's equations and derivatives in one call, from any test framework: {@code
 * MechanismCheck.verify(new MyChannel())}.
 *
 * <p>It fails on a state with no equation, a negative rate or time constant, a gate outside 0 to 1,
 * {@code onSpike} on a density mechanism, and a {@code define} that keeps state, draws numbers or
 * casts its {@code T}. It prints {@link #warnings} to standard error.
 *
 * <p>At every whole millivolt, its current, conductance, starting values, step and response to a
 * spike must be finite. Their derivatives by everything that the mechanism reads, from dual numbers
 * and from compiled code, must match finite differences. Where the mechanism itself jumps or bends
 * at a voltage, the derivatives are checked beside it.
 */
public final class MechanismCheck {
  private static final double TOLERANCE = 1e-5;

  private MechanismCheck() {}

  /**
   * Checks from -120 to 60 mV.
   *
   * @throws AssertionError naming the voltage, and the state or the derivative
   */
  public static void verify(Mechanism mechanism) {
    verify(mechanism, Audit.LOWEST_VOLTAGE, Audit.HIGHEST_VOLTAGE);
  }

  /** Checks between two voltages in mV. */
  public static void verify(Mechanism mechanism, double from, double to) {
    if (!(from <= to)) {
      throw new IllegalArgumentException("no voltage lies from " + from + " to " + to + " mV");
    }
    Audit audit = new Audit(Conditions.of(mechanism), from, to);
    audit.warnings().forEach(warning -> System.err.println("warning: " + warning));
    if (!audit.faults().isEmpty()) {
      throw new AssertionError(String.join("\n", audit.faults()));
    }
    verifyDerivatives(mechanism, from, to);
  }

  /**
   * What may be a mistake: no current and no effect, a unit that is unknown or does not fit its
   * use, a concentration that starts at 0, or a parameter that nothing depends on.
   */
  public static List<String> warnings(Mechanism mechanism) {
    return new Audit(Conditions.of(mechanism), Audit.LOWEST_VOLTAGE, Audit.HIGHEST_VOLTAGE)
        .warnings();
  }

  private static void verifyDerivatives(Mechanism mechanism, double from, double to) {
    MechanismFunction function = new MechanismFunction(mechanism);
    CompiledFunction compiled = CompiledFunction.of(function, function.inputNames().size(), 1);
    GradientCheck check =
        GradientCheck.standard()
            .withTolerance(TOLERANCE)
            .withNames(function.inputNames(), function.outputNames());
    UnaryOperator<double[]> plain =
        x -> function.apply(Plain.listOf(x)).stream().mapToDouble(Plain::value).toArray();
    for (double voltage = from; voltage <= to; voltage++) {
      double[] x = function.typicalInputs(voltage);
      try {
        requireFinite(plain.apply(x), function.outputNames());
        x[0] += isSmoothInVoltage(plain, x) ? 0 : 0.37;
        check.verifyJacobian(function, x);
        check.verifyJacobian(plain, jacobian(compiled, x, function.outputNames().size()), x);
      } catch (AssertionError fault) {
        throw new AssertionError(
            String.format(
                Locale.ROOT,
                "mechanism %s at %s mV:%n%s",
                mechanism.name(),
                voltage,
                fault.getMessage()),
            fault);
      }
    }
  }

  private static void requireFinite(double[] values, List<String> names) {
    List<String> faults = new ArrayList<>();
    for (int i = 0; i < values.length; i++) {
      if (!Double.isFinite(values[i])) {
        faults.add(names.get(i) + " is " + values[i]);
      }
    }
    if (!faults.isEmpty()) {
      throw new AssertionError(String.join(", ", faults) + "; for x / (exp(x) - 1), use exprelr");
    }
  }

  /** A smooth function's second difference shrinks a hundredfold with a tenth of the step. */
  private static boolean isSmoothInVoltage(UnaryOperator<double[]> function, double[] x) {
    double[] centre = function.apply(x);
    double[] wide = secondDifference(function, x, centre, 1e-2);
    double[] narrow = secondDifference(function, x, centre, 1e-3);
    for (int i = 0; i < centre.length; i++) {
      if (narrow[i] > wide[i] / 30 + 1e-9 * Math.abs(centre[i])) {
        return false;
      }
    }
    return true;
  }

  private static double[] secondDifference(
      UnaryOperator<double[]> function, double[] x, double[] centre, double step) {
    double[] sum = new double[centre.length];
    for (double offset : new double[] {-step, step}) {
      double[] shifted = x.clone();
      shifted[0] += offset;
      double[] y = function.apply(shifted);
      for (int i = 0; i < sum.length; i++) {
        sum[i] += y[i] - centre[i];
      }
    }
    return Arrays.stream(sum).map(Math::abs).toArray();
  }

  private static double[][] jacobian(CompiledFunction compiled, double[] x, int outputs) {
    compiled.set(0, x);
    compiled.evaluate();
    double[][] jacobian = new double[outputs][x.length];
    for (int output = 0; output < outputs; output++) {
      for (int input = 0; input < x.length; input++) {
        jacobian[output][input] = compiled.partial(0, output, input);
      }
    }
    return jacobian;
  }
}
