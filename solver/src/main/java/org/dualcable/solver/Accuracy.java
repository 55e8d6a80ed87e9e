package org.dualcable.solver;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.LongStream;
import org.dualcable.solver.internal.accuracy.ReferenceChoice;
import org.dualcable.solver.internal.accuracy.Trial;
import org.dualcable.solver.internal.accuracy.Trials;
import org.dualcable.solver.internal.error.ModelFacts;
import org.dualcable.solver.internal.error.ToleranceLadder;
import org.dualcable.solver.internal.reference.ReferenceRun;

/**
 * How accurate a model's values and sensitivities are, and at what cost. In a test:
 *
 * <pre>{@code Accuracy.verify(model, settings, 0.01);}</pre>
 *
 * <p>The reference is the model's explicit sensitivity equations, S' = (∂f/∂x) S + ∂f/∂p,
 * integrated apart from the solver. For a model that is too large for those, or that has no
 * continuous form, it is a much finer run.
 */
public final class Accuracy {
  /** Of each step of the explicit equations, relative. */
  private static final double REFERENCE_TOLERANCE = 1e-6;

  /** What {@link #derivatives()} are tried at: the cheapest setting with this error. */
  private static final double GOOD = 0.01;

  /**
   * One way to run the model. An error is the RMS difference from the reference over the
   * reference's RMS, which for values is taken about their mean, in the worst column. One that does
   * not apply is NaN.
   *
   * @param method an integrator, {@code back end}, or a kind of finite difference
   * @param setting its step, tolerance, name, or size relative to each parameter
   * @param seconds the CPU time of a warm run on one thread
   * @param spikeError the worst spike's offset in ms; infinite if a spike is missing or added
   * @param spikeSensitivityError that of the spike times' derivatives
   * @param differentiationError that of the sensitivities against compiled ones of the same steps
   */
  public record Row(
      String method,
      String setting,
      RunSettings settings,
      long steps,
      double seconds,
      double valueError,
      double sensitivityError,
      double spikeError,
      double spikeSensitivityError,
      double differentiationError) {
    /** Whether the values and the sensitivities of the traces are both within a relative error. */
    public boolean isWithin(double error) {
      return valueError <= error && !(sensitivityError > error);
    }

    @Override
    public String toString() {
      return String.format(
          Locale.ROOT,
          "%s, %s: values are off by %.2g, and sensitivities by %.2g",
          method,
          setting,
          valueError,
          sensitivityError);
    }
  }

  private final ModelFacts facts;
  private final RunSettings settings;
  private final Consumer<String> listener;
  private final List<String> notes = new ArrayList<>();
  private final List<Row> integrators = new ArrayList<>();
  private final List<Row> derivatives = new ArrayList<>();
  private final Traces reference;
  private final Trials trials;
  private final Row given;
  private String referenceMethod = "the explicit sensitivity equations";
  private double leastTolerance;
  private Row base;

  private Accuracy(
      Model model, RunSettings asked, Consumer<String> listener, Consumer<String> stages) {
    if (model.probes().isEmpty()) {
      throw new ModelException("there is nothing to compare; that takes a probe");
    }
    this.listener = listener;
    if (asked.forgettingRate() > 0 || asked.localSensitivities()) {
      note("sensitivities that fade or are local are not derivatives, so full ones are measured");
    }
    RunSettings exact = asked.withForgetting(0, Set.of()).withLocalSensitivities(false);
    // Set in so many words, so that it no longer follows dt.
    RunSettings sampled =
        exact.withSampleInterval(asked.sampleInterval()).withBackend(Backend.COMPILED);
    settings =
        ToleranceLadder.controls(model, sampled)
            ? Simulator.runControlled(model, sampled).error().orElseThrow().applyTo(sampled)
            : sampled;
    Simulation checked = Simulation.start(model, settings.withoutSensitivities());
    model.probes().keySet().forEach(checked::probe);
    facts = new ModelFacts(model);
    stages.accept("the reference");
    reference = findReference();
    trials = new Trials(facts, reference, this::note, stages);
    given = row(trials.judge(settings.withBackend(asked.backend())));
    base = given;
  }

  /** Tries each integrator, back end and size of difference. That takes some tens of seconds. */
  public static Accuracy of(Model model, RunSettings settings) {
    return of(model, settings, note -> {});
  }

  /** The same, and tells each of the {@link #notes()} as soon as it is known. */
  public static Accuracy of(Model model, RunSettings settings, Consumer<String> notes) {
    return of(model, settings, notes, stage -> {});
  }

  /** The same, and tells {@code stages} what it is about to run, for a display of progress. */
  public static Accuracy of(
      Model model, RunSettings settings, Consumer<String> notes, Consumer<String> stages) {
    Accuracy accuracy = new Accuracy(model, settings, notes, stages);
    accuracy.survey();
    return accuracy;
  }

