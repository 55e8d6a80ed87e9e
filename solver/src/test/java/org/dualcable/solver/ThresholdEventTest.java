package org.dualcable.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.dualcable.solver.Models.ball;
import static org.dualcable.solver.Models.leak;
import static org.dualcable.solver.Models.number;
import static org.dualcable.solver.Quantity.named;

import java.util.List;
import org.dualcable.ad.Dual;
import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.Unit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;

class ThresholdEventTest {
  static final List<RunSettings> STEPS =
      List.of(
          RunSettings.adaptive(100),
          RunSettings.of(100, 0.002),
          RunSettings.of(100, 0.002).withSlidingGrid(true));

  /** The reset of an integrate-and-fire cell, with a current that each spike steps up. */
  static final class Reset extends Mechanism {
    final Parameter threshold = parameter("threshold", -50, Unit.MV);
    final Parameter reset = parameter("reset", -70, Unit.MV);
    final Parameter refractory = parameter("refractory", 0, Unit.MS);
    final Parameter jump = parameter("jump", 0, Unit.MA_PER_CM2);
    final Parameter sharpness = parameter("sharpness", 0, Unit.MA_PER_CM2);
    final State w = state("w");

    @Override
    public <T extends Real<T>> void define(Membrane<T> m) {
      m.current(
          m.relax(w, m.constant(0), m.constant(30))
              .sub(m.voltage().add(50).div(2).exp().mul(m.get(sharpness))));
      m.when(m.voltage(), m.get(threshold))
          .setVoltage(m.get(reset))
          .set(w, m.get(w).add(m.get(jump)))
          .hold(m.get(refractory))
          .emitSpike();
    }
  }

  private static Setup reset() {
    return Setup.of(new Reset())
        .with("threshold", named("threshold"))
        .with("reset", named("reset"))
        .with("refractory", named("refractory"));
  }

  static Model.Builder driven(Cell cell, double threshold) {
    return Model.builder()
        .parameter("drive", 0.03)
        .parameter("threshold", threshold)
        .parameter("reset", -70)
        .parameter("refractory", 2)
        .cell("pre", cell)
        .place("pre.soma(0.5)", Stimuli.step(0, 1000, named("drive")))
        .probe("v", "pre.soma(0.5).v");
  }

  /** An adapting cell that excites another through a synapse with no delay. */
  static Model pair() {
    return driven(ball(leak(), reset().with("jump", 1e-4)), -50)
        .cell("post", ball(leak(), reset()))
        .synapse(
            new SpikeSource.Threshold(Place.parse("pre.soma(0.5)"), number(-10)),
            Place.parse("post.soma(0.5)"),
            Setup.of("expsyn").with("tau", 3),
            number(0.003),
            number(0))
        .probe("post", "post.soma(0.5).v")
        .build();
  }

  /** Spike n is at τ ln(D / (D - 15)) + n (refractory + τ ln((D + 5) / (D - 15))), with D = R I. */
  private static Dual spikeTime(List<Dual> p, int n) {
    Dual top = p.get(0).div(1e-4 * 400 * Math.PI * 1e-2).sub(65);
    Dual first = top.add(65).div(top.sub(p.get(1))).log().mul(10);
    return first.add(top.sub(p.get(2)).div(top.sub(p.get(1))).log().mul(10).add(p.get(3)).mul(n));
  }

  @ParameterizedTest
  @FieldSource("STEPS")
  void aLeakyCellMatchesItsClosedForm(RunSettings settings) {
    List<Spike> spikes =
        Simulator.run(driven(ball(leak(), reset()), -50).build(), settings.withSampleInterval(1))
            .spikes();
    assertThat(spikes).hasSize(7);
    for (int n = 0; n < spikes.size(); n++) {
      Dual exact = spikeTime(Dual.variables(0.03, -50, -70, 2), n);
      assertThat(spikes.get(n).time()).isCloseTo(exact.value(), within(0.03));
      for (int lane = 0; lane < 4; lane++) {
        assertThat(spikes.get(n).sensitivities()[lane])
            .isCloseTo(exact.partial(lane), within(1e-9 + 0.003 * Math.abs(exact.partial(lane))));
      }
    }
  }

  @ParameterizedTest
  @FieldSource("STEPS")
  void anEmittedSpikeCarriesItsSensitivitiesThroughASynapse(RunSettings given) {
    RunSettings settings = given.withDuration(92).withSampleInterval(1);
    assertThat(Simulator.run(pair(), settings).spikes())
        .anyMatch(spike -> spike.cell().equals("post"));
    Secants.assertSpikes(pair(), settings, Secants.converged(settings), 0.01);
  }

  @ParameterizedTest
  @FieldSource("STEPS")
  void aCellThatStartsAboveItsThresholdFiresAtOnce(RunSettings settings) {
    Model model = driven(ball(leak(), reset()), -66).build();
    List<Spike> spikes = Simulator.run(model, settings.withDuration(5)).spikes();
    assertThat(spikes).hasSize(2);
    assertThat(spikes.get(0).time()).isCloseTo(0, within(1e-5));
    assertThat(spikes.get(0).sensitivities()).containsExactly(new double[4], within(1e-9));
    List<Dual> p = Dual.variables(0.03, -66, -70, 2);
    Dual exact = spikeTime(p, 1).sub(spikeTime(p, 0));
    assertThat(spikes.get(1).time()).isCloseTo(exact.value(), within(0.003));
    assertThat(spikes.get(1).sensitivities()[1]).isCloseTo(exact.partial(1), withinPercentage(0.3));
  }

  @Test
  void aVoltageThatRunsAwayStillReachesItsThreshold() {
    Model model =
        driven(ball(leak(), reset().with("sharpness", 2e-4).with("jump", 1e-4)), 20).build();
    RunSettings settings =
        RunSettings.adaptive(100)
            .withSampleInterval(1)
            .withSensitivities(List.of("drive", "reset", "refractory"));
    Secants.assertSpikes(model, settings, settings.withTolerance(1e-6), 0.01);
  }

  @Test
  void aResetReachesTheDendritesOnAdaptiveStepsAndIsRefusedOnFixedOnes() {
    Cell cell =
        Cell.of(
                Section.of("soma", 15, 15),
                Section.of("left", 100, 0.5).withParent("soma").withCompartments(3),
                Section.of("right", 60, 1).withParent("soma"))
            .paint(Cell.ALL, leak())
            .paint("soma", reset());
    Model model = driven(cell, -50).build();
    RunSettings settings = RunSettings.adaptive(60).withSampleInterval(1);
    Secants.assertSpikes(model, settings, Secants.converged(settings), 0.005);
    assertThatThrownBy(() -> Simulator.run(model, RunSettings.of(60, 0.025)))
        .isInstanceOf(ModelException.class)
        .hasMessageContainingAll("reset", "pre.soma(0.5)", "adaptive steps");
  }

  @Test
  void onFixedStepsTheDerivativeIsExact() {
    Models.assertExact(
        driven(ball(leak(), reset().with("jump", 1e-4)), -50).build(), RunSettings.of(40, 0.025));
  }
}
