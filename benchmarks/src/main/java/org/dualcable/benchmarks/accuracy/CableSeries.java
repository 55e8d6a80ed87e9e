package org.dualcable.benchmarks.accuracy;

import static org.dualcable.benchmarks.accuracy.Rallpack.CM;
import static org.dualcable.benchmarks.accuracy.Rallpack.RA;
import static org.dualcable.benchmarks.accuracy.Rallpack.RM;

/**
 * The closed form for a sealed passive cylinder with a current step into x = 0, and its derivatives
 * by Rm, Ra and Cm, taken by hand. Sizes are in µm.
 *
 * <pre>
 * v = rest + I r λ cosh((L-x)/λ) / sinh(L/λ) - I/(π d L) Σ aₙ cos(nπx/L) exp(-Gₙ t/Cm) / Gₙ
 * r = 4 Ra/(π d²)    λ² = Rm d/(4 Ra)    Gₙ = 1/Rm + (nπ/L)² d/(4 Ra)    a₀ = 1, else 2
 * </pre>
 */
record CableSeries(double length, double diameter) {
  private static final double CM_PER_UM = 1e-4;

  /** In mA, so that ohms give mV. */
  private static final double CURRENT = Rallpack.CURRENT * 1e-6;

  /** A mode that has decayed by this exponent is below rounding. */
  private static final double NEGLIGIBLE = 45;

  /** The voltage at these distances from the stimulus, over a Rallpack's duration. */
  Solution at(double... positions) {
    Solution solution =
        new Solution(positions.length, 3, Rallpack.DURATION, Rallpack.SAMPLE_INTERVAL);
    for (int probe = 0; probe < positions.length; probe++) {
      solution.values(probe)[0] = Rallpack.REST;
      for (int sample = 1; sample < solution.samples(); sample++) {
        fill(solution, probe, sample, positions[probe] * CM_PER_UM);
      }
    }
    return solution;
  }

  private void fill(Solution solution, int probe, int sample, double x) {
    double l = length * CM_PER_UM;
    double d = diameter * CM_PER_UM;
    double lambda = Math.sqrt(RM * d / (4 * RA));
    double rest = (l - x) / lambda;
    double whole = l / lambda;
    double v = CURRENT * 4 * RA / (Math.PI * d * d) * lambda * Math.cosh(rest) / Math.sinh(whole);
    double byLogLambda = v * (1 - rest * Math.tanh(rest) + whole / Math.tanh(whole));
    double byRm = byLogLambda / (2 * RM);
    double byRa = (v - byLogLambda / 2) / RA;
    double byCm = 0;
    // Times a conductance in S/cm², this is the exponent: ms over µF/cm².
    double elapsed = 1e3 * sample * Rallpack.SAMPLE_INTERVAL / CM;
    for (int n = 0; ; n++) {
      double wave = n * Math.PI / l;
      double axial = wave * wave * d / (4 * RA);
      double g = 1 / RM + axial;
      if (g * elapsed > NEGLIGIBLE) {
        break;
      }
      double weight = (n == 0 ? 1 : 2) * CURRENT / (Math.PI * d * l);
      double mode = weight * Math.cos(wave * x) * Math.exp(-g * elapsed) / g;
      double byG = mode * (elapsed + 1 / g);
      v -= mode;
      byRm -= byG / (RM * RM);
      byRa -= byG * axial / RA;
      byCm -= mode * g * elapsed / CM;
    }
    solution.values(probe)[sample] = Rallpack.REST + v;
    solution.sensitivities(probe, 0)[sample] = byRm;
    solution.sensitivities(probe, 1)[sample] = byRa;
    solution.sensitivities(probe, 2)[sample] = byCm;
  }
}
