package org.dualcable.demos;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.DoubleConsumer;
import org.dualcable.formats.figure.Chart;
import org.dualcable.formats.figure.Figure;
import org.dualcable.solver.Model;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.Morphology;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Simulation;
import org.dualcable.solver.Simulator;
import org.dualcable.solver.Traces;
import org.jspecify.annotations.Nullable;

/** One run of a demo: what the demo is given, and then what it found. */
public final class DemoRun {
  /**
   * One result.
   *
   * @param key its name in {@link #measurements}
   * @param unit empty for a pure number
   */
  public record Measurement(String key, String description, double value, String unit) {}

  private static final int PROGRESS_REPORTS = 500;

  private final DemoOptions options;
  private final DoubleConsumer progress;
  private final Map<String, Double> values = new LinkedHashMap<>();
  private final Map<String, Measurement> measurements = new LinkedHashMap<>();
  private final List<Figure> figures = new ArrayList<>();
  private double seconds;
  private @Nullable Model model;
  private @Nullable Traces traces;

  private DemoRun(Demo demo, DemoOptions options, DoubleConsumer progress) {
    this.options = options;
    this.progress = progress;
    for (Demo.Setting setting : demo.settings()) {
      double standard = options.quick() ? setting.quick() : setting.value();
      double value = options.values().getOrDefault(setting.name(), standard);
      if (!(value >= setting.min() && value <= setting.max())) {
        throw new ModelException(
            "%s must be from %s to %s, not %s"
                .formatted(
                    setting.name(),
                    setting.min(),
                    (setting.max() + " " + setting.unit()).strip(),
                    value));
      }
      values.put(setting.name(), value);
    }
    for (String name : options.values().keySet()) {
      if (!values.containsKey(name)) {
        String known = values.isEmpty() ? "none" : String.join(", ", values.keySet());
        throw new ModelException(
            "demo %s has no setting '%s'; it has %s".formatted(demo.name(), name, known));
      }
    }
    if (options.morphology().isPresent() && !demo.takesMorphology()) {
      throw new ModelException("demo " + demo.name() + " takes no morphology");
    }
  }

  /**
   * Runs a demo to its end.
   *
   * @param progress is told the fraction that is done, now and then
   * @throws ModelException if the options do not fit the demo
   */
  public static DemoRun of(Demo demo, DemoOptions options, DoubleConsumer progress) {
    DemoRun run = new DemoRun(demo, options, progress);
    long started = System.nanoTime();
    demo.run(run);
    run.seconds = (System.nanoTime() - started) / 1e9;
    return run;
  }

  /** The value of each of the demo's settings. */
  public Map<String, Double> values() {
    return Collections.unmodifiableMap(values);
  }

  /** The measured results, in order. Dots in their names group them. */
  public Map<String, Double> measurements() {
    Map<String, Double> found = new LinkedHashMap<>();
    measurements.forEach((key, measurement) -> found.put(key, measurement.value));
    return Collections.unmodifiableMap(found);
  }

  /** The same, in words and with their units. */
  public List<Measurement> describedMeasurements() {
    return List.copyOf(measurements.values());
  }

  /** The model of the demo's main simulation. */
  public Model model() {
    return Objects.requireNonNull(model, "the demo kept no traces");
  }

  /** The figures, in order. */
  public List<Figure> figures() {
    return Collections.unmodifiableList(figures);
  }

  /** The traces and spikes of the demo's main simulation. */
  public Traces traces() {
    return Objects.requireNonNull(traces, "the demo kept no traces");
  }

  /** The wall time that it took. */
  public double seconds() {
    return seconds;
  }

  public long seed() {
    return options.seed();
  }

  public boolean quick() {
    return options.quick();
  }

  Optional<Morphology> morphology() {
    return options.morphology();
  }

  double value(String setting) {
    return Objects.requireNonNull(values.get(setting), setting);
  }

  /** Settings with the user's seed, back end and threads. */
  RunSettings settings(double duration, double dt) {
    return RunSettings.of(duration, dt)
        .withSeed(options.seed())
        .withBackend(options.backend())
        .withThreads(options.threads());
  }

  void progress(double fraction) {
    progress.accept(fraction);
  }

  /** Runs a simulation that is the part of the demo's work between two fractions. */
  Traces simulate(Simulation simulation, double from, double to) {
    double duration = simulation.settings().duration();
    long steps = (long) Math.ceil(duration / simulation.settings().dt() / PROGRESS_REPORTS);
    simulation.every(steps, () -> progress(from + (to - from) * simulation.time() / duration));
    return Simulator.run(simulation);
  }

  /** Makes these the demo's traces, and returns them. */
  Traces keep(Model simulated, Traces main) {
    model = simulated;
    traces = main;
    return main;
  }

  void measure(String key, String description, double value, String unit) {
    measurements.put(key, new Measurement(key, description, value, unit));
  }

  /** Adds an empty figure, to be drawn on. */
  Chart chart(String title, String xLabel, String yLabel) {
    Chart chart = new Chart(title, xLabel, yLabel);
    figure(chart);
    return chart;
  }

  void figure(Figure figure) {
    figures.add(figure);
  }
}
