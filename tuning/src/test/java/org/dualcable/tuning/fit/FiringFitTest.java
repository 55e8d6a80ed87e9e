package org.dualcable.tuning.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The loss that pairs a recording's spikes with the model's, and the descents that minimise it. */
class FiringFitTest {
  private static final Synthetic SQUID = Synthetic.squid().withNoise(0);

  @TempDir Path folder;

  private static FitProblem firing(Synthetic cell) {
    return cell.problem(0, target -> target.withFeature(Target.FIRING));
  }

  @Test
  void firingLeadsFromASilentCellToTheRightSpikes() {
    FitProblem problem =
        SQUID
            .problem(0, target -> target.withFeature(Target.FIRING))
            .startingAt(Map.of("gna", 0.02, "gk", 0.06));
    FitResult result = Fitter.fit(problem, FitOptions.defaults().withMaxSimulations(150));
    assertThat(result.before().get(1).modelSpikes()).isEmpty();
    Comparison after = result.after().get(1);
    assertThat(after.modelSpikes()).containsExactly(after.dataSpikes(), within(1.0));
    assertThat(after.scores())
        .hasSize(10)
        .allSatisfy(each -> assertThat(each.score()).isLessThan(1));
  }

  @Test
  void slopesAgreeWithChangesOfOnePercent() {
    // Every spike is well off, since the loss bends sharply where a z-score passes 0.
    FitProblem problem = firing(SQUID.converged()).startingAt(Map.of("gna", 0.15, "cm", 2.5));
    Objective objective = Objective.of(problem);
    double[] values = problem.start();
    double[] slopes = objective.gradient(values).partials();
    double[] forecasts = new double[values.length];
    double[] changes = new double[values.length];
    for (int i = 0; i < values.length; i++) {
      double[] up = values.clone();
      double[] down = values.clone();
      up[i] *= 1.005;
      down[i] *= 0.995;
      forecasts[i] = slopes[i] * (up[i] - down[i]);
      changes[i] = objective.loss(up) - objective.loss(down);
    }
    double largest = Arrays.stream(changes).map(Math::abs).max().orElseThrow();
    assertThat(forecasts).containsExactly(changes, within(0.02 * largest));
  }

  @Test
  void aSpikeInASilentSweepIsFittedAway() {
    Synthetic cell = new Synthetic(SQUID.truth(), SQUID.settings(), List.of(0.02, 0.15), 0);
    FitProblem problem = firing(cell).startingAt(Map.of("gna", 0.16));
    FitResult result = Fitter.fit(problem, FitOptions.defaults().withMaxSimulations(80));
    assertThat(result.before().get(0).dataSpikes()).isEmpty();
    assertThat(result.before().get(0).modelSpikes()).isNotEmpty();
    assertThat(result.after().get(0).modelSpikes()).isEmpty();
    Comparison firing = result.after().get(1);
    assertThat(firing.modelSpikes()).containsExactly(firing.dataSpikes(), within(1.0));
  }

  @Test
  void aResumedWalkRemembersThePointsBeforeTheStop() {
    FitProblem problem = firing(SQUID).startingAt(Map.of("gna", 0.02, "gk", 0.06));
    Interruptions.changeNothing(problem, 50, folder, 26, 27);
  }
}
