package org.dualcable.solver;

import java.util.List;
import java.util.Objects;
import org.dualcable.solver.internal.adaptive.AdaptiveSteps;
import org.dualcable.solver.internal.run.GridReading;

/**
 * Reads variables at any increasing times, stepping their simulation as far as that needs. Between
 * fixed steps it interpolates linearly, and between adaptive ones to their own order, so sampling
 * never changes the simulation.
 */
public final class Sampler {
  /** Times closer than this fraction of a step to a step's edge count as on it. */
  static final double TIE = 1e-6;

  private final Simulation simulation;
  private final Reading[] readings;
  private final int stride;

  /** For each reading, its value and then its sensitivities. */
  private final double[] sample;

  private final double[] stepBefore;
  private long stepBeforeIndex = -1;

  /** A sampler of readings that belong to the simulation. */
  public Sampler(Simulation simulation, List<Reading> readings) {
    this.simulation = simulation;
    this.readings = readings.toArray(new Reading[0]);
    stride = simulation.parameters().size() + 1;
    sample = new double[readings.size() * stride];
    stepBefore = new double[sample.length];
  }

  /**
   * Takes the sample at a time in ms, which must not lie before the last.
   *
   * @throws DivergenceException if the simulation diverges, or the sample is not finite
   */
  public void sampleAt(double time) {
    if (simulation.settings().isAdaptive()) {
      if (simulation.time() > time + 2 * AdaptiveSteps.EVENT_STEP) {
        throw alreadyPast(time);
      }
      simulation.advanceTo(time);
      read(sample);
      return;
    }
    double position = time / simulation.settings().dt();
    long after = (long) Math.ceil(position - TIE);
    boolean between = after - position > TIE;
    if (simulation.steps() > after
        || (between && simulation.steps() == after && stepBeforeIndex != after - 1)) {
      throw alreadyPast(time);
    }
    while (simulation.steps() < after) {
      if (between && simulation.steps() == after - 1) {
        read(stepBefore);
        stepBeforeIndex = after - 1;
      }
      simulation.step();
    }
    read(sample);
    for (int i = 0; between && i < sample.length; i++) {
      sample[i] += (after - position) * (stepBefore[i] - sample[i]);
    }
  }

  /** A reading's value in the last sample, by its position. */
  public double value(int reading) {
    return sample[reading * stride];
  }

  /** A reading's derivative by a parameter in the last sample, both by position. */
  public double sensitivity(int reading, int parameter) {
    return sample[reading * stride + 1 + Objects.checkIndex(parameter, stride - 1)];
  }

  /** Copies the last sample: each reading's value, followed by its sensitivities. */
  void copyTo(double[] into, int at) {
    System.arraycopy(sample, 0, into, at, sample.length);
  }

  private static IllegalArgumentException alreadyPast(double time) {
    return new IllegalArgumentException("the simulation is already past " + time + " ms");
  }

  private void read(double[] into) {
    int at = 0;
    for (Reading reading : readings) {
      if (reading instanceof GridReading own) {
        own.copyTo(into, at, stride - 1);
      } else {
        into[at] = reading.value();
        for (int parameter = 0; parameter < stride - 1; parameter++) {
          into[at + 1 + parameter] = reading.sensitivity(parameter);
        }
      }
      at += stride;
    }
    for (double number : into) {
      if (!Double.isFinite(number)) {
        throw simulation.divergence();
      }
    }
  }
}