  /**
   * Compares these settings alone with the reference, and returns their row.
   *
   * @throws AssertionError if the values or the sensitivities are off by more than the error
   */
  public static Row verify(Model model, RunSettings settings, double error) {
    if (!(error > 0)) {
      throw new IllegalArgumentException("the error must be positive, not " + error);
    }
    Accuracy accuracy =
        new Accuracy(model, settings, note -> System.err.println("warning: " + note), stage -> {});
    if (!accuracy.given.isWithin(error)) {
      throw new AssertionError(
          "%s against %s, where %s is allowed"
              .formatted(accuracy.given, accuracy.referenceMethod, error));
    }
    return accuracy.given;
  }

  /** The reference's samples and spikes. */
  public Traces reference() {
    return reference;
  }

  /** What the reference is, in words. */
  public String referenceMethod() {
    return referenceMethod;
  }

  /** What had to be left out or replaced, and why. */
  public List<String> notes() {
    return List.copyOf(notes);
  }

  /** The row of the settings that were given. */
  public Row given() {
    return given;
  }

  /** Each integrator over a range of steps or tolerances. */
  public List<Row> integrators() {
    return List.copyOf(integrators);
  }

  /**
   * Each back end, and forward and central differences over a range of sizes, all at one setting.
   * On a large model they cover only the start of the run, as their settings' duration says.
   */
  public List<Row> derivatives() {
    return List.copyOf(derivatives);
  }

  /** The row whose setting the {@link #derivatives()} were run at. */
  public Row derivativesBase() {
    return base;
  }

  /** For each integrator, the power of the mean step by which its values' errors fall. */
  public Map<String, Double> orders() {
    return Collections.unmodifiableMap(trials.orders);
  }

  /** The same for the sensitivities. */
  public Map<String, Double> sensitivityOrders() {
    return Collections.unmodifiableMap(trials.sensitivityOrders);
  }

  /** The fastest of the {@link #integrators()}, or the given settings, that is within an error. */
  public Optional<Row> cheapest(double error) {
    return fastest(row -> row.isWithin(error));
  }

  /** The same for the spike times' derivatives alone, which a long train meets far sooner. */
  public Optional<Row> cheapestForSpikes(double error) {
    return fastest(row -> row.spikeSensitivityError() <= error);
  }

  private Optional<Row> fastest(Predicate<Row> good) {
    List<Row> all = new ArrayList<>(integrators);
    all.add(given);
    return all.stream().filter(good).min(Comparator.comparingDouble(Row::seconds));
  }

  private void survey() {
    trials
        .integrators(settings, leastTolerance, !reference.spikes().isEmpty())
        .forEach(trial -> integrators.add(row(trial)));
    if (!reference.parameters().isEmpty()) {
      // Small differences mean something only where the steps stay put.
      base =
          fastest(row -> row.isWithin(GOOD) && !row.settings().slidingGrid())
              .or(() -> cheapest(GOOD))
              .orElse(
                  Collections.min(integrators, Comparator.comparingDouble(Row::sensitivityError)));
      trials
          .derivatives(base.settings().withBackend(Backend.COMPILED))
          .forEach(trial -> derivatives.add(row(trial)));
    }
  }

  private static Row row(Trial trial) {
    return new Row(
        trial.method(),
        trial.setting(),
        trial.settings(),
        trial.steps(),
        trial.seconds(),
        trial.valueError(),
        trial.sensitivityError(),
        trial.spikeError(),
        trial.spikeSensitivityError(),
        trial.differentiationError());
  }

  private Traces findReference() {
    ReferenceChoice choice = new ReferenceChoice(facts, settings);
    String obstacle = choice.obstacle().orElse("");
    if (obstacle.isEmpty()) {
      Traces traces = new Traces();
      try {
        ReferenceRun.run(
            facts.model,
            settings,
            times(),
            REFERENCE_TOLERANCE,
            3 * choice.affordableSteps(),
            traces.collector());
        return traces;
      } catch (DivergenceException stopped) {
        obstacle = String.valueOf(stopped.getMessage());
      }
    }
    RunSettings finer = choice.finerRun();
    referenceMethod =
        "a much finer run (%s, %s)".formatted(Trials.method(finer), Trials.setting(finer));
    leastTolerance = 50 * ReferenceChoice.FINEST;
    note(obstacle + ", so the reference is " + referenceMethod);
    if (obstacle.contains("draws noise")) {
      note(
          "other steps draw other noise, so these errors do not shrink; set the noise's size to 0");
    }
    return Simulator.run(facts.model, finer);
  }

  private double[] times() {
    double interval = settings.sampleInterval();
    long last = (long) Math.ceil(settings.duration() / interval - Sampler.TIE);
    return LongStream.rangeClosed(0, last)
        .mapToDouble(i -> i == last ? settings.duration() : i * interval)
        .toArray();
  }

  private void note(String note) {
    notes.add(note);
    listener.accept(note);
  }
}
