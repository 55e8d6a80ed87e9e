package org.dualcable.tuning.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.dualcable.solver.Quantity.named;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.dualcable.solver.Backend;
import org.dualcable.solver.Command;
import org.dualcable.solver.Model;
import org.dualcable.solver.PatchClamp;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Setup;
import org.dualcable.tuning.fit.internal.parameters.ParameterScale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Scales, derived bounds, priors and blanks, on two leaks whose current is linear in a and b: i = a
 * (v + 1) + b (v - 1), at v = -3 and then 2. So every optimum is known exactly.
 */
class StatedParametersTest {
  private static final int HALF = 100;
  private static final double NOISE = 0.5;
  private static final double[] TIMES =
      IntStream.range(0, 2 * HALF).mapToDouble(i -> i + 0.5).toArray();
  private static final Command COMMAND = Command.EMPTY.then(HALF, -3).then(HALF, 2);

  private static Model leaks(double secondReversal) {
    PatchClamp patch =
        PatchClamp.of(
            Setup.of("pas").with("g", named("a")).with("e", -1),
            Setup.of("pas").named("other").with("g", named("b")).with("e", secondReversal));
    return Model.builder()
        .parameter("a", 0.5)
        .parameter("b", 0.7)
        .patch(patch.withCommand(COMMAND))
        .build();
  }

  private static FitProblem problem(Model model, Target target) {
    RunSettings settings = RunSettings.adaptive(2 * HALF).withBackend(Backend.DUAL);
    return FitProblem.of(model, settings, List.of(FitSweep.of("steps", target)));
  }

  /** With a = 2 and b = 1. */
  private static FitProblem exact() {
    return problem(
        leaks(1),
        Target.of("i", TIMES, Arrays.stream(TIMES).map(t -> t < HALF ? -8 : 7).toArray()));
  }

  private static Derived derived(Quantity value, double min, double max) {
    return new Derived("d", value, new Bounds(min, max));
  }

  @ParameterizedTest
  @EnumSource(Optimiser.class)
  void everyOptimiserEndsOnTheBestPointOfAWall(Optimiser optimiser) {
    FitProblem bounded =
        exact()
            .startingAt(Map.of("a", 1.2, "b", 1.2))
            .withDerived(derived(named("a").add(named("b")), 0, 2.5));
    FitResult fit =
        Fitter.fit(bounded, FitOptions.defaults().withOptimiser(optimiser).withMaxSimulations(300));
    // On b = 2.5 - a the residuals are 2 a - 2 and 2 a - 4.5.
    assertThat(fit.rmsError()).isCloseTo(1.25, withinPercentage(0.01));
    assertThat(fit.values().get("a")).isCloseTo(1.625, within(0.01));
    assertThat(fit.values().get("a") + fit.values().get("b")).isBetween(2.499, 2.5);
    assertThat(fit.uncertainty().derived().get("d").value()).isLessThanOrEqualTo(2.5);
  }

  @Test
  void aStartBeyondAWallIsMovedAndAWallThatIsNotNeededIsLeft() {
    FitResult fit =
        Fitter.fit(
            exact().withDerived(derived(named("a").mul(named("b").exp()), 5, 100)),
            FitOptions.defaults().withOptimiser(Optimiser.LEVENBERG_MARQUARDT));
    assertThat(fit.values().get("a")).isCloseTo(2, within(1e-3));
    assertThat(fit.uncertainty().findings()).noneMatch(text -> text.contains("bound"));
  }

  @Test
  void aCornerOfAWallAndABoundIsReachedAndNamed() {
    FitProblem bounded =
        exact().withBounds("b", 0.1, 0.75).withDerived(derived(named("a").mul(named("b")), 0, 1.2));
    FitResult fit =
        Fitter.fit(bounded, FitOptions.defaults().withOptimiser(Optimiser.LEVENBERG_MARQUARDT));
    double best = 0;
    double least = Double.POSITIVE_INFINITY;
    for (double b = 0.75; b > 0.1; b -= 1e-5) {
      double loss = Math.pow(8 - 2 * 1.2 / b - 4 * b, 2) + Math.pow(3 * 1.2 / b + b - 7, 2);
      best = loss < least ? b : best;
      least = Math.min(least, loss);
    }
    assertThat(fit.values().get("b")).isCloseTo(best, within(1e-3));
    assertThat(fit.uncertainty().findings())
        .anyMatch(text -> text.startsWith("d ended on a bound"));
  }

