package org.dualcable.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.dualcable.solver.Quantity.named;
import static org.dualcable.solver.Quantity.time;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.PointMechanism;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.Unit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A patch against its equations, solved here by other means. */
class PatchClampTest {
  private static final RunSettings UNCOMPILED = RunSettings.adaptive(100).withBackend(Backend.DUAL);
  private static final Waveform SPIKE =
      Waveform.of(new double[] {0, 2, 3, 3, 10}, new double[] {-70, 30, 20, -10, -60});
  private static final Map<String, Double> VALUES =
      Map.of("a", 0.05, "hold", -80.0, "level", 10.0, "first", 11.3, "gap", 7.1, "omega", 0.4);

  static final class Gate extends PointMechanism {
    final Parameter a = parameter("a", 0.05, Unit.PER_MS);
    final State n = state("n");

    @Override
    public <T extends Real<T>> void define(Membrane<T> m) {
      T v = m.voltage();
      T open = m.gate(n, v.mul(0.04).exp().mul(m.get(a)), v.mul(-0.03).exp().mul(0.02));
      m.current(open.mul(0.1).mul(v.add(88)));
    }
  }

  /** Two states written by hand, which start far from rest, and a clock, which has none. */
  static final class Handwritten extends Mechanism {
    final Parameter back = parameter("back", 0.003, Unit.PER_MS);
    final State shut = state("shut");
    final State open = state("open");
    final State clock = state("clock");

    @Override
    public <T extends Real<T>> void define(Membrane<T> m) {
      T flow = m.get(shut).mul(0.001).sub(m.get(open).mul(m.get(back)));
      m.initial(shut, m.constant(1));
      m.derivative(shut, flow.neg());
      m.derivative(open, flow);
      m.derivative(clock, m.constant(1));
      m.ohmic(Ion.K, m.get(open).mul(0.01));
    }
  }

  private static Model gate(Command command) {
    Model.Builder builder = Model.builder();
    VALUES.keySet().stream().sorted().forEach(name -> builder.parameter(name, VALUES.get(name)));
    PatchClamp patch = PatchClamp.of(Setup.of(new Gate()).with("a", named("a")));
    return builder
        .patch(patch.withHolding(named("hold")).withCommand(command))
        .probe("v", "v")
        .build();
  }

  /** Every kind of segment, with edges that move between them. */
  private static Model mixed() {
    return gate(
        Command.EMPTY
            .then(named("first"), named("level"))
            .thenRamp(Quantity.of(20), named("level"), Quantity.of(-100))
            .then(SPIKE)
            .then(named("gap"), Quantity.of(-90))
            .then(SPIKE)
            .then(
                Quantity.of(30),
                time().mul(named("omega")).sin().mul(30).add(time().sub(40).log())));
  }

  /** The current of {@link #mixed} at a time, by short exact steps within each smooth piece. */
  private static double byHand(Map<String, Double> p, double end) {
    double ramp = p.get("first");
    double spike = ramp + 20;
    double again = spike + 10 + p.get("gap");
    double wave = again + 10;
    DoubleUnaryOperator command =
        t -> {
          if (t < spike) {
            return t < ramp
                ? p.get("level")
                : p.get("level") + (-100 - p.get("level")) * (t - ramp) / 20;
          }
          if (t < wave) {
            return t < spike + 10 ? SPIKE.at(t - spike) : t < again ? -90 : SPIKE.at(t - again);
          }
          return t < wave + 30
              ? 30 * Math.sin(t * p.get("omega")) + Math.log(t - 40)
              : p.get("hold");
        };
    DoubleUnaryOperator alpha = v -> p.get("a") * Math.exp(0.04 * v);
    DoubleUnaryOperator rate = v -> alpha.applyAsDouble(v) + 0.02 * Math.exp(-0.03 * v);
    double n = alpha.applyAsDouble(p.get("hold")) / rate.applyAsDouble(p.get("hold"));
    double[] edges = {
      0,
      ramp,
      spike,
      spike + 2,
      spike + 3,
      spike + 10,
      again,
      again + 2,
      again + 3,
      wave,
      wave + 30,
      end
    };
    for (int piece = 1; piece < edges.length && edges[piece - 1] < end; piece++) {
      double step = (Math.min(end, edges[piece]) - edges[piece - 1]) / 4000;
      for (int i = 0; i < 4000; i++) {
        double v = command.applyAsDouble(edges[piece - 1] + (i + 0.5) * step);
        double steady = alpha.applyAsDouble(v) / rate.applyAsDouble(v);
        n = steady + (n - steady) * Math.exp(-step * rate.applyAsDouble(v));
      }
    }
    return 0.1 * n * (command.applyAsDouble(end) + 88);
  }

