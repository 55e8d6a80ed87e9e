package org.dualcable.tuning.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.dualcable.solver.Cell;
import org.dualcable.solver.Model;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Section;
import org.dualcable.solver.Setup;
import org.dualcable.solver.Simulator;
import org.dualcable.solver.Traces;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** How the default search shares out its work, ends, and chooses its answer. */
class SearchLimitsTest {
  private static final Synthetic SQUID = Synthetic.squid();

  @TempDir Path folder;

  /** Features that no values meet, so that the search goes on. */
  private static FitProblem features() {
    Target target =
        Target.ofFeatures("v")
            .withFeature("AP_height", 20, 2)
            .withFeature("AP1_peak", 40, 2)
            .withFeature("mean_frequency", 90, 3);
    return FitProblem.of(
        SQUID.truth(),
        RunSettings.adaptive(100),
        List.of(FitSweep.of("a", target).with("amplitude", 0.15)));
  }

  @Test
  void thePoolGivesTheSameResultAndHistoryOnAnyThreads() {
    FitOptions options = FitOptions.defaults().withMaxSimulations(140);
    StartResult one = Fitter.runStart(features(), options.withThreads(1), 0);
    StartResult three = Fitter.runStart(features(), options.withThreads(3), 0);
    assertThat(three.values()).isEqualTo(one.values());
    assertThat(three.history())
        .map(Progress::toString)
        .isEqualTo(one.history().stream().map(Progress::toString).toList());
    assertThat(one.simulations()).isLessThanOrEqualTo(140);
    assertThat(one.ending()).contains("budget of 140");
  }

  @Test
  void aRequestToStopLeavesTheBestSoFarAndACheckpointThatGoesOn() {
    AtomicBoolean stop = new AtomicBoolean();
    List<Progress> heard = new ArrayList<>();
    FitOptions options = FitOptions.defaults().withMaxSimulations(100).withThreads(1);
    FitOptions stopped =
        options
            .withCheckpoint(folder, false)
            .withStopRequest(stop::get)
            .withListener(
                now -> {
                  heard.add(now);
                  stop.set(now.simulations() >= 45);
                  // It waits to be interrupted, however fast the simulations are.
                  while (stop.get() && !Thread.currentThread().isInterrupted()) {
                    LockSupport.parkNanos(1_000_000);
                  }
                });
    FitResult early = Fitter.fit(features(), stopped);
    assertThat(early.best().ending()).isEqualTo("it was stopped");
    assertThat(early.simulations()).isEqualTo(45);
    assertThat(early.loss()).isLessThan(heard.get(0).loss() / 2);
    double sum =
        early.after().get(0).scores().stream().mapToDouble(Comparison.FeatureScore::score).sum();
    String shown = heard.get(heard.size() - 1).best();
    assertThat(shown).startsWith("sum of |z| ");
    assertThat(Double.parseDouble(shown.substring(11))).isCloseTo(sum, withinPercentage(10));
    assertThat(Fitter.runStart(features(), options.withCheckpoint(folder, true), 0).values())
        .isEqualTo(Fitter.runStart(features(), options, 0).values());
  }

  @Test
  void aDescentStepsOffABoundWhereItsSlopeIsInfinite() {
    Setup leak = Setup.of("pas").with("g", Quantity.named("q").sqrt().mul(1e-3).add(3e-4));
    Model model =
        Model.builder()
            .parameter("q", 0.04)
            .cell(Cell.of(Section.of("soma", 20, 20)).paint(Cell.ALL, leak))
            .probe("v", "soma(0.5).v")
            .build();
    RunSettings settings = RunSettings.of(20, 0.1);
    Traces data = Simulator.run(model, settings);
    FitSweep sweep = FitSweep.of("decay", Target.of("v", data.times(), data.values("v")));
    FitProblem problem =
        FitProblem.of(model, settings, List.of(sweep))
            .startingAt(Map.of("q", 0.0))
            .withBounds("q", 0, 1);
    FitOptions options = FitOptions.defaults().withOptimiser(Optimiser.LEVENBERG_MARQUARDT);
    assertThat(Fitter.fit(problem, options).values().get("q"))
        .isCloseTo(0.04, withinPercentage(0.1));
    assertThat(Fitter.fit(problem.withBounds("q", 0, 0), options).best().ending())
        .contains("not finite");
  }

  /** Intervals as long as those asked for push the last spike to the stimulus's end. */
  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void theAnswerKeepsItsScoreUnderASmallChange(long seed) {
    Target target =
        Target.ofFeatures("v").withFeature("Spikecount", 6, 0.1).withFeature("doublet_ISI", 20, 1);
    FitSweep sweep = FitSweep.of("a", target).with("amplitude", 0.15);
    FitProblem problem = FitProblem.of(SQUID.truth(), RunSettings.adaptive(100), List.of(sweep));
    FitResult result =
        Fitter.fit(problem, FitOptions.defaults().withSeed(seed).withMaxSimulations(320));
    Objective objective = Objective.of(problem);
    for (String name : List.of("gna", "gk", "cm")) {
      for (double factor : new double[] {0.999, 1.001}) {
        Map<String, Double> values = new HashMap<>(result.values());
        values.merge(name, factor, (value, by) -> value * by);
        assertThat(objective.loss(problem.startingAt(values).start()))
            .isLessThan(result.loss() + 1);
      }
    }
  }
}
