package org.dualcable.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.dualcable.solver.Models.ball;
import static org.dualcable.solver.Models.leak;
import static org.dualcable.solver.Models.number;
import static org.dualcable.solver.Quantity.named;

import java.util.List;
import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.Unit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class FaultsTest {
  private static final RunSettings SETTINGS = RunSettings.of(20, 0.025);

  /** Fails in its current or its state once the voltage passes -60 mV. */
  static final class Brittle extends Mechanism {
    final State x = state("x");
    final Parameter root = parameter("root", 1, Unit.NONE);
    private final boolean inState;

    Brittle(boolean inState) {
      this.inState = inState;
    }

    @Override
    public <T extends Real<T>> void define(Membrane<T> m) {
      T risky = m.voltage().subFrom(-60).sqrt();
      T held = m.relax(x, inState ? risky : m.constant(1), m.constant(1));
      m.current((inState ? held : risky).mul(m.get(root).sqrt()).mul(1e-9));
    }
  }

  private static Model.Builder driven(Setup onDendrite, double amplitude) {
    Cell cell =
        Cell.of(
                Section.of("soma", 20, 20),
                Section.of("dend", 90, 1).withParent("soma").withCompartments(3))
            .paint(Cell.ALL, leak())
            .paint("dend", onDendrite);
    return Model.builder()
        .parameter("p", 0)
        .cell(cell)
        .place("dend(1)", Stimuli.step(2, 50, number(amplitude)))
        .probe("v", "soma(0.5).v");
  }

  private static void assertRefused(Model.Builder model, String message) {
    assertThatExceptionOfType(ModelException.class)
        .isThrownBy(() -> Simulation.start(model.build(), SETTINGS))
        .withMessageContaining(message)
        .satisfies(fault -> assertThat(fault.subject()).isPresent());
  }

  private static void assertRefused(Cell cell, String message) {
    assertRefused(Model.builder().parameter("p", -1).cell(cell), message);
  }

  @ParameterizedTest
  @EnumSource
  void divergenceNamesTimePlaceAndMechanism(Backend backend) {
    RunSettings settings = SETTINGS.withBackend(backend);
    assertThatThrownBy(
            () -> Simulator.run(driven(Setup.of(new Brittle(true)), 0.2).build(), settings))
        .isInstanceOf(DivergenceException.class)
        .hasMessageContainingAll(
            "t = 2.", "state brittle.x of mechanism brittle", "cell.dend(0.8333)");
    assertThatThrownBy(
            () -> Simulator.run(driven(Setup.of(new Brittle(false)), 0.2).build(), settings))
        .hasMessageContainingAll("t = 2.", "current of mechanism brittle", "cell.dend(0.8333)");
    assertThatThrownBy(
            () ->
                Simulator.run(
                    driven(Setup.of(new Brittle(false)).with("root", named("p")), 0).build(),
                    settings))
        .hasMessageContainingAll("t = 0.", "sensitivity of the current of mechanism brittle to p");
  }

  @ParameterizedTest
  @EnumSource
  void aVoltageFarBelowRestStaysFinite(Backend backend) {
    Model model = driven(Setup.of("hh").with("gl", named("p")), -2).build();
    Traces traces = Simulator.run(model, SETTINGS.withBackend(backend));
    assertThat(Models.last(traces.values("v"))).isBetween(-2000.0, -500.0);
    assertThat(Models.last(traces.sensitivities("v", "p"))).isFinite().isPositive();
  }

  @Test
  void impossibleCellsAreRefused() {
    Section soma = Section.of("soma", 20, 20);
    assertRefused(Cell.of(soma, Section.of("dend", 1, 1)), "needs a parent");
    assertRefused(Cell.of(soma, soma.withParent("soma")), "two sections");
    assertRefused(
        Cell.of(soma, Section.of("a", 1, 1).withParent("sona")), "'sona', is not a section");
    assertRefused(
        Cell.of(soma, Section.of("a", 1, 1).withParent("b"), Section.of("b", 1, 1).withParent("a")),
        "loop");
    assertRefused(Cell.of(Section.of("soma", 0, 1)), "length of section soma must be positive");
    assertRefused(Cell.of(soma.withCompartments(2_000_000_000)), "compartments, not 2000000000");
    assertRefused(
        Cell.of(Section.of("a", named("p"), number(1))).withMaxCompartmentLength(10), "must state");
    assertRefused(ball().withCm(named("p")), "cm must be positive, but is -1");
    assertRefused(ball().withRa(named("q")), "'q', which is not a parameter");
    assertRefused(ball().paint("apic", leak()), "no region or section 'apic'");
    assertRefused(
        ball(leak().with("g", Quantity.distance().log())), "pas.g on soma must be a finite number");
    assertRefused(ball(Setup.of("io_ca"), Setup.of(new Chemistry.Buffer())), "both set cai");
  }

  @Test
  void danglingReferencesAreRefused() {
    Place soma = Place.parse("soma(0.5)");
    SpikeSource once = new SpikeSource.Times(List.of(number(1)));
    assertRefused(
        driven(leak(), 0).probe("x", "axon(0.5).v"), "no section 'axon'; it has soma, dend");
    assertRefused(driven(leak(), 0).probe("x", "soma(1.5).v"), "from 0 to 1");
    assertRefused(driven(leak(), 0).probe("x", "other.soma(0.5).v"), "no cell is called 'other'");
    assertRefused(driven(leak(), 0).probe("x", "soma(0.5).pas.m"), "it has pas.i, pas.g, pas.e");
    assertRefused(driven(leak(), 0).cell("second", ball()), "must name one");
    assertRefused(
        driven(leak(), 0).place(soma, Setup.of(new Chemistry.Integral())), "reads buffer.cai");
    assertRefused(driven(leak(), 0).place(soma, Setup.of("gap")), "only be a gap junction");
    assertRefused(
        driven(leak(), 0).synapse(once, soma, Setup.of("expsyn"), number(1), number(-1)),
        "delay must be zero or more");
    assertRefused(
        driven(leak(), 0).synapse(once, soma, Stimuli.step(0, 1, number(1)), number(1), number(1)),
        "does nothing");
  }

  @Test
  void restartingChecksTheNewValues() {
    Simulation simulation = Simulation.start(Models.forked(0).build(), SETTINGS);
    simulation.set("diameter", -1);
    assertThatThrownBy(simulation::restart)
        .hasMessageContaining("diameter of section trunk must be positive");
  }
}
