package org.dualcable.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.dualcable.solver.Models.ball;
import static org.dualcable.solver.Models.last;
import static org.dualcable.solver.Models.leak;
import static org.dualcable.solver.Models.number;
import static org.dualcable.solver.Quantity.named;

import java.util.List;
import java.util.Map;
import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.PointMechanism;
import org.dualcable.mechanisms.State;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class NetworkTest {
  private static final Place SOMA = Place.parse("soma(0.5)");

  static final class Stopwatch extends PointMechanism {
    final State arrival = state("arrival");

    @Override
    public <T extends Real<T>> void define(Membrane<T> m) {
      m.onSpike(arrival, m.time());
    }
  }

  /** A synapse whose jump depends on its state. */
  static final class Saturating extends PointMechanism {
    final State open = state("open");

    @Override
    public <T extends Real<T>> void define(Membrane<T> m) {
      T fraction = m.relax(open, m.constant(0), m.constant(2));
      m.onSpike(open, fraction.add(fraction.subFrom(1).mul(m.weight())));
    }
  }

  static final class Rectifying extends PointMechanism {
    @Override
    public <T extends Real<T>> void define(Membrane<T> m) {
      T across = m.voltage().sub(m.peerVoltage());
      m.current(across.mul(across.pow(2).div(-100).exp().mul(0.02).add(0.005)));
    }
  }

  @ParameterizedTest
  @EnumSource
  void aSpikeArrivesAfterItsDelayOnOrOffTheGrid(Backend backend) {
    for (double delay : new double[] {1.03, 1, 0}) {
      Model model =
          Model.builder()
              .parameter("delay", delay)
              .parameter("sent", 0.5)
              .cell(ball())
              .synapse(
                  new SpikeSource.Times(List.of(named("sent"))),
                  SOMA,
                  Setup.of(new Stopwatch()),
                  number(1),
                  named("delay"))
              .probe("arrival", "soma(0.5).stopwatch.arrival")
              .build();
      Traces traces = Simulator.run(model, RunSettings.of(2, 0.025).withBackend(backend));
      assertThat(last(traces.values("arrival"))).isCloseTo(0.5 + delay, within(1e-12));
      assertThat(last(traces.sensitivities("arrival", "delay"))).isCloseTo(1, within(1e-12));
      assertThat(last(traces.sensitivities("arrival", "sent"))).isCloseTo(1, within(1e-12));
    }
  }

  @Test
  void aNonlinearJumpHasTheContinuousDerivativeByItsTime() {
    for (double second : new double[] {2.0137, 1.0111}) {
      Model model =
          Model.builder()
              .parameter("second", second)
              .cell(ball())
              .synapse(
                  new SpikeSource.Times(List.of(number(1.004), named("second"))),
                  SOMA,
                  Setup.of(new Saturating()),
                  number(0.6),
                  number(0))
              .probe("open", "soma(0.5).saturating.open")
              .build();
      Traces traces = Simulator.run(model, RunSettings.of(4, 0.025));
      double fromSecond = 0.6 * Math.exp((second - 4) / 2);
      double fromFirst = 0.4 * 0.6 * Math.exp((1.004 - 4) / 2);
      assertThat(last(traces.values("open")))
          .isCloseTo(fromFirst + fromSecond, withinPercentage(0.1));
      assertThat(last(traces.sensitivities("open", "second")))
          .isCloseTo(fromSecond / 2, withinPercentage(1));
    }
  }

  @Test
  void aSpikesTimeHasItsDerivative() {
    Model model = Models.chain().build();
    RunSettings settings = RunSettings.of(10, 0.025);
    Spike spike = Simulator.run(model, settings).spikes().get(1);
    double later =
        Simulator.run(model.withValues(Map.of("drive", 0.2 + 1e-7)), settings)
            .spikes()
            .get(1)
            .time();
    assertThat(spike.cell()).isEqualTo("post");
    assertThat(spike.sensitivities()[0])
        .isCloseTo((later - spike.time()) / 1e-7, withinPercentage(1e-2));
  }

  @Test
  void aStrongGapJunctionMakesOneCellOfTwo() {
    Model pair =
        Model.builder()
            .cell("a", ball(Setup.of("hh")))
            .cell("b", ball(Setup.of("hh")))
            .gapJunction(
                Place.parse("a.soma(0.5)"),
                Place.parse("b.soma(0.5)"),
                Setup.of("gap").with("conductance", 1e5))
            .place("a.soma(0.5)", Stimuli.step(1, 20, number(0.4)))
            .probe("v", "b.soma(0.5).v")
            .build();
    Model single =
        Model.builder()
            .cell(ball(Setup.of("hh")))
            .place(SOMA, Stimuli.step(1, 20, number(0.2)))
            .probe("v", "soma(0.5).v")
            .build();
    Models.assertSame(
        Simulator.run(pair, RunSettings.of(20, 0.025)),
        Simulator.run(single, RunSettings.of(20, 0.025)),
        1e-5);
  }

  static Model ring() {
    Cell cell =
        Cell.of(
                Section.of("soma", 20, 20),
                Section.of("dend", number(100), named("diameter"))
                    .withParent("soma")
                    .withCompartments(4))
            .paint(Cell.ALL, leak());
    Model.Builder ring =
        Model.builder().parameter("diameter", 1.5).parameter("drive", 0.2).parameter("g", 0.01);
    for (int i = 0; i < 4; i++) {
      ring.cell("c" + i, cell).probe("v" + i, "c" + i + ".soma(0.5).v");
      ring.gapJunction(
          new Place("c" + i, "dend", 0.6),
          new Place("c" + (i + 1) % 4, "soma", 0.5),
          Setup.of(new Rectifying()));
    }
    return ring.gapJunction(
            Place.parse("c0.dend(1)"),
            Place.parse("c2.dend(0)"),
            Setup.of("gap").with("conductance", named("g")))
        .place("c0.soma(0.5)", Stimuli.step(0, 5, named("drive")))
        .build();
  }

  @ParameterizedTest
  @EnumSource
  void loopsOfVoltageDependentJunctionsHaveExactSensitivities(Integrator integrator) {
    Models.assertExact(ring(), RunSettings.of(2, 0.05).withIntegrator(integrator));
  }

  @Test
  void inLocalModeCellsSeeOnlyTheirOwnParameters() {
    Model model = Models.chain().build();
    RunSettings settings = RunSettings.of(10, 0.025);
    Traces full = Simulator.run(model, settings);
    Traces local = Simulator.run(model, settings.withLocalSensitivities(true));
    assertThat(local.values("post")).isEqualTo(full.values("post"));
    assertThat(local.sensitivities("post", "drive")).containsOnly(0);
    assertThat(local.sensitivities("peer", "weight")).containsOnly(0);
    assertThat(
            Models.error(
                local.sensitivities("post", "weight"), full.sensitivities("post", "weight")))
        .isBetween(1e-6, 0.1);
    Models.assertSame(
        Simulator.run(model, settings.withLocalSensitivities(true).withBackend(Backend.DUAL)),
        local,
        1e-9);
  }

  @Test
  void inLocalModeBackEndsAgreeAcrossLoops() {
    RunSettings settings = RunSettings.of(2, 0.05).withLocalSensitivities(true);
    Models.assertSame(
        Simulator.run(ring(), settings.withBackend(Backend.DUAL)),
        Simulator.run(ring(), settings),
        1e-9);
  }
}
