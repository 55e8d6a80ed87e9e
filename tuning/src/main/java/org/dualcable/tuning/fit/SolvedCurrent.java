package org.dualcable.tuning.fit;

import java.util.HashMap;
import java.util.Map;
import org.dualcable.solver.ModelException;

/**
 * A constant of the model's stimuli, in nA, that the fit solves for at every evaluation, as an
 * experimenter does for every cell. Its dependence on the parameters is part of all sensitivities.
 * The constant's own value is only the first guess. Immutable.
 */
public final class SolvedCurrent {
  private final String constant;
  private final String probe;
  private final double voltage;
  private final boolean isThreshold;
  private final Map<String, Double> constants;

  private SolvedCurrent(
      String constant, String probe, double voltage, boolean isThreshold, Map<String, Double> set) {
    if (!Double.isFinite(voltage)) {
      throw new ModelException("the voltage for " + constant + " must be finite, not " + voltage);
    }
    this.constant = constant;
    this.probe = probe;
    this.voltage = voltage;
    this.isThreshold = isThreshold;
    constants = Map.copyOf(set);
  }

  /** The holding current at which a probe ends a run, without a spike, at a voltage in mV. */
  public static SolvedCurrent holding(String constant, String probe, double voltage) {
    return new SolvedCurrent(constant, probe, voltage, false, Map.of());
  }

  /** The least current at which a probe rises through a voltage in mV during a run. */
  public static SolvedCurrent threshold(String constant, String probe, double spikeThreshold) {
    return new SolvedCurrent(constant, probe, spikeThreshold, true, Map.of());
  }

  /** With another value for a constant in the runs that solve for it. */
  public SolvedCurrent with(String other, double value) {
    Map<String, Double> more = new HashMap<>(constants);
    more.put(other, value);
    return new SolvedCurrent(constant, probe, voltage, isThreshold, more);
  }

  /** The constant that is solved for. */
  public String constant() {
    return constant;
  }

  /** The probe that is watched. */
  public String probe() {
    return probe;
  }

  /** The voltage to hold, or to cross, mV. */
  public double voltage() {
    return voltage;
  }

  /** Whether it is a threshold current, and not a holding current. */
  public boolean isThreshold() {
    return isThreshold;
  }

  /** What the runs that solve for it set. */
  public Map<String, Double> constants() {
    return constants;
  }
}
