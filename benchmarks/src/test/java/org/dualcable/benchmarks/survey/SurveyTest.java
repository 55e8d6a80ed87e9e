package org.dualcable.benchmarks.survey;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

/** A small survey: one random model of each kind, against the explicit sensitivity equations. */
class SurveyTest {
  @Test
  void everyColumnIsWithinOnePercentWithNoWarning() {
    List<Outcome> outcomes = Survey.outcomes(ModelKind.values().length, 0, 2);
    assertThat(outcomes).anyMatch(one -> one.singleRunError() > 0.05);
    assertThat(outcomes)
        .allSatisfy(
            one -> {
              assertThat(one.error()).as("%s", one).isLessThan(0.01);
              assertThat(one.warns()).as("%s", one).isFalse();
            });
  }
}
