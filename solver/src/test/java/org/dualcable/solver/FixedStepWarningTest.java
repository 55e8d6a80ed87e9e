package org.dualcable.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.dualcable.solver.Models.ball;
import static org.dualcable.solver.Models.number;
import static org.dualcable.solver.Quantity.named;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.dualcable.solver.internal.error.FixedStepWarning;
import org.dualcable.solver.internal.run.TimeShiftTest;
import org.junit.jupiter.api.Test;

/** The warning on fixed steps comes where a sensitivity is wrong, and not elsewhere. */
class FixedStepWarningTest {
  private static Optional<String> warning(Model model, RunSettings settings) {
    List<Spike> spikes = Simulator.run(model, settings).spikes();
    return FixedStepWarning.of(
        model, settings, Map.of("cell", (long) spikes.size()), settings.duration());
  }

  @Test
  void anIntegrateAndFireCellWhoseSlopesAreRightGetsNone() {
    Model model =
        Model.builder()
            .parameter("threshold", -50)
            .cell(ball(Setup.of("lif").with("gl", 0.001).with("threshold", named("threshold"))))
            .place("soma(0.5)", Stimuli.step(0, 100, number(0.02)))
            .probe("v", "soma(0.5).v")
            .build();
    RunSettings settings = RunSettings.of(100, 0.025);
    assertThat(warning(model, settings)).isEmpty();
    assertThat(TimeShiftTest.warning(model, settings, Simulator.run(model, settings).spikes()))
        .isEmpty();
  }

  @Test
  void stepsThatAreTooLongGetOneWithNoSpikeAndOnASlidingGrid() {
    Model model =
        Model.builder()
            .parameter("pulse", 0.01)
            .cell(ball(Setup.of("hh")))
            .place("soma(0.5)", Stimuli.step(10, 2, named("pulse")))
            .probe("v", "soma(0.5).v")
            .build();
    RunSettings coarse = RunSettings.of(60, 0.5);
    for (RunSettings settings : List.of(coarse, coarse.withSlidingGrid(true))) {
      assertThat(warning(model, settings)).get().asString().contains("d(v)/d(pulse)", "adaptive");
      assertThat(warning(model, settings.withDt(0.025))).isEmpty();
    }
  }
}
