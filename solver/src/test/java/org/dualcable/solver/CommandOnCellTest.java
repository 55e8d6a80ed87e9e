package org.dualcable.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.dualcable.solver.Quantity.named;
import static org.dualcable.solver.Quantity.time;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A cell's electrodes under a command, against the electrodes that play one shape each. */
class CommandOnCellTest {
  static Stream<RunSettings> steps() {
    RunSettings fixed = RunSettings.of(20, 0.05);
    return Stream.of(
            RunSettings.adaptive(20).withTolerance(1e-4), fixed, fixed.withSlidingGrid(true))
        .map(each -> each.withBackend(Backend.DUAL).withSampleInterval(0.7));
  }

  private static Model.Builder ball(String mechanism, Setup... electrodes) {
    Model.Builder builder =
        Model.builder()
            .parameter("size", 0.1)
            .parameter("on", 2.03)
            .parameter("long", 5.01)
            .cell(Cell.of(Section.of("soma", 20, 20)).paint(Cell.ALL, Setup.of(mechanism)))
            .probe("v", "soma(0.5).v");
    Arrays.stream(electrodes).forEach(each -> builder.place("soma(0.5)", each));
    return builder;
  }

  private static void assertSame(RunSettings settings, Setup commanded, Setup... plain) {
    Traces one = Simulator.run(ball("pas", commanded).build(), settings);
    Traces other = Simulator.run(ball("pas", plain).build(), settings);
    assertThat(one.values("v")).containsExactly(other.values("v"), within(2e-3));
    for (String name : List.of("size", "on", "long")) {
      double[] wanted = other.sensitivities("v", name);
      double size = Arrays.stream(wanted).map(Math::abs).max().orElseThrow();
      assertThat(size).isPositive();
      assertThat(one.sensitivities("v", name))
          .as(name)
          .containsExactly(wanted, within(2e-3 * size));
    }
  }

  @ParameterizedTest
  @MethodSource("steps")
  void aCurrentFollowsAFormulaARampAndSamples(RunSettings settings) {
    Quantity sine = time().sub(named("on")).mul(0.4 * Math.PI).sin().mul(named("size"));
    Waveform samples = Waveform.of(new double[] {0, 1, 3}, new double[] {0, 0.1, 0});
    Quantity second = named("on").add(named("long"));
    assertSame(
        settings,
        Stimuli.current(
            named("on"),
            Command.EMPTY
                .then(named("long"), sine)
                .thenRamp(Quantity.of(4), named("size"), Quantity.of(0))
                .then(samples)),
        Stimuli.sine(named("on"), named("long"), named("size"), Quantity.of(200)),
        Stimuli.ramp(second, Quantity.of(4), named("size"), Quantity.of(0)),
        Stimuli.waveform(samples).with("start", second.add(4)));
  }

  @ParameterizedTest
  @MethodSource("steps")
  void aClampFollowsLevelsThroughItsResistance(RunSettings settings) {
    Quantity level = named("size").mul(-300);
    assertSame(
        settings,
        Stimuli.voltageClamp(named("on"), Command.EMPTY.then(named("long"), level).then(6, -90))
            .with("resistance", 50),
        Stimuli.voltageClamp(
                named("on"),
                List.of(named("long"), Quantity.of(6)),
                List.of(level, Quantity.of(-90)))
            .with("resistance", 50));
  }

  @ParameterizedTest
  @MethodSource("steps")
  void aCrossingThatAClampMakesIsNoSpikeButStillDrivesASynapse(RunSettings settings) {
    Waveform triangle = Waveform.of(new double[] {1, 5, 9}, new double[] {-65, 30, -65});
    for (Setup clamp :
        List.of(
            Stimuli.voltageClamp(Quantity.of(2.02), Quantity.of(3), Quantity.of(20)),
            Stimuli.voltageClamp(
                Quantity.of(0),
                Command.EMPTY
                    .then(2, -65)
                    .thenRamp(Quantity.of(3), Quantity.of(-65), Quantity.of(20))),
            Stimuli.waveformClamp(triangle, Quantity.of(1000)))) {
      Place soma = Place.parse("soma(0.5)");
      Model model =
          ball("pas", clamp)
              .synapse(
                  new SpikeSource.Threshold(soma, Quantity.of(-10)),
                  soma,
                  Setup.of("expsyn"),
                  Quantity.of(1e-4),
                  Quantity.of(1))
              .probe("g", "soma(0.5).expsyn.g")
              .build();
      Traces run = Simulator.run(model, settings.withoutSensitivities());
      assertThat(run.spikes()).isEmpty();
      assertThat(Arrays.stream(run.values("g")).max().orElseThrow()).isPositive();
    }
  }

  @Test
  void aSpikeThatEscapesTheClampOrFollowsItCounts() {
    RunSettings settings =
        RunSettings.adaptive(20).withBackend(Backend.DUAL).withoutSensitivities();
    Setup poor =
        Stimuli.voltageClamp(Quantity.of(2), Quantity.of(10), Quantity.of(-30))
            .with("resistance", 100);
    assertThat(Simulator.run(ball("hh", poor).build(), settings).spikes()).hasSize(1);
    Setup before = Stimuli.voltageClamp(Quantity.of(0), Quantity.of(10), Quantity.of(-100));
    assertThat(Simulator.run(ball("hh", before).build(), settings).spikes()).hasSize(1);
  }

  @Test
  void onlyACommandMayDependOnTheTime() {
    Model model = ball("pas", Stimuli.step(1, 2, time())).build();
    assertThatThrownBy(() -> Simulation.start(model, RunSettings.adaptive(5)))
        .hasMessageContaining("only a command can");
    assertThatThrownBy(() -> model.withCommand(Command.EMPTY)).hasMessageContaining("0 clamps");
  }
}