  /** Walls of four shapes through random places, with the start and the optimum on either side. */
  @Test
  void aFitIsAsGoodAsTheBestPointOfAGridWithinTheWalls() {
    Quantity a = named("a");
    Quantity b = named("b");
    List<Quantity> shapes = List.of(a.mul(b), a.mul(b.exp()), a.div(b), a.pow(2).add(b.pow(2)));
    Random random = new Random(1);
    for (int i = 0; i < 8; i++) {
      Quantity shape = shapes.get(i % shapes.size());
      double edge =
          shape.value(name -> name.equals("a") ? 2 : 1) * Math.exp(random.nextGaussian() / 2);
      Bounds bounds = random.nextBoolean() ? new Bounds(edge, 1e6) : new Bounds(0, edge);
      FitProblem problem =
          exact()
              .startingAt(
                  Map.of("a", 0.2 + 4 * random.nextDouble(), "b", 0.2 + 2 * random.nextDouble()))
              .withBounds("a", 0.1, 5)
              .withBounds("b", 0.1, 2.5)
              .withDerived(new Derived("d", shape, bounds));
      double least = Double.POSITIVE_INFINITY;
      for (int point = 0; point < 100 * 100; point++) {
        double[] at = {0.1 + 0.049 * (point % 100), 0.1 + 0.024 * Math.floorDiv(point, 100)};
        double value = shape.value(name -> at[name.equals("a") ? 0 : 1]);
        if (value >= bounds.min() && value <= bounds.max()) {
          least =
              Math.min(
                  least,
                  Math.hypot(8 - 2 * at[0] - 4 * at[1], 3 * at[0] + at[1] - 7) / Math.sqrt(2));
        }
      }
      FitResult fit =
          Fitter.fit(problem, FitOptions.defaults().withOptimiser(Optimiser.LEVENBERG_MARQUARDT));
      assertThat(fit.rmsError()).as("case %d", i).isLessThan(least + 1e-6);
      assertThat(fit.uncertainty().derived().get("d").value())
          .isBetween(bounds.min(), bounds.max());
    }
  }

  @Test
  void boundsThatCannotBeKeptAreRefused() {
    FitProblem bounded =
        exact().withBounds("a", 0.1, 1).withDerived(derived(named("a").mul(2), 5, 6));
    assertThatThrownBy(() -> Fitter.fit(bounded)).hasMessageContaining("keep d within its bounds");
    assertThatThrownBy(() -> exact().withBounds("a", 0, 1).withScale("a", Scale.LOG))
        .hasMessageContaining("above 0");
  }

  private static double[][] draws(FitProblem problem) {
    List<ParameterScale> axes = ParameterScale.of(problem);
    SplittableRandom random = new SplittableRandom(1);
    return Stream.generate(() -> ParameterScale.draw(problem, axes, random))
        .limit(1000)
        .toArray(double[][]::new);
  }

  private static double share(double[][] draws, double below) {
    return Arrays.stream(draws).filter(each -> each[0] < below).count() / (double) draws.length;
  }

  @Test
  void randomStartsFollowScalesPriorsAndDerivedBounds() {
    FitProblem wide = exact().withBounds("a", 1e-12, 1e4).withoutStart("a");
    assertThat(share(draws(wide), 1e-4)).isCloseTo(0.5, within(0.05));
    assertThat(share(draws(wide.withScale("a", Scale.LINEAR)), 5e3)).isCloseTo(0.5, within(0.05));
    FitProblem narrow = exact().withBounds("a", 0.1, 2.5).withoutStart("a");
    assertThat(share(draws(narrow.withScale("a", Scale.LOG)), 0.5)).isCloseTo(0.5, within(0.05));
    assertThat(share(draws(wide.withPrior("a", new Prior(3, 0.5))), 2.5))
        .isCloseTo(0.16, within(0.04));
    double[][] kept = draws(wide.withDerived(derived(named("a").mul(named("b")), 1e-3, 1)));
    assertThat(Arrays.stream(kept).map(each -> each[0] * each[1]))
        .allMatch(d -> d > 1.000001e-3 && d < 0.999999);
  }

