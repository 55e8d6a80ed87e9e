package org.dualcable.benchmarks.accuracy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.dualcable.solver.Integrator.CRANK_NICOLSON;

import org.dualcable.solver.RunSettings;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class RallpackTest {
  private static final int RM = 0;
  private static final int RA = 1;
  private static final int CM = 2;

  @Test
  void closedFormsEndAtTheKnownVoltages() {
    Solution cable = Rallpack.cable().atEnds();
    Solution tree = Rallpack.tree().atEnds();
    int last = cable.samples() - 1;
    assertThat(cable.values(0)[last]).isCloseTo(101.9351, within(1e-4));
    assertThat(cable.values(1)[last]).isCloseTo(43.0965, within(1e-4));
    assertThat(tree.values(0)[last]).isCloseTo(-40.1270, within(1e-4));
    assertThat(tree.values(1)[last]).isCloseTo(-40.2066, within(1e-4));
  }

  @Test
  void theCableBeatsThePublishedError() {
    Rallpack.Passive test = Rallpack.cable();
    Solution run = Solution.of(test.model(), Rallpack.settings(0.01, CRANK_NICOLSON));
    Solution exact = test.atCentres();
    assertThat(test.errorAtEnds(run)).isLessThan(test.published());
    assertThat(run.valueError(exact)).isLessThan(test.published() / 5);
    assertThat(run.sensitivityError(exact, RM)).isLessThan(1e-7);
    assertThat(run.sensitivityError(exact, RA)).isLessThan(1e-4);
    assertThat(run.sensitivityError(exact, CM)).isLessThan(2e-4);
  }

  @Tag("slow")
  @Test
  void theCablesSensitivitiesConvergeToTheClosedForm() {
    Rallpack.Passive test = Rallpack.cable();
    Solution run = Solution.of(test.model(), Rallpack.settings(0.001, CRANK_NICOLSON));
    assertThat(run.sensitivityError(test.atCentres())).isLessThan(2e-6);
  }

  @Test
  void theTreeMatchesThePublishedErrorAtTheCustomaryStep() {
    Rallpack.Passive test = Rallpack.tree();
    Solution run = Solution.of(test.model(), Rallpack.settings(0.05, CRANK_NICOLSON));
    Solution exact = test.atCentres();
    // The published figure has two digits.
    assertThat(test.errorAtEnds(run)).isLessThan(test.published() + 0.0005e-2);
    assertThat(run.valueError(exact)).isLessThan(test.published() / 10);
    assertThat(run.sensitivityError(exact, RM)).isLessThan(1e-7);
    assertThat(run.sensitivityError(exact, RA)).isLessThan(5e-3);
    assertThat(run.sensitivityError(exact, CM)).isLessThan(1e-4);
  }

  @Tag("slow")
  @Test
  void theTreesErrorByRaFallsWithTheSquareOfTheCompartmentLength() {
    assertThat(errorByRa(Rallpack.tree(1)) / errorByRa(Rallpack.tree(3))).isCloseTo(9, within(0.5));
  }

  @Test
  void theAxonFiresAtTheKnownTimes() {
    Rallpack.Firing firing = Rallpack.Firing.of(0.01, CRANK_NICOLSON);
    assertThat(firing.firstNear()).isCloseTo(1.307, within(0.002));
    assertThat(firing.firstFar()).isCloseTo(4.072, within(0.002));
    assertThat(firing.lastInterval()).isCloseTo(14.53, within(0.01));
  }

  @Test
  void theAxonsSensitivitiesMatchCentralDifferences() {
    RunSettings settings = Rallpack.settings(0.05, CRANK_NICOLSON).withDuration(20);
    Solution differences = Solution.byDifferences(Rallpack.axon(), settings, 1e-4);
    assertThat(Solution.of(Rallpack.axon(), settings).sensitivityError(differences))
        .isLessThan(2e-5);
  }

  private static double errorByRa(Rallpack.Passive test) {
    RunSettings settings = Rallpack.settings(0.005, CRANK_NICOLSON);
    return Solution.of(test.model(), settings).sensitivityError(test.atCentres(), RA);
  }
}
