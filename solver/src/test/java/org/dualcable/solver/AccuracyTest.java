package org.dualcable.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.dualcable.solver.Quantity.named;

import java.util.ArrayList;
import java.util.List;
import org.dualcable.solver.internal.reference.ReferenceRun;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The explicit equations against closed forms, and against the solver on every kind of part. */
class AccuracyTest {
  private static final Cell BARE = Cell.of(Section.of("soma", 20, 20));

  private static RunSettings fine(double duration) {
    return RunSettings.adaptive(duration).withTolerance(1e-7).withSampleInterval(0.1);
  }

  @Test
  void anIntegrateAndFireCellHasTheSpikeTimesAndDerivativesOfItsClosedForm() {
    Model model =
        Model.builder()
            .parameter("drive", 0.2)
            .parameter("refractory", 2)
            .parameter("start", 1)
            .cell(BARE.paint(Cell.ALL, Setup.of("lif").with("refractory", named("refractory"))))
            .place("soma(0.5)", Stimuli.step(named("start"), Quantity.of(99), named("drive")))
            .probe("v", "soma(0.5).v")
            .build();
    Traces traces = new Traces();
    ReferenceRun.run(model, fine(12), new double[] {0, 12}, 1e-9, 10_000, traces.collector());
    // It rises towards 20 mV over rest, and fires at 15.
    double tau = Math.PI * 400e-5 / 0.01;
    double rise = tau * Math.log(4);
    double byDrive = tau * 100 * (1.0 / 20 - 1.0 / 5);
    assertThat(traces.spikes()).hasSize(3);
    for (int n = 0; n < 3; n++) {
      Spike spike = traces.spikes().get(n);
      assertThat(spike.time()).isCloseTo(1 + (n + 1) * rise + 2 * n, within(1e-7));
      assertThat(spike.sensitivities())
          .containsExactly(new double[] {(n + 1) * byDrive, n, 1}, within(1e-5));
    }
  }

  @Test
  void itAgreesWithAdaptiveStepsOnABranchedCellWithEveryKindOfQuantity() {
    assertThat(Accuracy.verify(Models.forked(0.5).build(), fine(4), 1e-3).spikeError())
        .isLessThan(1e-4);
  }

  @Test
  void itAgreesAcrossSynapsesAndGapJunctions() {
    assertThat(Accuracy.verify(Models.chain().build(), fine(12), 1e-3).spikeSensitivityError())
        .isLessThan(1e-3);
  }

  @Test
  void itAgreesUnderAClampAndAWaveformWithCalciumAndSettling() {
    Cell cell =
        BARE.paint(Cell.ALL, Setup.of("hay_ca_hva").with("gbar", named("g")))
            .paint(Cell.ALL, Setup.of("hay_ca"))
            .paint(Cell.ALL, Setup.of("hay_sk").with("gbar", 0.01));
    Waveform pulse = Waveform.of(new double[] {0, 0.5, 1, 1}, new double[] {0.1, 0.3, 0.2, 0});
    Model model =
        Model.builder()
            .parameter("g", 0.002)
            .parameter("on", 1.03)
            .parameter("late", 4.55)
            .cell(cell)
            .place("soma(0.5)", Stimuli.voltageClamp(named("on"), Quantity.of(3), Quantity.of(0)))
            .place("soma(0.5)", Stimuli.waveform(pulse).with("start", named("late")))
            .probe("v", "soma(0.5).v")
            .probe("clamp", "soma(0.5).voltage_clamp.i")
            .probe("ica", "soma(0.5).ica")
            .probe("eca", "soma(0.5).eca")
            .build();
    assertThat(Accuracy.verify(model, fine(7).withSettling(2), 1e-3).steps()).isPositive();
  }

  @Test
  void coarseStepsFailWithTheirErrors() {
    assertThatThrownBy(
            () -> Accuracy.verify(Models.forked(0.5).build(), RunSettings.of(3, 0.1), 0.01))
        .isInstanceOf(AssertionError.class)
        .hasMessageContainingAll("dt 0.1", "explicit sensitivity equations");
  }

  @Tag("slow")
  @Test
  void aModelWithNoContinuousFormIsToldSoAndGetsAFinerRun() {
    Model model =
        Model.builder()
            .parameter("drive", 0.02)
            .cell(BARE.paint(Cell.ALL, Setup.of("hh")).paint(Cell.ALL, Setup.of("firing_rate")))
            .place("soma(0.5)", Stimuli.step(1, 9, named("drive")))
            .probe("v", "soma(0.5).v")
            .build();
    List<String> told = new ArrayList<>();
    Accuracy accuracy = Accuracy.of(model, RunSettings.of(5, 0.1), told::add);
    assertThat(told).singleElement().asString().contains("firing_rate", "much finer run");
    assertThat(accuracy.orders()).doesNotContainKey("adaptive");
    assertThat(accuracy.orders().get("backward-euler")).isCloseTo(1, within(0.1));
  }
}
