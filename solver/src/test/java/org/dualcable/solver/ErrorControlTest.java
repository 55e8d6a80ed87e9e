package org.dualcable.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.dualcable.solver.Models.ball;
import static org.dualcable.solver.Models.number;
import static org.dualcable.solver.Quantity.named;

import java.util.List;
import org.junit.jupiter.api.Test;

/** What {@link Simulator#runControlled} does and says. The benchmarks' survey judges it widely. */
class ErrorControlTest {
  private static final RunSettings SETTINGS = RunSettings.adaptive(200).withSampleInterval(0.1);

  /** One run at 0.001 gives d(last spike of b)/d(gna) the wrong sign. NEURON gives 1,071. */
  private static Model inhibited() {
    Cell cell = ball(Setup.of("hh").with("gnabar", named("gna")));
    return Model.builder()
        .parameter("gna", 0.12)
        .parameter("w", 0.002)
        .cell("a", cell)
        .cell("b", cell)
        .place("a.soma(0.5)", Stimuli.step(0, 200, number(0.16)))
        .place("b.soma(0.5)", Stimuli.step(0, 200, number(0.13)))
        .synapse(
            new SpikeSource.Threshold(Place.parse("a.soma(0.5)"), number(-10)),
            Place.parse("b.soma(0.5)"),
            Setup.of("expsyn").with("tau", 5).with("e", -80),
            named("w"),
            number(4))
        .probe("v", "b.soma(0.5).v")
        .build();
  }

  @Test
  void aModelThatAmplifiesErrorsSettlesAndSaysSo() {
    Traces run = Simulator.runControlled(inhibited(), SETTINGS);
    assertThat(run.spikes().stream().filter(spike -> spike.cell().equals("b")))
        .last()
        .satisfies(
            last -> assertThat(last.sensitivities()[0]).isCloseTo(1071, withinPercentage(1.5)));
    ErrorEstimate estimate = run.error().orElseThrow();
    assertThat(estimate.byParameter()).containsOnlyKeys("gna", "w");
    assertThat(estimate.largest()).isStrictlyBetween(0.0, 0.01);
    assertThat(estimate.warnings()).isEmpty();
    assertThat(estimate.notes()).singleElement().asString().contains("only for tiny changes");
    Traces again =
        Simulator.runControlled(inhibited(), SETTINGS.withTolerance(estimate.tolerance()));
    assertThat(again.error()).isEmpty();
    Models.assertSame(again, run, 0);
    Traces threaded = Simulator.runControlled(inhibited(), SETTINGS.withThreads(2));
    assertThat(threaded.error()).contains(estimate);
    Models.assertSame(threaded, run, 0);
  }

  @Test
  void aCheckThatFailsBlamesNoSelectWhereThereIsNone() {
    SensitivityCheck check =
        SensitivityCheck.of(
            inhibited(), SETTINGS.withTolerance(1e-2).withSensitivities(List.of("w")));
    assertThat(check.passes()).isFalse();
    assertThat(check.warnings()).isNotEmpty().noneMatch(advice -> advice.contains("select"));
  }

  @Test
  void withoutSensitivitiesOrOnFixedStepsThereIsOneRun() {
    for (RunSettings settings : List.of(SETTINGS.withoutSensitivities(), RunSettings.of(20, 0.1))) {
      Traces run = Simulator.runControlled(inhibited(), settings);
      assertThat(run.error()).isEmpty();
      assertThat(run.values("v")).isEqualTo(Simulator.run(inhibited(), settings).values("v"));
    }
  }

  private static Model pulsed(double amplitude) {
    return Model.builder()
        .parameter("amplitude", amplitude)
        .parameter("idle", 1)
        .cell(ball(Setup.of("hh")))
        .place("soma(0.5)", Stimuli.step(20, 1, named("amplitude")))
        .probe("v", "soma(0.5).v")
        .build();
  }

  @Test
  void aSpikeOnTheBrinkIsNamedWithItsTime() {
    RunSettings settings = SETTINGS.withDuration(50);
    RunSettings converged = settings.withTolerance(1e-9).withoutSensitivities();
    double silent = 0.05;
    double firing = 0.2;
    while (firing - silent > 1e-12) {
      double middle = (silent + firing) / 2;
      if (Simulator.run(pulsed(middle), converged).spikes().isEmpty()) {
        silent = middle;
      } else {
        firing = middle;
      }
    }
    assertThat(Simulator.runControlled(pulsed(firing), settings).error().orElseThrow().warnings())
        .singleElement()
        .asString()
        .contains("amplitude", "about to come or go", "tiny changes")
        .containsPattern("from 2\\d\\.?\\d* ms on");
  }

  /** Izhikevich's cell is chaotic at these values. */
  @Test
  void chaosIsCalledByItsName() {
    Setup chaotic =
        Setup.of("izhikevich").with("a", 0.2).with("b", 2).with("c", -56).with("d", named("d"));
    Model model =
        Model.builder()
            .parameter("d", -16)
            .cell(ball(chaotic))
            .place("soma(0.5)", Stimuli.step(0, 1000, number(-99 * Math.PI * 400e-5)))
            .probe("v", "soma(0.5).v")
            .build();
    ErrorEstimate estimate =
        Simulator.runControlled(model, SETTINGS.withDuration(600)).error().orElseThrow();
    assertThat(estimate.warnings()).singleElement().asString().contains("to d have not", "chaotic");
    assertThat(estimate.largest()).isGreaterThan(0.05);
  }

  @Test
  void aRunThatIsTooLargeToKeepIsStreamedWhole() {
    RunSettings dense = SETTINGS.withDuration(50).withSampleInterval(4e-5);
    long[] samples = {0};
    Observer counter = (time, values, sensitivities) -> samples[0]++;
    assertThat(Simulator.runControlled(pulsed(0.2), dense, counter)).isPresent();
    assertThat(samples[0]).isEqualTo(1_250_001);
  }
}
