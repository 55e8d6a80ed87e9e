package org.dualcable.tuning.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import org.dualcable.solver.Cell;
import org.dualcable.solver.Model;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Section;
import org.dualcable.solver.Setup;
import org.dualcable.solver.Simulator;
import org.dualcable.solver.Stimuli;
import org.dualcable.solver.Traces;

/** A problem whose data come from the model itself, so that the answer is known. */
record Synthetic(Model truth, RunSettings settings, List<Double> amplitudes, double noise) {
  private static Quantity named(String name) {
    return Quantity.named(name);
  }

  /** One compartment with a leak. */
  static Synthetic passive() {
    Cell cell =
        Cell.of(Section.of("soma", 40, 40))
            .withCm(named("cm"))
            .paint(Cell.ALL, Setup.of("pas").with("g", named("g")).with("e", named("e")));
    Model.Builder model = stepped(cell, 10, 50).parameter("g", 1e-4).parameter("e", -68);
    return new Synthetic(model.parameter("cm", 1).build(), run(100, 0.1, 0.5), List.of(-0.05), 0.3);
  }

  /** A passive cable, recorded at both ends. */
  static Synthetic cable() {
    Cell cell =
        Cell.of(
                Section.of("soma", 20, 20),
                Section.of("dend", 800, 2).withParent("soma").withCompartments(9))
            .withCm(named("cm"))
            .withRa(named("ra"))
            .paint(Cell.ALL, Setup.of("pas").with("g", named("g")).with("e", named("e")));
    Model.Builder model = stepped(cell, 10, 50).probe("tip", "dend(1).v");
    model.parameter("g", 5e-5).parameter("e", -70).parameter("cm", 0.9).parameter("ra", 150);
    return new Synthetic(model.build(), run(120, 0.05, 0.2), List.of(-0.1), 0.2);
  }

  /** Hodgkin and Huxley's membrane, firing steadily. */
  static Synthetic squid() {
    Setup hh = Setup.of("hh").with("gnabar", named("gna")).with("gkbar", named("gk"));
    Cell cell =
        Cell.of(Section.of("soma", 20, 20))
            .withCm(named("cm"))
            .paint(Cell.ALL, hh.with("gl", named("gl")).with("el", named("el")));
    Model.Builder model = stepped(cell, 10, 80).parameter("gna", 0.12).parameter("gk", 0.036);
    model.parameter("gl", 3e-4).parameter("el", -54).parameter("cm", 1);
    return new Synthetic(model.build(), run(100, 0.025, 0.1), List.of(-0.05, 0.15), 1);
  }

  /** An adapting cortical cell with a sag. */
  static Synthetic cortical() {
    Cell cell =
        Cell.of(Section.of("soma", 70, 70))
            .withCm(named("cm"))
            .withInitialVoltage(Quantity.of(-70))
            .withReversal("k", Quantity.of(-90))
            .paint(Cell.ALL, Setup.of("pas").with("g", named("gl")).with("e", named("el")))
            .paint(Cell.ALL, Setup.of("cx_na").with("gbar", named("gna")).with("vt", named("vt")))
            .paint(Cell.ALL, Setup.of("cx_kdr").with("gbar", named("gk")).with("vt", named("vt")))
            .paint(
                Cell.ALL, Setup.of("cx_km").with("gbar", named("gm")).with("tau_max", named("tau")))
            .paint(Cell.ALL, Setup.of("cx_h").with("gbar", named("gh")));
    Model.Builder model = stepped(cell, 30, 300).parameter("gna", 0.056).parameter("gk", 0.006);
    model.parameter("vt", -56).parameter("gm", 7.5e-5).parameter("tau", 600).parameter("gh", 1e-4);
    model.parameter("gl", 4e-5).parameter("el", -72).parameter("cm", 1);
    return new Synthetic(model.build(), run(400, 0.025, 0.1), List.of(-0.1, 0.2, 0.35), 0.5);
  }

  /**
   * An axon that is stimulated at one end and recorded at the other, where the pull is too late.
   */
  static Synthetic farElectrode() {
    Cell cell =
        Cell.of(
                Section.of("soma", 15, 15),
                Section.of("axon", 600, 1.5).withParent("soma").withCompartments(9))
            .withRa(named("ra"))
            .paint(
                Cell.ALL, Setup.of("hh").with("gnabar", named("gna")).with("gkbar", named("gk")));
    Model.Builder model = Model.builder().cell(cell).constant("amplitude", 0);
    model.place("soma(0.5)", Stimuli.step(5, 60, named("amplitude"))).probe("v", "axon(1).v");
    model.parameter("gna", 0.12).parameter("gk", 0.036).parameter("ra", 100);
    return new Synthetic(model.build(), run(80, 0.025, 0.1), List.of(0.3), 0.5);
  }

