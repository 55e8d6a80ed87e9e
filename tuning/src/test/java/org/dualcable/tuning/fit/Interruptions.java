package org.dualcable.tuning.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.concurrent.CancellationException;

/** Stops a fit and resumes it. */
final class Interruptions {
  private Interruptions() {}

  /** Stopped after each of some simulations and resumed, it ends as the unbroken fit does. */
  static void changeNothing(FitProblem problem, int simulations, Path folder, int... stops) {
    FitOptions options = FitOptions.defaults().withMaxSimulations(simulations).withThreads(1);
    StartResult whole = Fitter.runStart(problem, options, 0);
    for (int stop : stops) {
      FitOptions interrupted =
          options
              .withCheckpoint(folder, false)
              .withListener(
                  progress -> {
                    if (progress.simulations() == stop) {
                      Thread.currentThread().interrupt();
                    }
                  });
      assertThatThrownBy(() -> Fitter.runStart(problem, interrupted, 0))
          .isInstanceOf(CancellationException.class);
      assertThat(Thread.interrupted()).isTrue();
      StartResult resumed = Fitter.runStart(problem, options.withCheckpoint(folder, true), 0);
      assertThat(resumed.values()).isEqualTo(whole.values());
      assertThat(resumed.ending()).isEqualTo(whole.ending());
    }
  }
}
