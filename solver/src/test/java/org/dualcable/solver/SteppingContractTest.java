package org.dualcable.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.dualcable.solver.Models.ball;
import static org.dualcable.solver.Models.leak;
import static org.dualcable.solver.Models.number;
import static org.dualcable.solver.Quantity.named;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.State;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What adaptive steps, the sliding grid and threshold events promise as fixed steps do. */
class SteppingContractTest {
  record Case(String name, Model model, RunSettings settings) {
    @Override
    public String toString() {
      return name;
    }
  }

  static List<Case> cases() {
    Waveform wave =
        Waveform.of(new double[] {1, 4, 6, 6, 9, 20}, new double[] {0, 0.05, 0.02, 0.06, 0, 0.03});
    Model chain =
        Models.chain()
            .place("peer.soma(0.5)", Stimuli.waveform(wave))
            .synapse(
                new SpikeSource.Times(List.of(number(3), number(17))),
                Place.parse("peer.soma(0.5)"),
                Setup.of("expsyn").with("tau", 2),
                named("weight"),
                number(1))
            .probe("input", "peer.soma(0.5).waveform.i")
            .probe("ina", "pre.soma(0.5).ina")
            .build();
    RunSettings adaptive = RunSettings.adaptive(25).withSampleInterval(0.5);
    RunSettings fixed = RunSettings.of(25, 0.05).withSampleInterval(0.5);
    return List.of(
        new Case("adaptive network", chain, adaptive),
        new Case("sliding network", chain, fixed.withSlidingGrid(true)),
        new Case("adaptive resets", ThresholdEventTest.pair(), adaptive),
        new Case("fixed resets", ThresholdEventTest.pair(), fixed),
        new Case("sliding resets", ThresholdEventTest.pair(), fixed.withSlidingGrid(true)));
  }

  @ParameterizedTest
  @MethodSource("cases")
  void backEndsAgree(Case one) {
    Traces compiled = Simulator.run(one.model, one.settings);
    assertThat(compiled.spikes()).isNotEmpty();
    for (Backend backend : List.of(Backend.DUAL, Backend.DERIVATIVE_STRUCTURE)) {
      Models.assertSame(
          Simulator.run(one.model, one.settings.withBackend(backend)), compiled, 1e-6);
    }
  }

  @ParameterizedTest
  @MethodSource("cases")
  void samplingAndTheChoiceOfSensitivitiesChangeNoBit(Case one) {
    Traces all = Simulator.run(one.model, one.settings);
    Traces fine = Simulator.run(one.model, one.settings.withSampleInterval(0.013));
    String parameter = all.parameters().get(1);
    assertThat(Secants.spikeSensitivities(fine, parameter))
        .isEqualTo(Secants.spikeSensitivities(all, parameter));
    Traces alone = Simulator.run(one.model, one.settings.withSensitivities(List.of(parameter)));
    assertThat(alone.sensitivities("post", parameter))
        .isEqualTo(all.sensitivities("post", parameter));
    assertThat(Simulator.run(one.model, one.settings.withoutSensitivities()).values("post"))
        .isEqualTo(all.values("post"));
  }

  @ParameterizedTest
  @MethodSource("cases")
  void aCheckpointOrACopyGoesOnExactly(Case one) throws IOException {
    Traces whole = Simulator.run(one.model, one.settings);
    Simulation first = Simulation.start(one.model, one.settings);
    Simulation resumed = Simulation.start(one.model, one.settings);
    for (double time = 0; time < 25; time += 0.5) {
      first.advanceTo(time);
      ByteArrayOutputStream saved = new ByteArrayOutputStream();
      first.save(saved);
      resumed.restore(new ByteArrayInputStream(saved.toByteArray()));
      assertIsTail(Simulator.run(resumed), whole);
      assertIsTail(Simulator.run(first.copy()), whole);
    }
    resumed.restart();
    assertIsTail(Simulator.run(resumed), whole);
  }

  private static void assertIsTail(Traces tail, Traces whole) {
    for (String probe : whole.probes()) {
      assertThat(whole.values(probe))
          .as("%s from %s", probe, tail.times()[0])
          .endsWith(tail.values(probe));
      for (String parameter : whole.parameters()) {
        assertThat(
                Models.error(
                    tail.sensitivities(probe, parameter),
                    Arrays.copyOfRange(
                        whole.sensitivities(probe, parameter),
                        whole.times().length - tail.times().length,
                        whole.times().length)))
            .as("%s by %s from %s", probe, parameter, tail.times()[0])
            .isZero();
      }
    }
  }

  @Test
  void threadsChangeNoBitOfAdaptiveSteps() {
    Model.Builder builder = Model.builder();
    for (int i = 0; i < 16; i++) {
      builder.parameter("g" + i, 0.1 + 0.002 * i);
      Cell cell =
          Cell.of(Section.of("soma", 400, 2).withCompartments(41))
              .paint(Cell.ALL, Setup.of("hh").with("gnabar", named("g" + i)));
      builder.cell("c" + i, cell).place("c" + i + ".soma(0)", Stimuli.step(1, 5, number(0.5)));
    }
    Model model = builder.probe("first", "c0.soma(1).v").probe("last", "c15.soma(1).v").build();
    // On adaptive steps dt is only a guess of the work, which must be large for it to be divided.
    RunSettings settings = RunSettings.adaptive(10).withDt(1e-4).withSampleInterval(0.5);
    assertThat(ThreadJob.divide(model, settings.withThreads(4))).hasSize(2);
    Models.assertSame(
        Simulator.run(model, settings.withThreads(4)), Simulator.run(model, settings), 0);
  }

  @Test
  void aParameterChangesAtThePresentTimeWithinAnAdaptiveStep() {
    Model model =
        Model.builder()
            .constant("e", -65)
            .cell(ball(leak().with("e", named("e"))))
            .probe("v", "soma(0.5).v")
            .build();
    Simulation simulation = Simulation.start(model, RunSettings.adaptive(1));
    simulation.advanceTo(333);
    simulation.set("e", -55);
    simulation.advanceTo(343);
    assertThat(simulation.time()).isEqualTo(343);
    assertThat(simulation.probe("v").value()).isCloseTo(-55 - 10 / Math.E, within(0.005));
  }

  private static final class Blowing extends Mechanism {
    final State x = state("x");

    @Override
    public <T extends Real<T>> void define(Membrane<T> m) {
      m.initial(x, m.constant(1));
      m.derivative(x, m.get(x).pow(2));
    }
  }

  @Test
  void aStateThatBlowsUpIsNamedWithItsTime() {
    Model model = Model.builder().cell(ball(leak(), Setup.of(new Blowing()))).build();
    assertThatThrownBy(() -> Simulator.run(model, RunSettings.adaptive(5)))
        .isInstanceOf(DivergenceException.class)
        .hasMessageContainingAll("t = 0.99", "blowing.x", "soma(0.5)");
  }

  @Test
  void whatNeedsFixedStepsIsNamed() {
    Model model =
        Model.builder()
            .cell(ball(Setup.of("hh"), Setup.of("firing_rate")))
            .place("soma(0.5)", Setup.of("ou"))
            .build();
    assertThat(Simulator.fixedStepReasons(model))
        .containsExactlyInAnyOrder(
            "mechanism ou draws noise", "mechanism firing_rate sets f step by step");
    assertThatThrownBy(() -> Simulator.run(model, RunSettings.adaptive(5)))
        .isInstanceOf(ModelException.class)
        .hasMessageContainingAll("needs fixed steps", "ou draws noise");
    assertThat(Simulator.fixedStepReasons(Models.chain().build())).isEmpty();
  }
}
