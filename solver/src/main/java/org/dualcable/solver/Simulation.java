package org.dualcable.solver;

import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.dualcable.solver.internal.events.SpikeExchange;
import org.dualcable.solver.internal.run.CheckedModel;
import org.dualcable.solver.internal.run.ClampedCrossings;
import org.dualcable.solver.internal.run.Stepper;
import org.dualcable.solver.internal.step.FixedSteps;
import org.dualcable.solver.internal.step.Integration;

/**
 * A running model, to be stepped, read, changed and copied. It serves one thread at a time, and
 * takes no notice of the settings' duration. For a plain run, {@link Simulator} is simpler.
 *
 * <p>Starting one compiles the model. To run it again at other values, {@link #set} them and {@link
 * #restart}, on a {@link #copy} for each thread.
 */
public final class Simulation {
  private final Model model;
  private final RunSettings settings;
  private final Stepper stepper;
  private final Integration integration;
  private Consumer<Spike> listener = spike -> {};
  private Periodic[] periodic = {};

  private record Periodic(long period, Runnable action) {}

  private Simulation(Model model, RunSettings settings, Stepper stepper) {
    this.model = model;
    this.settings = settings;
    this.stepper = stepper;
    integration = stepper.integration;
  }

  /**
   * The model at time 0.
   *
   * @throws ModelException if its parts do not fit together
   */
  public static Simulation start(Model model, RunSettings settings) {
    Simulation simulation = start(new CheckedModel(model, settings, cell -> true));
    model.probes().values().forEach(simulation::read);
    return simulation;
  }

  static Simulation start(CheckedModel survey) {
    return new Simulation(survey.model(), survey.settings(), survey.start());
  }

  /** The model that was started. */
  public Model model() {
    return model;
  }

  /** The settings that it was started with. */
  public RunSettings settings() {
    return settings;
  }

  /** The parameters that sensitivities are taken by, in their order. */
  public List<String> parameters() {
    return stepper.parameters();
  }

  /** The present time, ms. */
  public double time() {
    return integration.time();
  }

  /** The steps taken since time 0. */
  public long steps() {
    return integration.steps;
  }

  /**
   * Takes one step, or the rest of the adaptive step within which it stands.
   *
   * @throws DivergenceException if the numbers stop being finite; only {@link #restart} and {@link
   *     #restore} make sense after that
   * @throws java.util.concurrent.CancellationException within 512 steps of the thread's
   *     interruption
   */
  public void step() {
    advance(Double.POSITIVE_INFINITY);
  }

  /**
   * Goes on until the time is at least this, but for rounding. Adaptive steps stop at it exactly,
   * by interpolation, which does not change the run.
   */
  public void advanceTo(double time) {
    while (integration.isBefore(time)) {
      advance(time);
    }
  }

  private void advance(double target) {
    if (integration.advance(target, listener)) {
      for (Periodic due : periodic) {
        if (integration.steps % due.period == 0) {
          due.action.run();
        }
      }
    }
  }

  /**
   * Runs an action after each step whose number is a multiple of {@code steps}, whoever takes that
   * step. The action may read and change the simulation, but not step it. Copies do not inherit it.
   */
  public void every(long steps, Runnable action) {
    if (steps < 1) {
      throw new IllegalArgumentException("an action cannot run every " + steps + " steps");
    }
    periodic = Arrays.copyOf(periodic, periodic.length + 1);
    periodic[periodic.length - 1] = new Periodic(steps, action);
  }

  /** A live view of one of the model's probes. */
  public Reading probe(String name) {
    Probe probe = model.probes().get(name);
    if (probe == null) {
      throw new ModelException(
          "no probe is called '" + name + "'; there are " + model.probes().keySet());
    }
    return read(probe);
  }

  /** A live view of any variable. Reading voltages and states allocates nothing. */
  public Reading read(Probe probe) {
    return stepper.read(probe);
  }

  /** Sends spikes to this listener from now on, in place of the last one. */
  public void onSpike(Consumer<Spike> spikeListener) {
    listener = ClampedCrossings.hiddenFrom(spikeListener, stepper.plan, this::value);
  }

  /** The value that a parameter or constant was last given for the whole model. */
  public double value(String name) {
    return stepper.value(name);
  }

  /**
   * Changes a parameter or constant everywhere, from the next step on. States and their
   * sensitivities are kept. Starting values and given spike times follow at the next restart.
   */
  public void set(String name, double value) {
    stepper.set(name, value);
  }

  /** A handle that changes a parameter or constant in one cell alone. */
  public Knob knob(String name, String cell) {
    return stepper.knob(name, cell, -1);
  }

  /** A handle that changes it in one compartment, by its position in {@link #compartments}. */
  public Knob knob(String name, String cell, int compartment) {
    return stepper.knob(name, cell, Objects.checkIndex(compartment, Integer.MAX_VALUE));
  }

  /** A cell's compartments and branch points, each after its parent. */
  public List<Compartment> compartments(String cell) {
    return stepper.compartments(cell);
  }

  /** Draws other noise from the next step on. */
  public void reseed(long seed) {
    integration.seed = seed;
  }

  /**
   * Goes back to time 0, with the present values of the parameters and constants.
   *
   * @throws ModelException if those make no sense, as a negative capacitance does
   */
  public void restart() {
    stepper.restart();
  }

  /** An independent simulation in the same state. It shares compiled code, but no listener. */
  public Simulation copy() {
    return new Simulation(model, settings, stepper.copy());
  }

  /**
   * A simulation at time 0 with another tolerance for its adaptive steps. Like a {@link #copy}, it
   * has the present values and shares compiled code.
   */
  public Simulation withTolerance(double tolerance) {
    return new Simulation(
        model, settings.withTolerance(tolerance), stepper.withTolerance(tolerance));
  }

  /** Writes the whole state, from which {@link #restore} continues exactly. */
  public void save(OutputStream out) throws IOException {
    DataOutputStream data = new DataOutputStream(new BufferedOutputStream(out));
    stepper.save(data);
    data.flush();
  }

  /**
   * Takes the state that a simulation of the same model and settings saved, and reads no further.
   *
   * @throws IOException if the bytes are cut short, or belong to another simulation
   */
  public void restore(InputStream in) throws IOException {
    stepper.restore(new DataInputStream(in));
  }

  /** Makes it one thread's part of a network on fixed steps, whose threads meet every so often. */
  void join(SpikeExchange exchange, int thread, long steps) {
    every(steps, () -> ((FixedSteps<?>) integration).meet(exchange, thread));
  }

  /** A rough cost of one step, in nanoseconds, for dividing work. */
  double workPerStep() {
    return stepper.workPerStep();
  }

  RuntimeException divergence() {
    return integration.divergence();
  }
}
