package org.dualcable.tuning.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.Map;
import org.dualcable.solver.Cell;
import org.dualcable.solver.Model;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.Setup;
import org.junit.jupiter.api.Test;

class UncertaintyTest {
  @Test
  void namesWhatTheDataCannotDetermine() {
    Synthetic passive = Synthetic.passive();
    Cell cell =
        passive
            .truth()
            .cells()
            .get("cell")
            .paint(
                Cell.ALL,
                Setup.of("pas").with("g", Quantity.named("g").mul(Quantity.named("factor"))));
    Model model =
        passive.truth().toBuilder()
            .parameter("factor", 1.2)
            .parameter("unused", 3)
            .replaceCell("cell", cell)
            .build();
    Uncertainty uncertainty =
        Fitter.fit(FitProblem.of(model, passive.settings(), passive.problem(0).sweeps()))
            .uncertainty();

    assertThat(uncertainty.standardError("g")).isEmpty();
    assertThat(uncertainty.standardError("unused")).isEmpty();
    assertThat(uncertainty.standardError("cm").orElseThrow())
        .isCloseTo(
            Fitter.fit(passive.problem(0)).uncertainty().standardError("cm").orElseThrow(),
            withinPercentage(2));
    assertThat(uncertainty.findings())
        .hasSize(2)
        .anyMatch(text -> text.startsWith("unused is not determined"))
        .anyMatch(
            text -> text.matches(".*raising (g|factor) by 10% while lowering (g|factor) by 10%.*"));
    assertThat(uncertainty.noiseAssumption()).contains("Gaussian", "independent");
  }

  @Test
  void tellsOfEachRedundantParameterOnceAndOfTheOthersThatMoveWithIt() {
    Synthetic passive = Synthetic.passive();
    Quantity shares = Quantity.named("a").add(Quantity.named("b")).mul(0.01).add(1);
    Setup leak = Setup.of("pas").with("g", Quantity.named("g").mul(shares));
    Model model =
        passive.truth().toBuilder()
            .parameter("a", 1)
            .parameter("b", 1e-2)
            .replaceCell("cell", passive.truth().cells().get("cell").paint(Cell.ALL, leak))
            .build();
    FitResult result =
        Fitter.fit(FitProblem.of(model, passive.settings(), passive.problem(0).sweeps()));

    assertThat(result.uncertainty().findings())
        .hasSize(2)
        .allMatch(text -> text.contains("while lowering") || text.contains("changes to others"))
        .extracting(text -> text.split(" ", 2)[0])
        .isSubsetOf("g", "a", "b")
        .doesNotHaveDuplicates();
  }

  @Test
  void saysWhatNoiseItFound() {
    Synthetic passive = Synthetic.passive().withNoise(0);
    FitProblem problem = passive.problem(0, target -> Synthetic.noisy(target, 0, 0.05, 0.2, 1));
    Uncertainty uncertainty = Fitter.fit(problem).uncertainty();
    assertThat(uncertainty.noiseAssumption()).contains("correlated", "mains hum at 50 Hz");
    assertThat(uncertainty.misfits()).isEmpty();
  }

  /** A cable's second time constant, or a sag, that one passive compartment cannot have. */
  @Test
  void aModelThatVisiblyMisfitsDeterminesNothing() {
    Synthetic cortical = Synthetic.cortical();
    Synthetic sagging = new Synthetic(cortical.truth(), cortical.settings(), List.of(-0.1), 0.3);
    for (Synthetic cell : List.of(Synthetic.cable(), sagging)) {
      Model single = withOneCompartment(cell.truth());
      FitSweep recorded = cell.problem(0).sweeps().get(0);
      FitSweep sweep = FitSweep.of("soma", recorded.targets().get(0)).with("amplitude", -0.1);
      Uncertainty uncertainty =
          Fitter.fit(FitProblem.of(single, cell.settings(), List.of(sweep))).uncertainty();
      assertThat(uncertainty.misfits()).anyMatch(text -> text.contains("follow the response"));
      assertThat(uncertainty.findings()).containsAll(uncertainty.misfits());
      assertThat(uncertainty.standardError("g").orElseThrow()).isFinite();
      assertThat(List.of("g", "e", "cm")).noneMatch(uncertainty::isDetermined);
    }
  }

  @Test
  void theErrorOfALongStepIsNotedButLeavesParametersDetermined() {
    Synthetic squid = Synthetic.squid();
    Synthetic exact =
        new Synthetic(squid.truth(), squid.settings().withDt(0.005), squid.amplitudes(), 0.1);
    FitProblem problem = exact.problem(0);
    Uncertainty uncertainty =
        Fitter.fit(
                FitProblem.of(problem.model(), problem.settings().withDt(0.01), problem.sweeps()))
            .uncertainty();
    assertThat(uncertainty.findings()).singleElement().asString().contains("too narrow");
    assertThat(uncertainty.isDetermined("gna")).isTrue();
  }

  /** The passive cell, under another model's stimulus. */
  private static Model withOneCompartment(Model other) {
    Model passive = Synthetic.passive().truth();
    Model.Builder model =
        Model.builder().cell(passive.cells().get("cell")).constant("amplitude", 0);
    passive.parameters().forEach(model::parameter);
    return model
        .place("soma(0.5)", other.placements().get(0).setup())
        .probe("v", "soma(0.5).v")
        .build();
  }

  @Test
  void equallyGoodStartsThatDifferLeaveAParameterUndetermined() {
    Synthetic passive = Synthetic.passive();
    Setup leak =
        Setup.of("pas").with("g", Quantity.named("root").mul(Quantity.named("root")).mul(1e-4));
    Model model =
        Model.builder()
            .cell(passive.truth().cells().get("cell").paint(Cell.ALL, leak))
            .parameter("root", 1)
            .parameter("e", -68)
            .parameter("cm", 1)
            .constant("g", 0)
            .constant("amplitude", 0)
            .place("soma(0.5)", passive.truth().placements().get(0).setup())
            .probe("v", "soma(0.5).v")
            .build();
    FitProblem problem =
        FitProblem.of(model, passive.settings(), passive.problem(0).sweeps())
            .withBounds("root", -2, 2);
    Uncertainty uncertainty =
        Fitter.fit(problem, FitOptions.defaults().withStarts(6)).uncertainty();
    assertThat(uncertainty.standardError("root").orElseThrow()).isLessThan(0.01);
    assertThat(uncertainty.isDetermined("root")).isFalse();
    assertThat(uncertainty.isDetermined("cm")).isTrue();
    assertThat(uncertainty.findings()).anyMatch(text -> text.endsWith("differ widely in root."));
  }

  @Test
  void saysWhenAParameterEndsOnABound() {
    FitProblem problem =
        Synthetic.passive().problem(0).startingAt(Map.of("cm", 2.0)).withBounds("cm", 1.5, 3);
    Uncertainty uncertainty = Fitter.fit(problem).uncertainty();
    assertThat(uncertainty.findings())
        .anyMatch(text -> text.startsWith("cm ended on its lower bound"));
    assertThat(uncertainty.interval("cm").low()).isEqualTo(1.5);
    assertThat(uncertainty.correlation("g", "e")).isBetween(-1.0, 1.0).isNotZero();
  }
}