  @ParameterizedTest
  @EnumSource(Backend.class)
  void aMixedCommandGivesTheEquationsCurrentAndSlopes(Backend backend) {
    Traces run =
        Simulator.run(
            mixed(),
            RunSettings.adaptive(100)
                .withSampleInterval(4)
                .withBackend(backend)
                .withTolerance(1e-4));
    double[] times = Arrays.copyOfRange(run.times(), 1, run.times().length);
    assertAgree("i", run.values("i"), Arrays.stream(times).map(t -> byHand(VALUES, t)).toArray());
    for (String name : VALUES.keySet()) {
      double nudge = 1e-4 * Math.abs(VALUES.get(name));
      Map<String, Double> up = new HashMap<>(VALUES);
      Map<String, Double> down = new HashMap<>(VALUES);
      up.merge(name, nudge, Double::sum);
      down.merge(name, -nudge, Double::sum);
      assertAgree(
          name,
          run.sensitivities("i", name),
          Arrays.stream(times).map(t -> (byHand(up, t) - byHand(down, t)) / (2 * nudge)).toArray());
    }
  }

  private static void assertAgree(String what, double[] fromZero, double[] wanted) {
    double size = Arrays.stream(wanted).map(Math::abs).max().orElseThrow();
    assertThat(size).as(what).isPositive();
    assertThat(Arrays.copyOfRange(fromZero, 1, fromZero.length))
        .as(what)
        .containsExactly(wanted, within(1e-3 * size));
  }

  @Test
  void theExplicitSensitivityEquationsAgree() {
    Model model = mixed().toBuilder().probe("tau", "gate.n.tau").build();
    Accuracy.verify(model, UNCOMPILED.withSampleInterval(1), 0.005);
  }

  @Test
  void aSampleOnAnEdgeSeesTheLevelBefore() {
    Command command = Command.EMPTY.then(0.1, 0).then(0.2, 10).then(0.1, 20);
    Traces run = Simulator.run(gate(command), UNCOMPILED.withDuration(0.5).withSampleInterval(0.1));
    assertThat(run.values("v")).containsExactly(-80, 0, 10, 10, 20, -80);
    assertThat(run.spikes()).isEmpty();
  }

  @Test
  void aSlowFormulaTakesLongStepsAndABriefPulseIsStillFound() {
    Simulation slow =
        Simulation.start(
            gate(Command.EMPTY.then(Quantity.of(2000), time().mul(0.005).sin().sub(80))),
            UNCOMPILED);
    slow.advanceTo(2000);
    assertThat(slow.steps()).isLessThan(200);
    Quantity pulse = time().sub(500).div(0.5).pow(2).neg().exp().mul(140).sub(80);
    Simulation brief =
        Simulation.start(
            gate(Command.EMPTY.then(Quantity.of(600), pulse)), UNCOMPILED.withoutSensitivities());
    brief.advanceTo(501.5);
    assertThat(brief.read(new Probe(PatchClamp.PLACE, "gate.n")).value()).isGreaterThan(0.1);
  }

  @Test
  void theStepsPassOverARecordedCommandsLastDigit() {
    double[] times = new double[5001];
    double[] volts = new double[times.length];
    Arrays.setAll(times, i -> 0.1 * i);
    Arrays.setAll(volts, i -> (i < 1000 ? -80 : 20) + 2e-4 * Math.sin(i * 1.7));
    Simulation recorded =
        Simulation.start(gate(Command.EMPTY.then(Waveform.of(times, volts))), UNCOMPILED);
    Simulation ideal =
        Simulation.start(
            gate(
                Command.EMPTY
                    .then(99.9, -80)
                    .thenRamp(Quantity.of(0.1), Quantity.of(-80), Quantity.of(20))
                    .then(400, 20)),
            UNCOMPILED);
    recorded.advanceTo(110);
    ideal.advanceTo(110);
    assertThat(recorded.probe("i").value())
        .isCloseTo(ideal.probe("i").value(), withinPercentage(0.05));
    assertThat(recorded.steps()).isLessThan(150);
  }

  @Test
  void aTrainOfNumbersIsTheTrainOfItsExpressions() {
    Command numbers = Command.EMPTY.then(named("first"), Quantity.of(-90));
    Command expressions = numbers;
    for (int i = 0; i < 14; i++) {
      numbers = numbers.then(2 + i % 2, i % 2 == 0 ? i : -80);
      expressions =
          expressions.then(Quantity.of(2 + i % 2), named("level").add(i % 2 == 0 ? i - 10 : -90));
    }
    RunSettings settings =
        UNCOMPILED.withDuration(50).withSampleInterval(1).withSensitivities(List.of("first"));
    Traces merged = Simulator.run(gate(numbers), settings);
    Traces whole = Simulator.run(gate(expressions), settings);
    assertThat(merged.values("i")).containsExactly(whole.values("i"), within(1e-4));
    assertThat(merged.sensitivities("i", "first"))
        .containsExactly(whole.sensitivities("i", "first"), within(1e-4));
  }

