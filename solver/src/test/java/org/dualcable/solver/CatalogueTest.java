package org.dualcable.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.dualcable.solver.Quantity.named;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The noise current, the rate estimator and the gated junction, in running cells. */
class CatalogueTest {
  private static final Cell BARE = Cell.of(Section.of("soma", 20, 20));
  private static final Cell PASSIVE = BARE.paint(Cell.ALL, Setup.of("pas"));

  @ParameterizedTest
  @EnumSource
  void noiseHasItsMeanVarianceAndCorrelationTime(Integrator integrator) {
    Setup noise = Setup.of("ou").with("mean", 0.3).with("amplitude", 0.1).with("tau", 2);
    Model model =
        Model.builder()
            .cell(PASSIVE)
            .place("soma(0.5)", noise)
            .probe("i", "soma(0.5).ou.i")
            .build();
    RunSettings settings =
        RunSettings.of(60_000, 0.25).withSampleInterval(2).withIntegrator(integrator);
    double[] x =
        Arrays.stream(Simulator.run(model, settings).values("i")).map(i -> -i * 10 - 3).toArray();
    // Each bound is over four standard errors of 30,000 samples.
    assertThat(Arrays.stream(x).average().orElseThrow()).isCloseTo(0, within(0.04));
    assertThat(meanProduct(x, 0)).isCloseTo(1, within(0.04));
    assertThat(meanProduct(x, 1)).isCloseTo(Math.exp(-1), within(0.04));
  }

  private static double meanProduct(double[] x, int lag) {
    return IntStream.range(lag, x.length).mapToDouble(i -> x[i] * x[i - lag]).sum() / x.length;
  }

  private static double turns(Setup estimator, RunSettings settings, int spikes) {
    Cell cell = BARE.paint(Cell.ALL, Setup.of("hh")).paint(Cell.ALL, estimator.with("tau", 1e12));
    Model model =
        Model.builder()
            .cell(cell)
            .place("soma(0.5)", Stimuli.step(5, 100, Quantity.of(0.15)))
            .probe("f", "soma(0.5).firing_rate.f")
            .build();
    Traces traces = Simulator.run(model, settings.withSampleInterval(settings.duration()));
    assertThat(traces.spikes()).hasSize(spikes);
    return traces.values("f")[1] * 1e9;
  }

  @ParameterizedTest
  @EnumSource
  void aSpikeIsOneTurnButNotAboutThePapersCentre(Integrator integrator) {
    RunSettings settings = RunSettings.of(200, 0.025).withIntegrator(integrator);
    assertThat(turns(Setup.of("firing_rate"), settings, 8)).isCloseTo(8, within(1e-3));
    assertThat(turns(Setup.of("firing_rate").with("x0", 0.5), settings, 8))
        .isCloseTo(0, within(1e-3));
  }

  private static Model joined(double conductance, double current) {
    return Model.builder()
        .parameter("g", conductance)
        .parameter("width", 10)
        .cell("a", PASSIVE)
        .cell("b", PASSIVE)
        .place("a.soma(0.5)", Stimuli.step(1, 100, Quantity.of(current)))
        .gapJunction(
            Place.parse("a.soma(0.5)"),
            Place.parse("b.soma(0.5)"),
            Setup.of("gap_vdep").with("conductance", named("g")).with("width", named("width")))
        .probe("a", "a.soma(0.5).v")
        .probe("b", "b.soma(0.5).v")
        .build();
  }

  @Test
  void aGatedJunctionPassesItsSteadyCurrentHoweverStrongItIs() {
    for (double conductance : new double[] {0.005, 1000}) {
      Traces traces =
          Simulator.run(joined(conductance, 0.2), RunSettings.of(40, 0.1).withSampleInterval(40));
      double across = traces.values("a")[1] - traces.values("b")[1];
      double leaking = (traces.values("b")[1] + 70) * 1e-5 * Math.PI * 400;
      assertThat(conductance * (0.2 + 0.8 * Math.exp(-across * across / 100)) * across)
          .isCloseTo(leaking, within(1e-7));
    }
  }

  @Test
  void aGatedJunctionHasTheRightSensitivities() {
    assertThat(SensitivityCheck.of(joined(0.005, 0.2), RunSettings.of(5, 0.025)).passes()).isTrue();
  }
}
