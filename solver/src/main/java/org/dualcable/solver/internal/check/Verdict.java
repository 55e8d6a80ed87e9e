package org.dualcable.solver.internal.check;

/**
 * One sensitivity against finite differences.
 *
 * @param size its largest magnitude
 * @param step the best step, in the parameter's unit
 * @param error relative; infinite if no step gave a difference
 */
public record Verdict(String probe, String parameter, double size, double step, double error) {

  static Verdict untried(String probe, String parameter, double size) {
    return new Verdict(probe, parameter, size, Double.NaN, Double.POSITIVE_INFINITY);
  }

  /** No one step suits all parameters, so the best counts: a wrong derivative matches at none. */
  Verdict orBetter(double otherStep, double otherError) {
    return otherError < error ? new Verdict(probe, parameter, size, otherStep, otherError) : this;
  }
}
