package org.dualcable.ad;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.UnaryOperator;

/**
 * Compares derivatives with central finite differences. It throws {@link AssertionError}, so it
 * works in any test framework:
 *
 * <pre>{@code GradientCheck.standard().verify(MyFunctions::energy, 1.0, 2.5);}</pre>
 *
 * <p>No single step size suits every function, so several are tried, and a partial passes when one
 * of them agrees with it to the tolerance plus that step's rounding error.
 */
public final class GradientCheck {
  /** Steps as fractions of the input, largest first. */
  private static final double[] STEPS = {1e-3, 1e-4, 1e-5, 1e-6, 1e-7};

  /** How many rounding errors of its own size a function's value may have gathered. */
  private static final double ROUNDINGS = 16;

  private final double tolerance;
  private final List<String> inputNames;
  private final List<String> outputNames;

  private GradientCheck(double tolerance, List<String> inputNames, List<String> outputNames) {
    this.tolerance = tolerance;
    this.inputNames = List.copyOf(inputNames);
    this.outputNames = List.copyOf(outputNames);
  }

  /** A check to a relative tolerance of 1e-6. */
  public static GradientCheck standard() {
    return new GradientCheck(1e-6, List.of(), List.of());
  }

  /** This check with another relative tolerance. */
  public GradientCheck withTolerance(double relative) {
    if (!(relative > 0)) {
      throw new IllegalArgumentException("the tolerance must be positive, not " + relative);
    }
    return new GradientCheck(relative, inputNames, outputNames);
  }

  /** This check with names for its messages. */
  public GradientCheck withNames(List<String> inputs, List<String> outputs) {
    return new GradientCheck(tolerance, inputs, outputs);
  }

  /** Checks the gradient that dual numbers give. */
  public void verify(ScalarFunction function, double... x) {
    verifyJacobian(function.asVector(), x);
  }

  /** Checks the Jacobian that dual numbers give. */
  public void verifyJacobian(VectorFunction function, double... x) {
    verifyJacobian(
        point -> function.apply(Plain.listOf(point)).stream().mapToDouble(Plain::value).toArray(),
        Derivatives.jacobian(function, x),
        x);
  }

  /** Checks a Jacobian, as {@code [output][input]}, that came from anywhere. */
  public void verifyJacobian(UnaryOperator<double[]> function, double[][] jacobian, double... x) {
    List<String> faults = new ArrayList<>();
    double[] centre = function.apply(x.clone());
    for (int input = 0; input < x.length; input++) {
      List<Difference> differences = differences(function, x, input);
      for (int output = 0; output < jacobian.length; output++) {
        double claimed = jacobian[output][input];
        double nearest = Double.NaN;
        boolean agrees = false;
        // Where the slope passes through zero, the slope a step away sets the scale.
        double nearby = differences.get(0).bend(output, centre[output]);
        for (Difference difference : differences) {
          double slope = difference.slope(output);
          double miss = Math.abs(slope - claimed);
          agrees |=
              Double.isFinite(miss)
                  && miss <= tolerance * (Math.abs(slope) + nearby) + difference.rounding(output);
          if (Double.isNaN(nearest) || miss < Math.abs(nearest - claimed)) {
            nearest = slope;
          }
        }
        if (!agrees) {
          faults.add(describe(output, input, x[input], claimed, nearest));
        }
      }
    }
    if (!faults.isEmpty()) {
      throw new AssertionError(String.join("\n", faults));
    }
  }

  private static List<Difference> differences(
      UnaryOperator<double[]> function, double[] x, int input) {
    List<Difference> differences = new ArrayList<>();
    for (double fraction : STEPS) {
      double step = fraction * (x[input] == 0 ? 1 : Math.abs(x[input]));
      double[] above = x.clone();
      double[] below = x.clone();
      above[input] += step;
      below[input] -= step;
      double span = above[input] - below[input];
      differences.add(new Difference(function.apply(above), function.apply(below), span));
    }
    return differences;
  }

  private String describe(int output, int input, double at, double claimed, double measured) {
    String by = input < inputNames.size() ? inputNames.get(input) : "x" + input;
    return String.format(
        Locale.ROOT,
        "d(%s)/d(%s) at %s = %s is %.9g, but finite differences give %.9g:"
            + " off by %.2g relative, where %.2g is allowed",
        output < outputNames.size() ? outputNames.get(output) : "f" + output,
        by,
        by,
        at,
        claimed,
        measured,
        Math.abs(claimed - measured) / Math.max(Math.abs(claimed), Math.abs(measured)),
        tolerance);
  }

  private static final class Difference {
    private final double[] above;
    private final double[] below;
    private final double span;

    Difference(double[] above, double[] below, double span) {
      this.above = above;
      this.below = below;
      this.span = span;
    }

    double slope(int output) {
      return (above[output] - below[output]) / span;
    }

    double bend(int output, double centre) {
      double bend = Math.abs(above[output] + below[output] - 2 * centre) / span;
      return Double.isFinite(bend) ? bend : 0;
    }

    double rounding(int output) {
      return ROUNDINGS * Math.ulp(Math.abs(above[output]) + Math.abs(below[output])) / span;
    }
  }
}
