package org.dualcable.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.dualcable.solver.Models.ball;
import static org.dualcable.solver.Models.last;
import static org.dualcable.solver.Models.leak;
import static org.dualcable.solver.Models.number;
import static org.dualcable.solver.Quantity.named;

import java.util.List;
import java.util.stream.IntStream;
import org.dualcable.mechanisms.MechanismCheck;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ChemistryTest {
  static Model calciumCell() {
    Cell cell =
        ball(
                leak(),
                Setup.of(new Chemistry.CalciumChannel())
                    .with("permeability", named("permeability")),
                Setup.of(new Chemistry.Scheme(4, 3)),
                Setup.of(new Chemistry.Buffer())
                    .with("binding", named("binding"))
                    .startingAt("bound", named("bound")))
            .with(new Cell.Setting(Cell.ALL, Cell.Property.OUTSIDE, "ca", named("cao")))
            .withNernst(Cell.ALL, "ca");
    return Model.builder()
        .parameter("permeability", 1e-4)
        .parameter("binding", 100)
        .parameter("bound", 1e-3)
        .parameter("cao", 2)
        .cell(cell)
        .place("soma(0.5)", Stimuli.step(0, 10, number(0.1)))
        .place("soma(0.5)", Setup.of(new Chemistry.Integral()))
        .probe("v", "soma(0.5).v")
        .probe("cai", "soma(0.5).cai")
        .probe("eca", "soma(0.5).eca")
        .probe("ica", "soma(0.5).ica")
        .probe("sum", "soma(0.5).integral.sum")
        .build();
  }

  @ParameterizedTest
  @EnumSource
  void ionsBuffersAndLinksHaveExactSensitivities(Integrator integrator) {
    Models.assertExact(calciumCell(), RunSettings.of(4, 0.05).withIntegrator(integrator));
  }

  @ParameterizedTest
  @EnumSource
  void eachIntegratorConvergesAtItsOrder(Integrator integrator) {
    RunSettings settings =
        RunSettings.of(4, 0.02).withIntegrator(integrator).withSampleInterval(0.2);
    List<Traces> runs =
        IntStream.of(1, 2, 4)
            .mapToObj(n -> Simulator.run(calciumCell(), settings.withDt(0.02 / n)))
            .toList();
    for (String probe : List.of("v", "cai", "sum")) {
      double coarse = Models.error(runs.get(0).values(probe), runs.get(1).values(probe));
      double fine = Models.error(runs.get(1).values(probe), runs.get(2).values(probe));
      assertThat(Math.log(coarse / fine) / Math.log(2))
          .as(probe)
          .isCloseTo(integrator == Integrator.BACKWARD_EULER ? 1 : 2, within(0.1));
    }
  }

  @Test
  void theReversalPotentialFollowsNernstOnlyWhenAsked() {
    Traces traces = Simulator.run(calciumCell(), RunSettings.of(4, 0.05));
    double expected =
        8.314462618 * 279.45 / (2 * 96.48533212) * Math.log(2 / last(traces.values("cai")));
    assertThat(last(traces.values("eca"))).isCloseTo(expected, withinPercentage(1e-6));

    Cell fixed = calciumCell().cells().get("cell").withReversal("ca", number(120));
    Model model = calciumCell().toBuilder().replaceCell("cell", fixed).build();
    assertThat(Simulator.run(model, RunSettings.of(1, 0.05)).values("eca")).containsOnly(120);
  }

  @Test
  void theGhkCurrentAtZeroVoltsIsFickian() {
    Cell cell =
        ball(Setup.of(new Chemistry.CalciumChannel()).startingAt("open", number(1)))
            .withInitialVoltage(number(0))
            .withReversal("ca", number(0));
    Simulation simulation =
        Simulation.start(Model.builder().cell(cell).build(), RunSettings.of(1, 1));
    // 1e-4 cm/s times 2 F times 2e-6 mol/cm3, in mA/cm2.
    assertThat(simulation.read(Probe.parse("soma(0.5).ica")).value())
        .isCloseTo(-1e-4 * 2 * 96485.33 * (2 - 5e-5) * 1e-3, withinPercentage(1e-4));
  }

  @ParameterizedTest
  @EnumSource
  void aLargeStiffSchemeKeepsItsTotal(Backend backend) {
    int size = 24;
    Model model =
        Model.builder()
            .parameter("speed", 1.3)
            .parameter("drive", 0.1)
            .cell(
                ball(
                    leak(), Setup.of(new Chemistry.Scheme(size, 10)).with("speed", named("speed"))))
            .place("soma(0.5)", Stimuli.step(0, 10, named("drive")))
            .build();
    Simulation simulation = Simulation.start(model, RunSettings.of(5, 0.025).withBackend(backend));
    List<Reading> states =
        IntStream.range(0, size)
            .mapToObj(i -> simulation.read(Probe.parse("soma(0.5).scheme.s" + i)))
            .toList();
    simulation.advanceTo(5);
    assertThat(states).allMatch(state -> state.value() > 0);
    assertThat(states.stream().mapToDouble(Reading::value).sum()).isCloseTo(1, within(1e-13));
    for (int parameter : new int[] {0, 1}) {
      assertThat(states.stream().mapToDouble(state -> state.sensitivity(parameter)).sum())
          .isCloseTo(0, within(1e-12));
      assertThat(states).anyMatch(state -> Math.abs(state.sensitivity(parameter)) > 1e-3);
    }
  }

  @Test
  void aSchemeStartsAtItsSteadyState() {
    Cell cell = ball(Setup.of(new Chemistry.Scheme(7, 10))).withReversal("k", number(-65));
    Model model = Model.builder().cell(cell).probe("s", "soma(0.5).scheme.s2").build();
    double[] occupancy = Simulator.run(model, RunSettings.of(500, 10)).values("s");
    assertThat(occupancy[0])
        .isBetween(1e-3, 0.99)
        .isCloseTo(last(occupancy), withinPercentage(1e-8));
  }

  @Test
  void theirAuthorsCanCheckThemInOneCall() {
    assertThatCode(
            () -> {
              MechanismCheck.verify(new Chemistry.Scheme(5, 10), -80, -20);
              MechanismCheck.verify(new Chemistry.CalciumChannel());
              MechanismCheck.verify(new Chemistry.Buffer(), -60, -60);
            })
        .doesNotThrowAnyException();
  }
}
