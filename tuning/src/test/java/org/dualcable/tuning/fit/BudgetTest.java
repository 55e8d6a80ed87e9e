package org.dualcable.tuning.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.dualcable.solver.Quantity.named;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.dualcable.solver.Cell;
import org.dualcable.solver.ErrorEstimate;
import org.dualcable.solver.Model;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Section;
import org.dualcable.solver.Setup;
import org.dualcable.solver.Stimuli;
import org.dualcable.tuning.fit.internal.strategy.Budget;
import org.junit.jupiter.api.Test;

/** What a fit spends on models of different sizes. */
class BudgetTest {
  private static final String SETTLED = "steady_state_voltage_stimend";

  /** A passive cable takes few steps, however long it runs. */
  private static FitProblem cable(double compartmentLength, double duration) {
    Setup leak = Setup.of("pas").with("g", named("g")).with("e", named("e"));
    Cell cell =
        Cell.of(Section.of("soma", 4000, 2))
            .withMaxCompartmentLength(compartmentLength)
            .paint(Cell.ALL, leak);
    Model model =
        Model.builder()
            .parameter("g", 1e-4)
            .parameter("e", -70)
            .cell(cell)
            .place("soma(0)", Stimuli.step(duration / 2, duration / 4, Quantity.of(0.05)))
            .probe("v", "soma(0).v")
            .build();
    Target target =
        Target.ofFeatures("v").withFeature("voltage_base", -75, 0.1).withFeature(SETTLED, -70, 0.1);
    RunSettings settings = RunSettings.adaptive(duration).withSampleInterval(duration / 100);
    return FitProblem.of(model, settings, List.of(FitSweep.of("step", target)));
  }

  @Test
  void theDefaultFallsWithTheModelsSizeAndTheUsersStands() {
    FitOptions usual = FitOptions.defaults();
    assertThat(Budget.of(cable(400, 100), usual)).isEqualTo(2000);
    assertThat(Budget.of(cable(40, 10_000), usual)).isEqualTo(500);
    assertThat(Budget.of(cable(0.5, 100_000), usual)).isBetween(100, 200);
    assertThat(Budget.of(cable(0.5, 100_000), usual.withMaxSimulations(900))).isEqualTo(900);
  }

  @Test
  void aLargeCellIsSearchedOnACoarseMeshAndEndsOnItsOwn() {
    FitProblem problem = cable(10, 150_000);
    List<String> stages = new ArrayList<>();
    FitOptions options =
        FitOptions.defaults().withThreads(1).withListener(now -> stages.add(now.stage()));
    Map<String, Double> values = Fitter.runStart(problem, options, 0).values();
    assertThat(stages).containsSubsequence("coarse mesh", "rough run", "free run");
    Comparison own = Objective.of(problem).compare(problem.startingAt(values).start()).get(0);
    assertThat(own.scores()).allSatisfy(each -> assertThat(each.score()).isCloseTo(0, within(0.2)));
  }

  @Test
  void settlingTightensOnlyTheSweepsThatLeaveTheirToleranceOpen() {
    FitProblem open = cable(400, 100);
    List<ErrorEstimate> errors = Objective.of(open).settleTolerances(open.start());
    assertThat(errors).singleElement().satisfies(it -> assertThat(it.largest()).isLessThan(0.01));
    assertThat(errors.get(0).tolerance()).isLessThan(open.settings().tolerance());
    FitProblem given =
        FitProblem.of(open.model(), open.settings().withTolerance(1e-2), open.sweeps());
    assertThat(Objective.of(given).settleTolerances(given.start())).isEmpty();
  }
}
