package org.dualcable.solver;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** How a model is run. Times are in ms. Immutable. */
public final class RunSettings {
  /** Times are counted in steps; past this many, a double no longer tells their edges apart. */
  private static final double MAX_STEPS = 1e12;

  private static final double DEFAULT_TOLERANCE = 1e-3;
  private static final double DEFAULT_SAMPLE_INTERVAL = 0.025;

  /** mV. Below the first, rounding decides the steps; above the second, spikes are lost. */
  private static final double LEAST_TOLERANCE = 1e-9;

  private static final double LARGEST_TOLERANCE = 1;

  /**
   * Long steps of backward Euler, which bring a model to rest as NEURON's scripts often do.
   *
   * @param start the time that stimuli and mechanisms see when they begin, ms
   */
  public record CoarseSettling(double start, int steps, double dt) {
    /** Checks the numbers. */
    public CoarseSettling {
      requirePositive("the count of settling steps", steps);
      requirePositive("the settling step", dt);
      if (!Double.isFinite(start)) {
        throw new ModelException("the settling cannot start at " + start);
      }
    }
  }

  private static final class Values {
    double duration;
    double dt;
    double tolerance;
    boolean adaptive;
    boolean sliding;
    boolean openDt;
    double settling;
    @Nullable CoarseSettling coarse;
    double sampleInterval;
    Integrator integrator = Integrator.BACKWARD_EULER;
    Backend backend = Backend.COMPILED;
    @Nullable List<String> differentiated;
    boolean local;
    double forgettingRate;
    Set<String> forgetting = Set.of();
    int threads = 1;
    long seed;
  }

  private final Values values;

  private RunSettings(Values values) {
    this.values = values;
    requirePositive("dt", values.dt);
    requirePositive("the duration", values.duration);
    requirePositive("the sample interval", sampleInterval());
    if ((values.duration + values.settling) / Math.min(values.dt, sampleInterval()) > MAX_STEPS) {
      throw new ModelException("a run is limited to 1e12 steps and as many samples");
    }
  }

  /** Compiled backward Euler on one thread, sampled every step, with every sensitivity. */
  public static RunSettings of(double duration, double dt) {
    Values values = new Values();
    values.duration = duration;
    values.dt = dt;
    return new RunSettings(values);
  }

  /** The same on adaptive steps at the default tolerance, sampled every 0.025 ms. */
  public static RunSettings adaptive(double duration) {
    return of(duration, DEFAULT_SAMPLE_INTERVAL).withAdaptiveSteps();
  }

  /** With another duration. */
  public RunSettings withDuration(double duration) {
    return changed(copy -> copy.duration = duration);
  }

  /** With another fixed step. On adaptive steps it is only the default sample interval. */
  public RunSettings withDt(double dt) {
    return changed(
        copy -> {
          copy.dt = dt;
          copy.openDt = false;
        });
  }

  /**
   * With fixed steps that {@link Simulator#runControlled} may shorten, until the sensitivities are
   * good. The samples stay where they are. {@link #withDt} ends that.
   */
  public RunSettings withOpenDt() {
    return withSampleInterval(sampleInterval()).changed(copy -> copy.openDt = true);
  }

  /** With samples this far apart. Those between two steps are interpolated. */
  public RunSettings withSampleInterval(double interval) {
    requirePositive("the sample interval", interval);
    return changed(copy -> copy.sampleInterval = interval);
  }

  /**
   * With the model starting this long before time 0, so that it is at rest when the stimuli come.
   * Nothing is sampled or reported before 0. Sensitivities include the settling.
   */
  public RunSettings withSettling(double time) {
    if (!(time >= 0)) {
      throw new ModelException("the settling time cannot be " + time);
    }
    return changed(copy -> copy.settling = time);
  }

  /** With these steps before all else, whatever the integrator. Sensitivities include them. */
  public RunSettings withCoarseSettling(CoarseSettling settling) {
    return changed(copy -> copy.coarse = settling);
  }

  /** With fixed steps, taken by this integrator. */
  public RunSettings withIntegrator(Integrator integrator) {
    return changed(
        copy -> {
          copy.integrator = integrator;
          copy.adaptive = false;
        });
  }

  /**
   * With steps that meet a tolerance, by backward differentiation formulas. Values and
   * sensitivities converge to the model's as the tolerance falls.
   */
  public RunSettings withAdaptiveSteps() {
    return changed(copy -> copy.adaptive = true);
  }

  /**
   * With another error, in mV, that each adaptive step may make. Fixed steps have none. {@link
   * Simulator#runControlled} then makes one run, as asked.
   */
  public RunSettings withTolerance(double tolerance) {
    if (!(tolerance >= LEAST_TOLERANCE && tolerance <= LARGEST_TOLERANCE)) {
      throw new ModelException("the tolerance must be from 1e-9 to 1 mV, not " + tolerance);
    }
    return changed(copy -> copy.tolerance = tolerance);
  }