  @Test
  void aPriorWeighsAsOneMoreMeasurement() {
    // With one reversal the data know only a + b, to NOISE / sqrt(Σ (v + 1)²).
    Random random = new Random(3);
    double[] drive = Arrays.stream(TIMES).map(t -> t < HALF ? -2 : 3).toArray();
    double[] data =
        Arrays.stream(drive).map(each -> 3 * each + NOISE * random.nextGaussian()).toArray();
    double measured =
        IntStream.range(0, data.length).mapToDouble(i -> data[i] * drive[i]).sum()
            / StatUtils.sumSq(drive);
    double error = NOISE / Math.sqrt(StatUtils.sumSq(drive));
    FitProblem problem =
        problem(leaks(-1), Target.of("i", TIMES, data))
            .withPrior("b", new Prior(1, 0.1))
            .withDerived(derived(named("a").add(named("b")), 0, 10))
            .withPrior("d", new Prior(measured + 3 * error, error));
    FitResult fit =
        Fitter.fit(problem, FitOptions.defaults().withOptimiser(Optimiser.LEVENBERG_MARQUARDT));
    assertThat(fit.values().get("b")).isCloseTo(1, within(0.005));
    assertThat(fit.uncertainty().standardError("b").orElseThrow()).isBetween(0.1, 0.12);
    assertThat(fit.uncertainty().derived().get("d").value())
        .isCloseTo(measured + 1.5 * error, within(0.15 * error));
    Objective objective = Objective.of(problem);
    assertThat(objective.gradient(1.9, 1.2).partial(1))
        .isCloseTo(
            (objective.loss(1.9, 1.2001) - objective.loss(1.9, 1.1999)) / 2e-4,
            withinPercentage(0.01));
    assertThat(Fitter.score(problem, 1).loss())
        .isCloseTo(objective.loss(0.5, 0.7), withinPercentage(1e-6));
  }

  @Test
  void aDerivedValueHasAnIntervalWhereItsPartsHaveNone() {
    Random random = new Random(4);
    double[] data =
        Arrays.stream(TIMES)
            .map(t -> (t < HALF ? -6 : 9) + NOISE * random.nextGaussian())
            .toArray();
    FitProblem problem =
        problem(leaks(-1), Target.of("i", TIMES, data))
            .withDerived(new Derived("sum", named("a").add(named("b")), Bounds.NONE))
            .withDerived(new Derived("ratio", named("a").div(named("b")), Bounds.NONE));
    Uncertainty known = Fitter.fit(problem).uncertainty();
    assertThat(known.standardError("a")).isEmpty();
    assertThat(known.derived().get("ratio").standardError()).isInfinite();
    assertThat(known.derived().get("sum").standardError())
        .isBetween(0.8 * NOISE / Math.sqrt(1300), 0.1);
    assertThat(3.0)
        .isBetween(
            known.derived().get("sum").interval().low(),
            known.derived().get("sum").interval().high());
  }

  @Test
  void aBlankBeginsOnEachJumpAndNowhereElse() {
    double[] times = IntStream.range(0, 400).mapToDouble(i -> 0.1 * i).toArray();
    Command command =
        Command.EMPTY
            .then(10.1, -80)
            .then(5, -80)
            .then(4.9, 0)
            .thenRamp(Quantity.of(5), Quantity.of(0), Quantity.of(20))
            .then(
                Quantity.of(20), Quantity.time().sub(30).select(Quantity.of(-40), Quantity.of(20)));
    Target target = Target.of("i", times, times).withBlank(0.5);
    double[] kept =
        Objective.of(problem(leaks(1).withCommand(command), target)).compare(1, 1).get(0).times();
    assertThat(IntStream.range(0, 400).filter(i -> Arrays.binarySearch(kept, times[i]) < 0))
        .containsExactly(151, 152, 153, 154, 155, 300, 301, 302, 303, 304);
  }
}