  @Test
  void fixedStepsAreOfSecondOrderAndRefuseAnEdgeThatMoves() {
    Model model = mixed().withValues(Map.of("first", 11.2, "gap", 7.2));
    Map<String, Double> values = model.parameters();
    double[] errors = new double[2];
    for (int i = 0; i < 2; i++) {
      RunSettings settings =
          RunSettings.of(80, 0.2 / (i + 1))
              .withBackend(Backend.DUAL)
              .withSensitivities(List.of("a"));
      double[] current = Simulator.run(model, settings).values("i");
      errors[i] = current[current.length - 1] / byHand(values, 80) - 1;
    }
    assertThat(errors[0] / errors[1]).isBetween(3.5, 4.5);
    assertThatThrownBy(() -> Simulator.run(model, RunSettings.of(80, 0.1)))
        .hasMessageContaining("needs adaptive steps");
  }

  @Test
  void statesStartAtRestWhateverTheMechanismSays() {
    Setup channel = Setup.of(new Handwritten()).with("back", named("back"));
    Model.Builder builder =
        Model.builder().parameter("back", 0.003).patch(PatchClamp.of(channel).withHolding(-80));
    Model model =
        builder.probe("open", "handwritten.open").probe("clock", "handwritten.clock").build();
    Simulation start = Simulation.start(model, UNCOMPILED);
    assertThat(start.probe("open").value()).isCloseTo(0.25, within(1e-9));
    assertThat(start.probe("open").sensitivity(0))
        .isCloseTo(-0.001 / (0.004 * 0.004), within(1e-6));
    assertThat(start.probe("clock").value()).isZero();
    PatchClamp given =
        PatchClamp.of(Setup.of(new Gate()).startingAt("n", Quantity.of(0.5))).withHolding(-78);
    assertThat(currentAtStart(Model.builder().patch(given))).isCloseTo(0.5, within(1e-12));
  }

  private static double currentAtStart(Model.Builder builder) {
    return Simulation.start(builder.build(), UNCOMPILED).probe("i").value();
  }

  @Test
  void densitiesNeedAnAreaOnlyBesideWholeCellCurrents() {
    PatchClamp leak =
        PatchClamp.of(Setup.of("pas").with("g", 1e-3).with("e", -70)).withHolding(-50);
    assertThat(leak.isDensity()).isTrue();
    assertThat(currentAtStart(Model.builder().patch(leak))).isCloseTo(0.02, within(1e-12));
    PatchClamp both = leak.with(Setup.of(new Gate()).startingAt("n", Quantity.of(1)));
    assertThatThrownBy(() -> Model.builder().patch(both)).hasMessageContaining("needs an area");
    assertThat(currentAtStart(Model.builder().patch(both.withArea(Quantity.of(500)))))
        .isCloseTo(0.1 + 3.8, within(1e-12));
  }

  @Test
  void concentrationsAndTheTemperatureSetTheReversal() {
    PatchClamp patch =
        PatchClamp.of(Setup.of(new Handwritten()))
            .withHolding(0)
            .withConcentrations("k", Quantity.of(130), Quantity.of(4));
    double nernst = 1e3 * 8.314462618 * 294.55 / 96485.33212 * Math.log(4.0 / 130);
    assertThat(currentAtStart(Model.builder().patch(patch).temperature(Quantity.of(21.4))))
        .isCloseTo(0.0025 * -nernst, withinPercentage(1e-3));
  }

  @Test
  void aCheckpointGoesOnExactly() throws IOException {
    Simulation whole = Simulation.start(mixed(), UNCOMPILED);
    whole.advanceTo(35);
    ByteArrayOutputStream saved = new ByteArrayOutputStream();
    whole.save(saved);
    Simulation resumed = Simulation.start(mixed(), UNCOMPILED);
    resumed.restore(new ByteArrayInputStream(saved.toByteArray()));
    whole.advanceTo(80);
    resumed.advanceTo(80);
    assertThat(resumed.probe("i").value()).isEqualTo(whole.probe("i").value());
    assertThat(resumed.probe("i").sensitivity(2)).isEqualTo(whole.probe("i").sensitivity(2));
  }
}
