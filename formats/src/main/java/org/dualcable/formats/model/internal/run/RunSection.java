package org.dualcable.formats.model.internal.run;

import java.util.List;
import java.util.stream.Stream;
import org.dualcable.formats.model.internal.expression.Scope;
import org.dualcable.formats.model.internal.reader.ModelReader;
import org.dualcable.formats.model.internal.toml.Limits;
import org.dualcable.formats.model.internal.toml.ModelTable;
import org.dualcable.formats.model.internal.toml.Value;
import org.dualcable.mechanisms.Unit;
import org.dualcable.solver.Integrator;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.RunSettings;

/** Reads {@code [run]}. */
public final class RunSection {
  static final List<String> KEYS =
      List.of(
          "duration",
          "settle",
          "dt",
          "sample_interval",
          "temperature",
          "integrator",
          "tolerance",
          "sliding_grid",
          "sensitivities",
          "seed");

  private static final double UNTIL_KNOWN = 1000;

  private enum Method {
    BACKWARD_EULER,
    CRANK_NICOLSON,
    ADAPTIVE
  }

  private enum Sensitivities {
    FULL,
    LOCAL
  }

  private RunSection() {}

  public static void read(ModelReader reader) {
    Scope scope = reader.scope;
    ModelTable run = table(reader);
    String byDefault = StepChoice.isAutomatic(reader, run) ? "adaptive" : "backward_euler";
    Method method = run.get("integrator", byDefault).choice(Method.class);
    // Sweeps can bring their own durations. FileSweeps then puts the longest here.
    boolean mayLack = Stream.of("sweep", "recording", "curve", "patch").anyMatch(reader.root::has);
    Value length = mayLack ? run.get("duration", UNTIL_KNOWN) : run.get("duration");
    double duration = scope.positive(length, Unit.MS);
    double dt = scope.positive(run.get("dt", 0.025), Unit.MS);
    double interval = scope.positive(run.get("sample_interval", dt), Unit.MS);
    Limits.STEPS.check(duration / Math.min(dt, interval), length);
    if (dt > duration && method != Method.ADAPTIVE) {
      throw run.get("dt", dt).invalid("the step is longer than the duration");
    }
    Value settle = run.get("settle", 0.0);
    double settling = scope.number(settle, Unit.MS);
    if (settling < 0) {
      throw settle.expected("0 or more");
    }
    Limits.STEPS.check(settling / dt, settle);
    reader.settings(
        RunSettings.of(duration, dt)
            .withSettling(settling)
            .withSampleInterval(interval)
            .withIntegrator(
                method == Method.CRANK_NICOLSON
                    ? Integrator.CRANK_NICOLSON
                    : Integrator.BACKWARD_EULER)
            .withSlidingGrid(flag(run.get("sliding_grid", false)))
            .withLocalSensitivities(
                run.get("sensitivities", "full").choice(Sensitivities.class) == Sensitivities.LOCAL)
            .withSeed(scope.seed(run.get("seed", 0L))));
    if (method == Method.ADAPTIVE) {
      reader.settings(reader.settings().withAdaptiveSteps());
    }
    run.find("tolerance").ifPresent(value -> tolerance(reader, value));
    run.find("temperature").ifPresent(value -> temperature(reader, value));
  }

  private static void tolerance(ModelReader reader, Value value) {
    try {
      reader.settings(reader.settings().withTolerance(reader.scope.positive(value, Unit.MV)));
    } catch (ModelException outOfRange) {
      throw value.error(String.valueOf(outOfRange.getMessage()));
    }
  }

  /** An option's value is always text. */
  static boolean flag(Value value) {
    boolean spelt = value.line() == 0 && List.of("true", "false").contains(value.raw());
    return spelt ? value.raw().equals("true") : value.flag();
  }

  /** The run's settings with a duration that a sweep gives at some place. */
  public static RunSettings lasting(ModelReader reader, double duration, Value place) {
    RunSettings run = reader.settings();
    Limits.STEPS.check(Math.abs(duration) / Math.min(run.dt(), run.sampleInterval()), place);
    if (run.dt() > duration) {
      throw place.error("the sweep lasts %s ms, which is less than a step".formatted(duration));
    }
    return run.withDuration(duration);
  }

  public static void temperature(ModelReader reader, Value value) {
    Quantity celsius = reader.scope.quantity(value, Unit.CELSIUS);
    reader.builder.temperature(reader.origins.note(celsius, value));
    if (value.raw() instanceof Number bare && bare.doubleValue() > 100) {
      reader.warn(value, "the temperature is read as degC; for kelvin write \"" + bare + " K\"");
    }
  }

  /**
   * The table with the options' values. A key may be set without {@code run.} where no parameter or
   * constant has its name.
   */
  public static ModelTable table(ModelReader reader) {
    ModelTable run = reader.root.table("run").allow(KEYS);
    for (String name : reader.options.values().keySet()) {
      if (!reader.scope.isDeclared(name)) {
        run = run.with(NameSection.given(reader, name, name.substring(name.indexOf('.') + 1)));
      }
    }
    return run;
  }
}
