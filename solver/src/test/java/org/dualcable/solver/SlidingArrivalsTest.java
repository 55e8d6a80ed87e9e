package org.dualcable.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.dualcable.solver.Models.ball;
import static org.dualcable.solver.Models.leak;
import static org.dualcable.solver.Models.number;
import static org.dualcable.solver.Quantity.named;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The sliding grid where arriving spikes, edges and changes put kinks into the voltage. */
class SlidingArrivalsTest {
  /**
   * Each kind of cell with each synapse, but for those whose upstroke these steps cannot resolve.
   */
  static IntStream seeds() {
    ArrivalCase.Kind[] kinds = ArrivalCase.Kind.values();
    return IntStream.range(14, 14 + kinds.length * ArrivalCase.Synapse.values().length)
        .filter(seed -> kinds[seed % kinds.length] != ArrivalCase.Kind.CORTICAL)
        .filter(seed -> kinds[seed % kinds.length] != ArrivalCase.Kind.EXPONENTIAL);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void slidingSpoilsNoSample(int seed) {
    ArrivalCase one = ArrivalCase.of(seed);
    double dt = one.settings().dt();
    Traces sliding = Simulator.run(one.model(), one.settings());
    Traces frozen = Simulator.run(one.model(), one.settings().withSlidingGrid(false));
    Traces converged =
        Simulator.run(
            one.model(),
            one.settings().withSampleInterval(dt).withAdaptiveSteps().withTolerance(1e-5));
    double[] lags = Secants.spikeTimes(converged);
    assertThat(sliding.spikes()).hasSize(lags.length);
    Arrays.setAll(lags, i -> Math.abs(lags[i] - sliding.spikes().get(i).time()));
    int lag = 1 + (int) Math.round(Arrays.stream(lags).max().orElse(0) / dt);
    for (String probe : sliding.probes()) {
      for (String parameter : sliding.parameters()) {
        double[] expected = converged.sensitivities(probe, parameter);
        double[] ours = misses(sliding.sensitivities(probe, parameter), expected, lag, dt);
        double[] steps = misses(frozen.sensitivities(probe, parameter), expected, lag, dt);
        Arrays.setAll(ours, i -> Math.max(0, ours[i] - steps[i]));
        assertThat(Models.largest(ours))
            .as("%s with %s: d(%s)/d(%s)", one.kind(), one.synapse(), probe, parameter)
            .isLessThan(0.05);
      }
    }
  }

  /**
   * Each sample's distance from what is expected within the steps by which the spikes lag, over the
   * largest size expected within 0.5 ms.
   */
  private static double[] misses(double[] actual, double[] expected, int lag, double dt) {
    double floor = 0.1 * Math.sqrt(Arrays.stream(expected).map(x -> x * x).average().orElse(0));
    double[] misses = new double[actual.length];
    for (int i = 0; i < actual.length - lag; i++) {
      DoubleSummaryStatistics near = around(expected, i, lag);
      DoubleSummaryStatistics wide = around(expected, i, lag + (int) (0.5 / dt));
      double size = Math.max(floor + 1e-12, Math.max(wide.getMax(), -wide.getMin()));
      misses[i] =
          Math.max(0, Math.max(near.getMin() - actual[i], actual[i] - near.getMax())) / size;
    }
    return misses;
  }

  private static DoubleSummaryStatistics around(double[] all, int at, int reach) {
    return Arrays.stream(all, Math.max(0, at - reach), Math.min(all.length, at + reach + 1))
        .summaryStatistics();
  }

  @Test
  void aTrainUnderAnArrivalInEveryStepFollowsAChangeOfOnePercent() {
    SplittableRandom random = new SplittableRandom(1);
    List<Quantity> times = new ArrayList<>();
    for (double time = 1; time < 30; time += random.nextDouble(0.05)) {
      times.add(number(time));
    }
    Model model =
        Model.builder()
            .parameter("drive", 0.15)
            .parameter("weight", 1e-5)
            .cell(SpikeTrainTest.cell(number(2), number(7e-4), 400))
            .place("soma(0.5)", Stimuli.step(1, 100, named("drive")))
            .synapse(
                new SpikeSource.Times(times),
                Place.parse("dend(0.5)"),
                Setup.of("expsyn").with("tau", 2),
                named("weight"),
                number(1))
            .build();
    RunSettings settings = RunSettings.of(30, 0.025).withIntegrator(Integrator.CRANK_NICOLSON);
    Secants.assertSpikes(
        model, settings.withSlidingGrid(true), RunSettings.adaptive(30).withTolerance(1e-5), 0.05);
  }

  @Test
  void aParameterThatChangesDuringASlideLeavesNoError() {
    Model model =
        Model.builder()
            .parameter("drive", 0.02)
            .cell(ball(leak()))
            .place("soma(0.5)", Stimuli.step(0, 100, named("drive")))
            .probe("v", "soma(0.5).v")
            .build();
    Simulation simulation = Simulation.start(model, RunSettings.of(4, 0.01).withSlidingGrid(true));
    Reading voltage = simulation.probe("v");
    simulation.advanceTo(2);
    simulation.set("drive", 0.1);
    double[] actual = new double[200];
    double[] expected = new double[actual.length];
    for (int i = 0; i < actual.length; i++) {
      simulation.step();
      actual[i] = voltage.sensitivity(0);
      // R (1 - exp(-t / τ)), whatever the drive is.
      expected[i] = 1e6 / (400 * Math.PI) * -Math.expm1(-simulation.time() / 10);
    }
    assertThat(Models.error(actual, expected)).isLessThan(1e-3);
  }
}
