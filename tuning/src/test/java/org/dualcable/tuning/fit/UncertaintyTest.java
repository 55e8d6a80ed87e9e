package org.dualcable.tuning.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import org.dualcable.solver.Cell;
import org.dualcable.solver.Model;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.Setup;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class UncertaintyTest {
  /** The fraction of 95% intervals that hold the truth, for each parameter. */
  private static Map<String, Double> coverage(
      Synthetic synthetic, int repeats, IntFunction<FitProblem> draw) {
    Map<String, Double> covered = new LinkedHashMap<>();
    for (int seed = 0; seed < repeats; seed++) {
      Uncertainty uncertainty =
          Fitter.fit(draw.apply(seed), FitOptions.defaults().withThreads(1)).uncertainty();
      synthetic
          .truth()
          .parameters()
          .forEach(
              (name, truth) -> {
                Uncertainty.Interval interval = uncertainty.interval(name);
                boolean holds = interval.low() <= truth && truth <= interval.high();
                covered.merge(name, holds ? 1.0 / repeats : 0, Double::sum);
              });
    }
    return covered;
  }

  private static void assertCovers(Map<String, Double> coverage) {
    assertThat(coverage)
        .allSatisfy((name, fraction) -> assertThat(fraction).as(name).isBetween(0.90, 0.99));
  }

  @Tag("slow")
  @Test
  void intervalsCoverTheTruthOfAPassiveCell() {
    assertCovers(coverage(Synthetic.passive(), 200, Synthetic.passive()::problem));
  }

  @Tag("slow")
  @Test
  void intervalsCoverTheTruthOfASpikingCell() {
    assertCovers(coverage(Synthetic.squid(), 300, Synthetic.squid()::problem));
  }

  @Tag("slow")
  @Test
  void intervalsCoverTheTruthWhenNoiseIsCorrelatedAndUnequal() {
    Synthetic cable = Synthetic.cable().withNoise(0);
    IntFunction<FitProblem> draw =
        seed -> {
          Random random = new Random(seed);
          return cable.problem(
              0,
              target -> {
                double[] values = target.values();
                double noise = 0;
                for (int i = 0; i < values.length; i++) {
                  noise = 0.6 * noise + random.nextGaussian();
                  values[i] += noise * (target.probe().equals("tip") ? 0.5 : 0.1);
                }
                return Target.of(target.probe(), target.times(), values);
              });
        };
    assertCovers(coverage(cable, 300, draw));
  }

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
