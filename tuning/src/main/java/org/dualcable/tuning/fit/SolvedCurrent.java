package org.dualcable.tuning.fit;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.dualcable.solver.Model;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.Probe;
import org.dualcable.tuning.fit.internal.parameters.ParameterUsage;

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
  private Map<String, Double> constants = Map.of();

  private Bounds bounds = Bounds.NONE;
  private OptionalDouble duration = OptionalDouble.empty();
  private Optional<Target.NamedFeature> wanted = Optional.empty();
  private double weight = 1;

  private SolvedCurrent(String constant, String probe, double voltage, boolean isThreshold) {
    if (!Double.isFinite(voltage)) {
      throw new ModelException("the voltage for " + constant + " must be finite, not " + voltage);
    }
    this.constant = constant;
    this.probe = probe;
    this.voltage = voltage;
    this.isThreshold = isThreshold;
  }

  /** The holding current at which a probe ends a run, without a spike, at a voltage in mV. */
  public static SolvedCurrent holding(String constant, String probe, double voltage) {
    return new SolvedCurrent(constant, probe, voltage, false);
  }

  /**
   * The least positive current at which a probe rises through a voltage in mV during its step, or a
   * cell with threshold events fires there.
   */
  public static SolvedCurrent threshold(String constant, String probe, double spikeThreshold) {
    return new SolvedCurrent(constant, probe, spikeThreshold, true);
  }

  /** With another value for a constant in the runs that solve for it. */
  public SolvedCurrent with(String other, double value) {
    Map<String, Double> more = new HashMap<>(constants);
    more.put(other, value);
    return changed(copy -> copy.constants = Map.copyOf(more));
  }

  /** With limits in nA. Values of the parameters that need a current beyond them are given up. */
  public SolvedCurrent withBounds(double min, double max) {
    if (!(min < max) || (isThreshold && max <= 0)) {
      throw new ModelException(
          "%s cannot be looked for from %s to %s nA".formatted(constant, min, max));
    }
    return changed(copy -> copy.bounds = new Bounds(min, max));
  }

  /** With its own duration for the runs that solve for it, in ms. */
  public SolvedCurrent withDuration(double milliseconds) {
    if (!(milliseconds > 0) || Double.isInfinite(milliseconds)) {
      throw new ModelException("a duration must be a positive number, not " + milliseconds);
    }
    return changed(copy -> copy.duration = OptionalDouble.of(milliseconds));
  }

  /**
   * With a z-score against a measured mean and deviation in nA, and a factor on its part of the
   * loss. Results list it among the features of the first target that is fitted.
   */
  public SolvedCurrent withScore(double mean, double sd, double factor) {
    if (!Double.isFinite(mean + sd + factor) || sd <= 0 || factor <= 0) {
      throw new ModelException(constant + " needs a finite mean, and a positive sd and weight");
    }
    return changed(
        copy -> {
          copy.wanted = Optional.of(new Target.NamedFeature(constant, mean, sd));
          copy.weight = factor;
        });
  }

  /** Its limits, nA. */
  public Bounds bounds() {
    return bounds;
  }

  /** The duration of its runs in ms, if that is not the problem's. */
  public OptionalDouble duration() {
    return duration;
  }

  /** Its measured mean and deviation, if it has a z-score. */
  public Optional<Target.NamedFeature> wanted() {
    return wanted;
  }

  /** The factor on that z-score's part of the loss. */
  public double weight() {
    return weight;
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

  /** Throws {@link ModelException} unless it can be solved for after some others. */
  void check(Model model, List<FitSweep> sweeps, List<SolvedCurrent> earlier) {
    Stream.concat(Stream.of(constant), constants.keySet().stream())
        .filter(each -> !model.constants().containsKey(each))
        .forEach(each -> refuse("'" + each + "' is not one of the model's constants"));
    Probe watched = model.probes().get(probe);
    if (watched == null || !watched.variable().equals("v")) {
      refuse("no probe of a voltage is called '" + probe + "'");
    }
    ParameterUsage usage = new ParameterUsage(model, constant);
    if (!usage.isInStimulus || usage.isElsewhere) {
      refuse("to be solved for, " + constant + " must be used by stimuli, and by nothing else");
    }
    if (sweeps.stream().anyMatch(sweep -> sweep.constants().containsKey(constant))
        || earlier.stream().anyMatch(each -> each.constant.equals(constant))) {
      refuse(constant + " is solved for, so it can be neither set by a sweep nor solved again");
    }
    Stream.concat(earlier.stream(), Stream.of(this))
        .filter(each -> constants.containsKey(each.constant))
        .forEach(each -> refuse(each.constant + " has been solved for by then, and cannot be set"));
  }

  private void refuse(String cause) {
    throw new ModelException(this, cause);
  }

  private SolvedCurrent changed(Consumer<SolvedCurrent> change) {
    SolvedCurrent copy = new SolvedCurrent(constant, probe, voltage, isThreshold);
    copy.constants = constants;
    copy.bounds = bounds;
    copy.duration = duration;
    copy.wanted = wanted;
    copy.weight = weight;
    change.accept(copy);
    return copy;
  }
}
