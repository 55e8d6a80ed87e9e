package org.dualcable.tuning.homeostasis;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.dualcable.solver.Cell;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.Quantity;

/**
 * A rule by which cells tune their own parameters while they run (Landsmeer et al.,
 * arXiv:2412.07327). Immutable; {@link HomeostaticSimulation} runs it. Times are ms.
 *
 * <pre>
 * e' = error    θ' = -learningRate clip(de/dθ) + diffusion d²θ/dx²
 * </pre>
 *
 * <p>Each cell has its own copy of every tuned parameter, and takes arriving spikes and its
 * neighbours' voltages as given.
 */
public final class Homeostasis {
  /** A model parameter that the rule changes, and keeps within bounds, which may be infinite. */
  public record Tuned(String parameter, double min, double max) {
    /** Checks the bounds. */
    public Tuned {
      if (!(min < max)) {
        throw new ModelException(
            "the bounds of %s must rise, not go from %s to %s".formatted(parameter, min, max));
      }
    }
  }

  /** Written only between a copy and the making of its rule. */
  static final class Values {
    Quantity error = Quantity.of(0);

    /** Names in the error that stand for quantities, so that rules can share compiled code. */
    Map<String, Quantity> inputs = Map.of();

    List<Tuned> tuned = List.of();
    List<String> cells = List.of();
    String region = Cell.ALL;
    double learningRate = Double.NaN;
    double forgettingRate = Double.NaN;
    Set<String> forgetting = Set.of();
    double clip = Double.POSITIVE_INFINITY;
    double interval = 1;
    boolean perCompartment;
    double diffusion;
  }

  /** The name of the integrated error among the variables that can be forgotten. */
  public static final String ERROR = "error";

  /** No model file can name a value so. */
  private static final String TARGET = "(target)";

  final Values values;

  private Homeostasis(Values values) {
    this.values = values;
  }

  /**
   * A rule that descends any error. A {@link Quantity} is a {@code Real}, so a generic function can
   * be applied to it. The error's names are the model's parameters and constants, {@code distance},
   * and a compartment's {@code v}, {@code t}, {@code mechanism.state} and concentrations such as
   * {@code cai}.
   */
  public static Homeostasis minimising(Quantity error) {
    Values values = new Values();
    values.error = error;
    return new Homeostasis(values);
  }

  /** A rule whose error is {@code (variable - target)² / 2}. */
  public static Homeostasis towards(String variable, Quantity target) {
    return minimising(Quantity.named(variable).sub(Quantity.named(TARGET)).pow(2).div(2))
        .changed(copy -> copy.inputs = Map.of(TARGET, target));
  }

  /** A rule whose error is {@code (variable - target)² / 2}. */
  public static Homeostasis towards(String variable, double target) {
    require(Double.isFinite(target), "the target must be a finite number", target);
    return towards(variable, Quantity.of(target));
  }

  /** This rule, also tuning a parameter without bounds. */
  public Homeostasis tuning(String parameter) {
    return tuning(parameter, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
  }

  /** This rule, also tuning a parameter between bounds, which may be infinite. */
  public Homeostasis tuning(String parameter, double min, double max) {
    if (values.tuned.stream().anyMatch(known -> known.parameter().equals(parameter))) {
      throw new ModelException("the rule already tunes " + parameter);
    }
    List<Tuned> longer = new ArrayList<>(values.tuned);
    longer.add(new Tuned(parameter, min, max));
    return changed(copy -> copy.tuned = List.copyOf(longer));
  }

  /** This rule with a learning rate, per ms. It has no default. */
  public Homeostasis withLearningRate(double rate) {
    require(isFiniteFromZero(rate), "the learning rate must be 0 or more", rate);
    return changed(copy -> copy.learningRate = rate);
  }

  /**
   * This rule with sensitivities that fade at a rate in 1/ms, which keeps the loop stable. It has
   * no default, and all rules of a simulation must agree on it.
   *
   * @param variables {@link #ERROR}, {@code v}, {@code mechanism} or {@code mechanism.state}; none
   *     means all
   */
  public Homeostasis withForgetting(double rate, String... variables) {
    require(isFiniteFromZero(rate), "the rate of forgetting must be 0 or more", rate);
    return changed(
        copy -> {
          copy.forgettingRate = rate;
          copy.forgetting = Set.copyOf(List.of(variables));
        });
  }

  /** This rule with its gradient shortened to this Euclidean norm wherever it is longer. */
  public Homeostasis withClip(double norm) {
    require(norm > 0, "the clip must be positive", norm);
    return changed(copy -> copy.clip = norm);
  }

  /** This rule with updates this far apart, to the nearest step. The default is 1 ms. */
  public Homeostasis withInterval(double interval) {
    require(interval > 0 && Double.isFinite(interval), "the interval must be positive", interval);
    return changed(copy -> copy.interval = interval);
  }

  /** This rule in these cells alone. By default, and with none given, it is in all. */
  public Homeostasis inCells(List<String> cells) {
    return changed(copy -> copy.cells = cells.stream().distinct().toList());
  }

  /**
   * This rule with its error taken in one region or section, in place of the whole cell. A
   * parameter that is one per cell follows the mean there, weighted by area.
   */
  public Homeostasis measuredIn(String region) {
    return changed(copy -> copy.region = region);
  }

  /**
   * This rule with a value of each parameter in every compartment. Each follows its own
   * compartment's error, and they diffuse along the cell with a coefficient in µm²/ms.
   */
  public Homeostasis perCompartment(double diffusion) {
    require(isFiniteFromZero(diffusion), "the diffusion coefficient must be 0 or more", diffusion);
    return changed(
        copy -> {
          copy.perCompartment = true;
          copy.diffusion = diffusion;
        });
  }

  /** The parameters that the rule tunes, in order. */
  public List<Tuned> tuned() {
    return values.tuned;
  }

  /** The cells that it is in; empty means all. */
  public List<String> cells() {
    return values.cells;
  }

  /** Whether each compartment has its own values. */
  public boolean isPerCompartment() {
    return values.perCompartment;
  }

  /** The learning rate, per ms. */
  public double learningRate() {
    return values.learningRate;
  }

  /** The longest gradient, which may be infinite. */
  public double clip() {
    return values.clip;
  }

  /** The time between updates. */
  public double interval() {
    return values.interval;
  }

  /** The diffusion coefficient in µm²/ms. */
  public double diffusion() {
    return values.diffusion;
  }

  private Homeostasis changed(Consumer<Values> change) {
    Values copy = new Values();
    copy.error = values.error;
    copy.inputs = values.inputs;
    copy.tuned = values.tuned;
    copy.cells = values.cells;
    copy.region = values.region;
    copy.learningRate = values.learningRate;
    copy.forgettingRate = values.forgettingRate;
    copy.forgetting = values.forgetting;
    copy.clip = values.clip;
    copy.interval = values.interval;
    copy.perCompartment = values.perCompartment;
    copy.diffusion = values.diffusion;
    change.accept(copy);
    return new Homeostasis(copy);
  }

  private static boolean isFiniteFromZero(double value) {
    return value >= 0 && Double.isFinite(value);
  }

  private static void require(boolean holds, String demand, double value) {
    if (!holds) {
      throw new ModelException(demand + ", not " + value);
    }
  }
}
