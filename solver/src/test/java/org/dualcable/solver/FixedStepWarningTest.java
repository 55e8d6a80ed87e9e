package org.dualcable.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.dualcable.solver.Models.ball;
import static org.dualcable.solver.Models.number;
import static org.dualcable.solver.Quantity.named;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.PointMechanism;
import org.dualcable.mechanisms.State;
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

  private static final class Saturating extends PointMechanism {
    private final State g = state("g");

    Saturating() {
      super("saturating");
    }

    @Override
    public <T extends Real<T>> void define(Membrane<T> m) {
      T bound = m.relax(g, m.constant(0), m.constant(3));
      m.onSpike(g, bound.add(m.weight()));
      m.current(bound.div(bound.add(0.3)).mul(m.voltage()).mul(1e-3));
    }
  }

  private static Model driven(Setup synapse, Quantity delay) {
    return Model.builder()
        .parameter("delay", 1.013)
        .cell(ball(Setup.of("pas")))
        .synapse(
            new SpikeSource.Times(List.of(number(2))),
            Place.parse("soma(0.5)"),
            synapse,
            number(1),
            delay)
        .probe("v", "soma(0.5).v")
        .build();
  }

  @Test
  void anArrivalThatMovesAtASaturatingSynapseGetsOneThoughShorterStepsAgree() {
    RunSettings open = RunSettings.of(10, 0.025).withOpenDt();
    Setup saturating = Setup.of(new Saturating());
    assertThat(warning(driven(saturating, named("delay")), open))
        .get()
        .asString()
        .contains("saturating is not linear", "adaptive");
    assertThat(warning(driven(saturating, number(1)), open)).isEmpty();
    assertThat(warning(driven(Setup.of("expsyn"), named("delay")), open)).isEmpty();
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
