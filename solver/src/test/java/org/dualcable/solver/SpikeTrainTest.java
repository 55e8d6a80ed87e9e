package org.dualcable.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.dualcable.solver.Models.leak;
import static org.dualcable.solver.Models.number;
import static org.dualcable.solver.Quantity.named;

import java.util.List;
import java.util.Optional;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.constraints.DoubleRange;
import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.Unit;
import org.dualcable.solver.internal.run.TimeShiftTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Trains of spikes, on which the exact derivative of fixed steps is not the model's. */
class SpikeTrainTest {
  /** An adapting cell at rest, whose spikes begin in a thin axon. */
  static Cell cell(Quantity axonSodium, Quantity slowPotassium, double dendrite) {
    return Cell.of(
            Section.of("soma", 20, 20),
            Section.of("dend", dendrite, 2).withParent("soma").withCompartments(3),
            Section.of("axon", 40, 1).withParent("soma").withCompartments(2))
        .withRa(number(100))
        .withInitialVoltage(number(-70))
        .withReversal("k", number(-90))
        .paint(Cell.ALL, leak().with("e", -70))
        .paint("soma", Setup.of("cx_na").with("gbar", 0.1))
        .paint("soma", Setup.of("cx_kdr").with("gbar", 0.01))
        .paint("soma", Setup.of("cx_km").with("gbar", slowPotassium).with("tau_max", 300))
        .paint("axon", Setup.of("cx_na").with("gbar", axonSodium))
        .paint("axon", Setup.of("cx_kdr").with("gbar", 0.3));
  }

  static Model.Builder train(
      double drive, double axonSodium, double slowPotassium, double dendrite) {
    return Model.builder()
        .parameter("start", 20)
        .parameter("drive", drive)
        .parameter("g_axon", axonSodium)
        .parameter("g_m", slowPotassium)
        .cell(cell(named("g_axon"), named("g_m"), dendrite))
        .place("soma(0.5)", Stimuli.step(named("start"), number(1000), named("drive")))
        .probe("v", "soma(0.5).v");
  }

  private static final Model TRAIN = train(0.15, 2, 7e-4, 400).build();

  @Property(tries = 8, seed = "11", shrinking = ShrinkingMode.OFF)
  void delayingTheStimulusDelaysEverySpikeAsMuch(
      @ForAll @DoubleRange(min = 0.15, max = 0.4) double drive,
      @ForAll @DoubleRange(min = 0.5, max = 3) double axonSodium,
      @ForAll @DoubleRange(min = 0.1, max = 0.7) double slowPotassium,
      @ForAll @DoubleRange(min = 100, max = 400) double dendrite) {
    Model model = train(drive, axonSodium, 1e-3 * slowPotassium, dendrite).build();
    for (RunSettings settings :
        List.of(RunSettings.adaptive(300), RunSettings.of(300, 0.025).withSlidingGrid(true))) {
      Traces traces = Simulator.run(model, settings.withSampleInterval(10).withSettling(500));
      assertThat(traces.spikes()).hasSizeGreaterThan(5);
      for (double delay : Secants.spikeSensitivities(traces, "start")) {
        assertThat(delay).isCloseTo(1, within(0.02));
      }
    }
  }

  @Test
  void spikeTimesFollowAChangeOfOnePercent() {
    RunSettings settings = RunSettings.adaptive(280).withSampleInterval(10);
    Secants.assertSpikes(TRAIN, settings, Secants.converged(settings), 0.01);
    Secants.assertSpikes(
        TRAIN,
        RunSettings.of(280, 0.005).withSlidingGrid(true).withSampleInterval(10),
        Secants.converged(settings),
        0.03);
  }

  @Test
  void eachCellOfANetworkKeepsItsOwnPhase() {
    Model.Builder network =
        Model.builder()
            .parameter("fast", 0.3)
            .parameter("slow", 0.16)
            .parameter("weight", 0.001)
            .parameter("delay", 3)
            .parameter("coupling", 2e-4);
    for (String name : List.of("a", "b", "c")) {
      network.cell(name, cell(number(2), number(7e-4), 400));
      network.place(
          name + ".soma(0.5)",
          Stimuli.step(
              5,
              1000,
              name.equals("a") ? named("fast") : name.equals("b") ? named("slow") : number(0.22)));
    }
    network.synapse(
        new SpikeSource.Threshold(Place.parse("a.soma(0.5)"), number(-10)),
        Place.parse("b.dend(0.5)"),
        Setup.of("expsyn").with("tau", 3),
        named("weight"),
        named("delay"));
    network.gapJunction(
        Place.parse("b.soma(0.5)"),
        Place.parse("c.soma(0.5)"),
        Setup.of("gap").with("conductance", named("coupling")));
    Model model = network.build();
    RunSettings settings = RunSettings.adaptive(150).withSampleInterval(10).withTolerance(1e-4);
    Traces traces = Simulator.run(model, settings);
    assertThat(traces.spikes()).hasSizeGreaterThan(20);
    for (String parameter : traces.parameters()) {
      double[] expected =
          Secants.of(model, Secants.converged(settings), parameter, 1e-4, Secants::spikeTimes);
      assertThat(Secants.error(Secants.spikeSensitivities(traces, parameter), expected))
          .as(parameter)
          .isLessThan(0.01);
    }
  }