  /** A T-type calcium current and a leak, which oscillate with no input. */
  static Synthetic oscillator() {
    Cell cell =
        Cell.of(Section.of("soma", 20, 20))
            .withInitialVoltage(Quantity.of(-60))
            .withReversal("ca", Quantity.of(120))
            .paint(Cell.ALL, Setup.of("pas").with("g", named("gl")).with("e", named("el")))
            .paint(Cell.ALL, Setup.of("io_cal").with("gbar", named("gcal")));
    Model.Builder model = stepped(cell, 0, 1).parameter("gl", 1e-4).parameter("el", -65);
    return new Synthetic(
        model.parameter("gcal", 4e-4).build(), run(1000, 0.1, 1), List.of(0.0), 0.2);
  }

  /** The current through a voltage clamp, which no pull can help with. */
  static Synthetic clamped() {
    Model squid = squid().truth;
    Model.Builder model = Model.builder().cell(squid.cells().get("cell")).constant("amplitude", 0);
    squid.parameters().forEach(model::parameter);
    Setup hold = Stimuli.voltageClamp(Quantity.of(2), Quantity.of(20), named("amplitude"));
    model.place("soma(0.5)", hold.with("resistance", 2)).probe("i", "soma(0.5).voltage_clamp.i");
    return new Synthetic(model.build(), run(20, 0.025, 0.025), List.of(-90.0, -30.0, 10.0), 0.02);
  }

  Synthetic converged() {
    return new Synthetic(
        truth, settings.withAdaptiveSteps().withTolerance(1e-5), amplitudes, noise);
  }

  Synthetic withNoise(double deviation) {
    return new Synthetic(truth, settings, amplitudes, deviation);
  }

  /** With white noise, an Ornstein-Uhlenbeck process of 10 ms and a hum at 50 Hz, all in mV. */
  static Target noisy(Target clean, long seed, double white, double slow, double hum) {
    SplittableRandom random = new SplittableRandom(seed);
    double[] times = clean.times();
    double[] values = clean.values();
    double kept = Math.exp(-(times[1] - times[0]) / 10);
    double process = random.nextGaussian();
    double phase = random.nextDouble();
    for (int i = 0; i < values.length; i++) {
      process = kept * process + Math.sqrt(1 - kept * kept) * random.nextGaussian();
      values[i] += white * random.nextGaussian() + slow * process;
      values[i] += hum * Math.sin(2 * Math.PI * (phase + times[i] / 20));
    }
    return Target.of(clean.probe(), times, values);
  }

  /** The problem with one draw of the noise, starting at the truth. */
  FitProblem problem(long seed) {
    return problem(seed, target -> target);
  }

  FitProblem problem(long seed, UnaryOperator<Target> adjust) {
    Random random = new Random(seed);
    List<FitSweep> sweeps = new ArrayList<>();
    for (double amplitude : amplitudes) {
      Model model = truth.withValues(Map.of("amplitude", amplitude));
      Traces traces = Simulator.run(model, settings.withoutSensitivities());
      List<Target> targets = new ArrayList<>();
      for (String probe : traces.probes()) {
        double[] values = traces.values(probe);
        Arrays.setAll(values, i -> values[i] + noise * random.nextGaussian());
        targets.add(adjust.apply(Target.of(probe, traces.times(), values)));
      }
      sweeps.add(FitSweep.of("at " + amplitude, targets).with("amplitude", amplitude));
    }
    return FitProblem.of(truth, settings, sweeps);
  }

  /** Values up to a factor from the truth; potentials are up to 5 mV away for each doubling. */
  Map<String, Double> scattered(long seed, double factor) {
    SplittableRandom random = new SplittableRandom(seed);
    Map<String, Double> values = new LinkedHashMap<>(truth.parameters());
    values.replaceAll(
        (name, value) -> {
          double change = random.nextDouble(-1, 1) * Math.log(factor);
          return value < 0 ? value + 5 * change / Math.log(2) : value * Math.exp(change);
        });
    return values;
  }

  private static Model.Builder stepped(Cell cell, double start, double duration) {
    return Model.builder()
        .cell(cell)
        .constant("amplitude", 0)
        .place("soma(0.5)", Stimuli.step(start, duration, named("amplitude")))
        .probe("v", "soma(0.5).v");
  }

  private static RunSettings run(double duration, double dt, double interval) {
    return RunSettings.of(duration, dt).withSampleInterval(interval);
  }
}