  /**
   * With a grid of fixed steps that slides with each spike. The values stay as they are, and the
   * sensitivities are those of the model, to the order of the steps, instead of the exact
   * derivative of the steps. Adaptive steps always slide.
   */
  public RunSettings withSlidingGrid(boolean sliding) {
    return changed(copy -> copy.sliding = sliding);
  }

  /** With another back end. */
  public RunSettings withBackend(Backend backend) {
    return changed(copy -> copy.backend = backend);
  }

  /** With sensitivities to these parameters alone, in this order. */
  public RunSettings withSensitivities(List<String> parameters) {
    return changed(copy -> copy.differentiated = List.copyOf(parameters));
  }

  /** With no sensitivities. */
  public RunSettings withoutSensitivities() {
    return withSensitivities(List.of());
  }

  /**
   * In local mode each cell differentiates only its own use of the parameters, and takes arriving
   * spikes and its neighbours' voltages as given. The cost is then linear in the number of cells.
   */
  public RunSettings withLocalSensitivities(boolean local) {
    return changed(copy -> copy.local = local);
  }

  /**
   * With sensitivities that fade at a rate in 1/ms, as online tuning needs. They are then no longer
   * derivatives.
   *
   * @param variables {@code v}, {@code mechanism} or {@code mechanism.state}; empty means all
   */
  public RunSettings withForgetting(double rate, Set<String> variables) {
    if (!(rate >= 0)) {
      throw new ModelException("the rate of forgetting cannot be " + rate);
    }
    return changed(
        copy -> {
          copy.forgettingRate = rate;
          copy.forgetting = Set.copyOf(variables);
        });
  }

  /** With at most this many threads in {@link Simulator}. Results do not depend on it. */
  public RunSettings withThreads(int threads) {
    requirePositive("the number of threads", threads);
    return changed(copy -> copy.threads = threads);
  }

  /** With another seed for noise. */
  public RunSettings withSeed(long seed) {
    return changed(copy -> copy.seed = seed);
  }

  /** The simulated time. */
  public double duration() {
    return values.duration;
  }

  /** The step. */
  public double dt() {
    return values.dt;
  }

  /** Whether the steps are fixed, and their length is open. */
  public boolean hasOpenDt() {
    return values.openDt && !values.adaptive;
  }

  /** How long before time 0 the model starts. */
  public double settling() {
    return values.settling;
  }

  /** The long steps that come before all else, if there are any. */
  public Optional<CoarseSettling> coarseSettling() {
    return Optional.ofNullable(values.coarse);
  }

  /** The time between samples. */
  public double sampleInterval() {
    return values.sampleInterval == 0 ? values.dt : values.sampleInterval;
  }

  /** Whether the steps are adaptive. */
  public boolean isAdaptive() {
    return values.adaptive;
  }

  /** The integrator of fixed steps, which adaptive steps do not use. */
  public Integrator integrator() {
    return values.integrator;
  }

  /** The error that each adaptive step may make, mV. */
  public double tolerance() {
    return hasTolerance() ? values.tolerance : DEFAULT_TOLERANCE;
  }

  /** Whether a tolerance was given. */
  public boolean hasTolerance() {
    return values.tolerance > 0;
  }

  /** Whether the grid slides with each spike, as it always does on adaptive steps. */
  public boolean slidingGrid() {
    return values.sliding || values.adaptive;
  }

  /** The back end. */
  public Backend backend() {
    return values.backend;
  }

  /** The parameters to differentiate by, unless all are. */
  public Optional<List<String>> sensitivities() {
    return Optional.ofNullable(values.differentiated);
  }

  /** Whether each cell differentiates only itself. */
  public boolean localSensitivities() {
    return values.local;
  }

  /** The rate at which sensitivities fade, 1/ms. */
  public double forgettingRate() {
    return values.forgettingRate;
  }

  /** The variables whose sensitivities fade; empty means all. */
  public Set<String> forgetting() {
    return values.forgetting;
  }

  /** The most threads to use. */
  public int threads() {
    return values.threads;
  }

  /** The seed for noise. */
  public long seed() {
    return values.seed;
  }

  private RunSettings changed(Consumer<Values> change) {
    Values copy = new Values();
    copy.duration = values.duration;
    copy.dt = values.dt;
    copy.tolerance = values.tolerance;
    copy.adaptive = values.adaptive;
    copy.sliding = values.sliding;
    copy.openDt = values.openDt;
    copy.settling = values.settling;
    copy.coarse = values.coarse;
    copy.sampleInterval = values.sampleInterval;
    copy.integrator = values.integrator;
    copy.backend = values.backend;
    copy.differentiated = values.differentiated;
    copy.local = values.local;
    copy.forgettingRate = values.forgettingRate;
    copy.forgetting = values.forgetting;
    copy.threads = values.threads;
    copy.seed = values.seed;
    change.accept(copy);
    return new RunSettings(copy);
  }

  private static void requirePositive(String what, double value) {
    if (!(value > 0) || Double.isInfinite(value)) {
      throw new ModelException(what + " must be a positive number, not " + value);
    }
  }
}
