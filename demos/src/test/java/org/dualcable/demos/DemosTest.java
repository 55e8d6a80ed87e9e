package org.dualcable.demos;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The quick forms. They count a few hundred spikes, so their rates are held loosely. */
class DemosTest {
  private static Map<String, Double> quick(String name) {
    return run(name, true, Map.of());
  }

  private static Map<String, Double> run(String name, boolean quick, Map<String, Double> values) {
    Demo demo = Demos.find(name).orElseThrow();
    DemoRun run = DemoRun.of(demo, DemoOptions.of(1, quick, values), fraction -> {});
    assertThat(run.figures()).isNotEmpty().allMatch(figure -> figure.svg().contains("<path"));
    assertThat(run.traces().times()).isNotEmpty();
    return run.measurements();
  }

  @Test
  void theSpikeReachesTheAxonsTipAndEverySensitivityMatchesDifferences() {
    Map<String, Double> found = quick("axon");
    assertThat(found.get("tip_peak_mv")).isGreaterThan(20);
    for (String state : List.of("v", "m", "h", "n")) {
      assertThat(found.get("error_against_differences." + state)).isLessThan(1e-6);
    }
  }

  @Test
  void theOliveCellOscillatesBelowThreshold() {
    Map<String, Double> found = quick("olive");
    assertThat(found.get("compartments")).isEqualTo(21);
    assertThat(found.get("frequency_hz")).isBetween(4.0, 12.0);
    assertThat(found.get("peak_to_peak_mv")).isGreaterThan(5);
    assertThat(found.get("highest_mv")).isLessThan(-40);
  }

  @Test
  @Tag("slow")
  void theDefaultFitOfTheOliveCellLeadsAdamAndCmaEs() {
    Map<String, Double> found = quick("olive-fit");
    assertThat(found.get("loss.default"))
        .isLessThan(found.get("loss_at_start") / 10)
        .isLessThan(found.get("loss.adam"))
        .isLessThan(found.get("loss.cma_es"));
  }

  @Test
  @Tag("slow")
  void theDefaultFitRecoversTheAuthorsTarget() {
    Map<String, Double> found = quick("olive-recovery");
    assertThat(found.get("loss_at_start")).isGreaterThan(100);
    assertThat(found.get("loss.default")).isLessThan(0.01);
  }

  @Test
  void theLoopTurnsUnstableAtItsBounds() {
    Map<String, Double> found = quick("stability");
    assertThat(found.get("uniform.simulated")).isCloseTo(0.06, withinPercentage(2));
    assertThat(found.get("forgetting_all.simulated")).isCloseTo(0.18, withinPercentage(2));
    assertThat(found.get("spatial.simulated")).isCloseTo(0.3792, withinPercentage(2));
  }

  @Test
  void aCellReachesAnotherTarget() {
    assertThat(run("homeostasis", true, Map.of("target", 6.0)).get("rate_hz"))
        .isCloseTo(6, withinPercentage(10));
  }

  @Test
  @Tag("slow")
  void aFullRunHoldsItsTarget() {
    assertThat(run("homeostasis", false, Map.of()).get("rate_hz"))
        .isCloseTo(3, withinPercentage(5));
  }

  @Test
  @Tag("slow")
  void everyTargetIsReachedUntilTheLearningRateIsTooHigh() {
    Map<String, Double> found = quick("homeostasis-sweep");
    for (int target = 1; target <= 5; target++) {
      assertThat(found.get("target_" + target + ".rate_hz")).isCloseTo(target, within(0.3));
    }
    assertThat(Math.abs(found.get("alpha_1.rate_hz") - 3)).isGreaterThan(0.6);
  }

  @Test
  @Tag("slow")
  void onlyTunedCellsRecoverFromAChangeOfInput() {
    Map<String, Double> found = quick("adaptation");
    assertThat(found.get("doubled_tuned.after_hz")).isCloseTo(3, withinPercentage(10));
    assertThat(found.get("halved_tuned.after_hz")).isCloseTo(3, withinPercentage(10));
    assertThat(found.get("doubled_frozen.after_hz")).isGreaterThan(5);
    assertThat(found.get("halved_frozen.after_hz")).isLessThan(1.5);
  }

  @Test
  @Tag("slow")
  void everyCellOfTheNetworkReachesTheTarget() {
    assertThat(quick("network").values())
        .hasSize(10)
        .allSatisfy(rate -> assertThat(rate).isCloseTo(3, withinPercentage(10)));
  }

  @Test
  @Tag("slow")
  void onlyTunedCellsKeepTheirRateWhenJoined() {
    Map<String, Double> found = quick("composition");
    assertThat(found.get("frozen.alone_hz")).isCloseTo(3, withinPercentage(10));
    assertThat(found.get("tuned.joined_hz")).isCloseTo(3, withinPercentage(10));
    assertThat(Math.abs(found.get("frozen.joined_hz") - 3)).isGreaterThan(0.6);
  }

  @Test
  @Tag("slow")
  void trainingCutsTheHeldOutLossTwentyFold() {
    assertThat(quick("meta-learning").get("held_out_loss.fold")).isGreaterThan(20);
  }

  @Test
  @Tag("slow")
  void timingSetsTheSignOfAWeightChangeAndForgettingShrinksIt() {
    Map<String, Double> found = quick("stdp");
    for (String cell : List.of("hh", "olive")) {
      double highest = found.get(cell + ".lambda_0_001.highest_percent");
      assertThat(highest).isGreaterThan(1);
      assertThat(found.get(cell + ".lambda_0_001.lowest_percent")).isLessThan(-1);
      assertThat(found.get(cell + ".lambda_1_0.highest_percent")).isLessThan(highest / 10);
    }
  }
}
