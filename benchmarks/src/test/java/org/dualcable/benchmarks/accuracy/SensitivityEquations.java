package org.dualcable.benchmarks.accuracy;

import static org.dualcable.benchmarks.accuracy.SealedCylinder.CM;
import static org.dualcable.benchmarks.accuracy.SealedCylinder.DIAMETER;
import static org.dualcable.benchmarks.accuracy.SealedCylinder.LENGTH;
import static org.dualcable.benchmarks.accuracy.SealedCylinder.RA;

import org.apache.commons.math3.ode.FirstOrderDifferentialEquations;
import org.apache.commons.math3.ode.FirstOrderIntegrator;
import org.apache.commons.math3.ode.nonstiff.DormandPrince853Integrator;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * The gradient model of Landsmeer et al. (arXiv:2412.07327), with no automatic differentiation.
 *
 * <pre>
 * v' = D Δv + (stimulus - i(v, s)) / cm      D = diameter / (4 ra cm dx²)
 * s' = α(v) (1 - s) - β(v) s
 * S' = (∂f/∂x) S + ∂f/∂θ                     x = (v, s), x' = f, S = dx/dθ
 * </pre>
 *
 * <p>The integrator's vector is x, each variable over all compartments in turn, and then S by rows.
 */
final class SensitivityEquations implements FirstOrderDifferentialEquations {
  private static final int N = SealedCylinder.COMPARTMENTS;
  private static final double DX = LENGTH / N;

  // Columns of S, in the order of the cable's model. The membrane's parameters follow its own.
  private static final int BY_AMPLITUDE = 0;
  private static final int BY_RA = 1;
  private static final int BY_CM = 2;
  private static final int BY_DIAMETER = 3;
  private static final int BY_LENGTH = 4;
  private static final int BY_V_INIT = 5;
  private static final int OWN = 6;

  /** In 1/ms, from µm, ohm cm and µF/cm². */
  private static final double DIFFUSION = 1e7 * DIAMETER / (4 * RA * CM * DX * DX);

  /** In mV/ms for each mA/cm². */
  private static final double PER_DENSITY = 1e3 / CM;

  /** In mV/ms for each nA. */
  private static final double PER_CURRENT = PER_DENSITY * 100 / (Math.PI * DIAMETER * DX);

  private final MembraneEquations channels;
  private final int gates;
  private final int size;
  private final int parameters;
  private final DMatrixRMaj byState;
  private final DMatrixRMaj byParameter;
  private final DMatrixRMaj sensitivities;
  private boolean pulseOn;

  private SensitivityEquations(MembraneEquations channels) {
    this.channels = channels;
    gates = channels.gates().length;
    size = N * (1 + gates);
    parameters = OWN + channels.parameters().size();
    byState = new DMatrixRMaj(size, size);
    byParameter = new DMatrixRMaj(size, parameters);
    sensitivities = new DMatrixRMaj(size, parameters);
  }

  /** Integrates by an adaptive method of order 8, to a relative and absolute tolerance. */
  static Solution solve(SealedCylinder cable, double tolerance) {
    return new SensitivityEquations(cable.channels()).integrate(tolerance);
  }

  private Solution integrate(double tolerance) {
    double interval = SealedCylinder.SAMPLE_INTERVAL;
    FirstOrderIntegrator integrator =
        new DormandPrince853Integrator(1e-12, interval, tolerance, tolerance);
    Solution solution = new Solution(size, parameters, SealedCylinder.DURATION, interval);
    double[] y = start();
    for (int sample = 0; sample < solution.samples(); sample++) {
      if (sample > 0) {
        // The pulse's edges are sample times, so no step straddles one.
        double middle = (sample - 0.5) * interval;
        pulseOn = middle > SealedCylinder.PULSE_START && middle < SealedCylinder.PULSE_END;
        integrator.integrate(this, (sample - 1) * interval, y, sample * interval, y);
      }
      for (int row = 0; row < size; row++) {
        solution.values(row)[sample] = y[row];
        for (int p = 0; p < parameters; p++) {
          solution.sensitivities(row, p)[sample] = y[size + row * parameters + p];
        }
      }
    }
    return solution;
  }