  /** A potassium gate whose steady state jumps at -25 mV, as some published rates do. */
  private static final class Jumping extends Mechanism {
    final Parameter gbar = parameter("gbar", 0.01, Unit.S_PER_CM2);
    final State n = state("n");

    @Override
    public <T extends Real<T>> void define(Membrane<T> m) {
      T steady = m.voltage().add(25).select(m.constant(1), m.constant(0));
      m.ohmic(Ion.K, m.get(gbar).mul(m.relax(n, steady, m.constant(15))));
    }
  }

  @Test
  void aRateThatJumpsWithinASpikeKeepsTheDerivativeOfThatJump() {
    Cell cell = cell(named("g_axon"), named("g_m"), 400).paint("soma", Setup.of(new Jumping()));
    Model model = train(0.3, 2, 7e-4, 400).replaceCell("cell", cell).build();
    RunSettings settings = RunSettings.adaptive(135).withSampleInterval(10);
    Secants.assertSpikes(model, settings, Secants.converged(settings), 0.02);
  }

  @Test
  void aSlowTrainAfterAClampKeepsItsPhase() {
    Cell cell =
        Cell.of(Section.of("soma", 40, 40))
            .withReversal("k", number(-90))
            .paint(Cell.ALL, leak().with("e", -70).with("g", 5e-5))
            .paint(Cell.ALL, Setup.of("cx_na"))
            .paint(Cell.ALL, Setup.of("cx_kdr"))
            .paint(Cell.ALL, Setup.of("cx_km").with("gbar", 1e-4).with("tau_max", 2000));
    Model model =
        Model.builder()
            .parameter("start", 10_000)
            .cell(cell)
            .place("soma(0.5)", Stimuli.voltageClamp(number(0), number(10), number(-70)))
            .place("soma(0.5)", Stimuli.step(named("start"), number(9000), number(0.06)))
            .build();
    Traces traces = Simulator.run(model, RunSettings.adaptive(14_000).withSampleInterval(100));
    assertThat(traces.spikes()).hasSizeGreaterThan(25);
    assertThat(Models.last(Secants.spikeSensitivities(traces, "start"))).isCloseTo(1, within(0.01));
  }

  @Test
  void aSlidingGridFollowsACellUnderNoise() {
    Model model =
        train(0.15, 2, 7e-4, 400)
            .place("soma(0.5)", Setup.of("ou").with("amplitude", 0.02))
            .build();
    RunSettings settings =
        RunSettings.of(200, 0.025)
            .withSampleInterval(10)
            .withSlidingGrid(true)
            .withSensitivities(List.of("drive", "g_m"));
    Secants.assertSpikes(model, settings, settings, 0.05);
  }

  @ParameterizedTest
  @EnumSource
  void slidingChangesNoValue(Integrator integrator) {
    RunSettings settings = RunSettings.of(100, 0.025).withIntegrator(integrator);
    Traces frozen = Simulator.run(TRAIN, settings);
    Traces sliding = Simulator.run(TRAIN, settings.withSlidingGrid(true));
    assertThat(sliding.values("v")).isEqualTo(frozen.values("v"));
    assertThat(Secants.spikeTimes(sliding)).isNotEmpty().isEqualTo(Secants.spikeTimes(frozen));
  }

  private static Optional<String> warning(Model model, RunSettings settings) {
    return TimeShiftTest.warning(
        model, settings, Simulator.run(model, settings.withSampleInterval(10)).spikes());
  }

  @Test
  void aFrozenGridIsWarnedOfOnlyWhereItMisleads() {
    assertThat(warning(TRAIN, RunSettings.of(300, 0.05)))
        .get()
        .asString()
        .contains("not the model's", "adaptive", "sliding_grid");
    assertThat(warning(TRAIN, RunSettings.of(100, 0.002))).isEmpty();
    assertThat(warning(TRAIN, RunSettings.of(300, 0.05).withSlidingGrid(true))).isEmpty();
    assertThat(warning(TRAIN, RunSettings.of(300, 0.05).withoutSensitivities())).isEmpty();
    assertThat(warning(Models.chain().build(), RunSettings.of(25, 0.005))).isEmpty();
  }
}