  /** Gates start at their steady state, so they depend on the starting voltage too. */
  private double[] start() {
    double[] y = new double[getDimension()];
    int byStart = size + BY_V_INIT;
    MembraneEquations.Rates[] rates = channels.rates(SealedCylinder.V_INIT);
    for (int i = 0; i < N; i++) {
      y[i] = SealedCylinder.V_INIT;
      y[byStart + i * parameters] = 1;
      for (int gate = 0; gate < gates; gate++) {
        MembraneEquations.Rates r = rates[gate];
        double sum = r.alpha() + r.beta();
        y[row(gate, i)] = r.alpha() / sum;
        y[byStart + row(gate, i) * parameters] =
            (r.alphaSlope() * r.beta() - r.alpha() * r.betaSlope()) / (sum * sum);
      }
    }
    return y;
  }

  @Override
  public int getDimension() {
    return size * (1 + parameters);
  }

  @Override
  public void computeDerivatives(double t, double[] y, double[] change) {
    byState.zero();
    byParameter.zero();
    for (int i = 0; i < N; i++) {
      change[i] = voltageRow(i, y);
      gateRows(i, y, change);
    }
    System.arraycopy(y, size, sensitivities.data, 0, size * parameters);
    CommonOps_DDRM.multAdd(byState, sensitivities, byParameter);
    System.arraycopy(byParameter.data, 0, change, size, size * parameters);
  }

  private double voltageRow(int i, double[] y) {
    double axial = 0;
    for (int neighbour : new int[] {i - 1, i + 1}) {
      if (neighbour >= 0 && neighbour < N) {
        axial += DIFFUSION * (y[neighbour] - y[i]);
        byState.add(i, neighbour, DIFFUSION);
        byState.add(i, i, -DIFFUSION);
      }
    }
    double[] open = new double[gates];
    for (int gate = 0; gate < gates; gate++) {
      open[gate] = y[row(gate, i)];
    }
    MembraneEquations.Current current = channels.current(y[i], open);
    byState.add(i, i, -PER_DENSITY * current.byVoltage());
    for (int gate = 0; gate < gates; gate++) {
      byState.set(i, row(gate, i), -PER_DENSITY * current.byGate()[gate]);
    }
    for (int p = OWN; p < parameters; p++) {
      byParameter.set(i, p, -PER_DENSITY * current.byParameter()[p - OWN]);
    }
    double perAmplitude = pulseOn && i == 0 ? PER_CURRENT : 0;
    double injected = perAmplitude * SealedCylinder.AMPLITUDE;
    double change = axial + injected - PER_DENSITY * current.value();
    byParameter.set(i, BY_AMPLITUDE, perAmplitude);
    byParameter.set(i, BY_RA, -axial / RA);
    byParameter.set(i, BY_CM, -change / CM);
    byParameter.set(i, BY_DIAMETER, (axial - injected) / DIAMETER);
    byParameter.set(i, BY_LENGTH, (-2 * axial - injected) / LENGTH);
    return change;
  }

  private void gateRows(int i, double[] y, double[] change) {
    MembraneEquations.Rates[] rates = channels.rates(y[i]);
    for (int gate = 0; gate < gates; gate++) {
      MembraneEquations.Rates r = rates[gate];
      int row = row(gate, i);
      change[row] = r.alpha() * (1 - y[row]) - r.beta() * y[row];
      byState.set(row, row, -r.alpha() - r.beta());
      byState.set(row, i, r.alphaSlope() * (1 - y[row]) - r.betaSlope() * y[row]);
    }
  }

  private static int row(int gate, int compartment) {
    return (1 + gate) * N + compartment;
  }
}
