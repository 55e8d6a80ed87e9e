package org.dualcable.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.dualcable.solver.Models.ball;
import static org.dualcable.solver.Models.leak;
import static org.dualcable.solver.Models.number;
import static org.dualcable.solver.Quantity.named;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.PointMechanism;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.Unit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Crossings that no step's two ends show, and events on the edge of a run. */
class EventTimesTest {
  private static final RunSettings FIXED = RunSettings.of(30, 0.025);

  static List<RunSettings> steps() {
    return List.of(FIXED, FIXED.withSlidingGrid(true), FIXED.withAdaptiveSteps());
  }

  private static Model.Builder resting() {
    return Model.builder().parameter("on", 10.01).cell(ball(leak())).probe("v", "soma(0.5).v");
  }

  private static Model.Builder receiving(Model.Builder model, Setup synapse, double weight) {
    return model.synapse(
        new SpikeSource.Times(List.of(named("on"))),
        Place.parse("soma(0.5)"),
        synapse,
        number(weight),
        number(0));
  }

  /** Fires when its level, which relaxes to -50 mV, is dropped below the voltage. */
  private static final class DroppedLevel extends PointMechanism {
    final Parameter on = parameter("on", 1000, Unit.MS);
    final State level = state("level");
    private final boolean isSynapse;

    DroppedLevel(boolean isSynapse) {
      this.isSynapse = isSynapse;
    }

    @Override
    public <T extends Real<T>> void define(Membrane<T> m) {
      m.when(m.voltage(), m.relax(level, m.constant(-50), m.constant(5)))
          .setVoltage(m.constant(-80))
          .emitSpike();
      if (isSynapse) {
        m.onSpike(level, m.constant(-70));
      } else {
        m.when(m.time(), m.get(on)).set(level, m.constant(-70));
      }
    }
  }

  /** Sets the voltage above the spike detector's threshold. */
  private static final class Kick extends PointMechanism {
    final Parameter on = parameter("on", 1000, Unit.MS);

    @Override
    public <T extends Real<T>> void define(Membrane<T> m) {
      m.when(m.time(), m.get(on)).setVoltage(m.constant(20));
    }
  }

  @ParameterizedTest
  @MethodSource("steps")
  void aCrossingThatAnEventMakesHasThatEventsTime(RunSettings settings) {
    Setup timed = Setup.of(new DroppedLevel(false)).with("on", named("on"));
    for (Model.Builder builder :
        List.of(
            resting().place("soma(0.5)", timed),
            receiving(resting(), Setup.of(new DroppedLevel(true)), 1),
            resting().place("soma(0.5)", Setup.of(new Kick()).with("on", named("on"))))) {
      for (double on : new double[] {10.002, 10.01, 10.024}) {
        Model model = builder.build().withValues(Map.of("on", on));
        Traces run = Simulator.run(model, settings);
        assertThat(Secants.spikeTimes(run)).containsExactly(new double[] {on}, within(1e-5));
        assertThat(Secants.spikeSensitivities(run, "on"))
            .containsExactly(new double[] {1}, within(1e-6));
        // The voltage relaxes with 10 ms from the event on, so dv/d(on) = (v + 65) / 10.
        assertThat(run.sensitivities("v", "on")[800])
            .isCloseTo((run.values("v")[800] + 65) / 10, withinPercentage(1));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"lif", "detector"})
  void aPeakThatGrazesTheThresholdWithinOneStepIsASpike(String kind) {
    Setup lif = Setup.of("lif").with("gl", 0.002).with("threshold", named("level"));
    Model.Builder builder =
        Model.builder()
            .parameter("on", 10)
            .constant("level", 0)
            .cell(ball(kind.equals("lif") ? lif : leak()))
            .probe("v", "soma(0.5).v");
    if (kind.equals("detector")) {
      builder.detector(new SpikeSource.Threshold(Place.parse("soma(0.5)"), named("level")));
    }
    Model model = receiving(builder, Setup.of("expsyn").with("tau", 10), 1e-3).build();
    RunSettings settings = RunSettings.adaptive(60).withSampleInterval(0.01);
    double peak = Arrays.stream(Simulator.run(model, settings).values("v")).max().orElseThrow();
    for (double below : new double[] {-1e-4, 1e-4, 1e-3, 3e-3, 1e-2}) {
      assertThat(Simulator.run(model.withValues(Map.of("level", peak - below)), settings).spikes())
          .as("%s mV below the peak", below)
          .hasSize(below > 0 ? 1 : 0);
    }
  }

  @ParameterizedTest
  @MethodSource("steps")
  void anEventAtTimeZeroHasTheSlopeOfADelay(RunSettings settings) {
    Waveform pulse = Waveform.of(new double[] {0, 50}, new double[] {0.02, 0.02});
    for (Model.Builder builder :
        List.of(
            resting().place("soma(0.5)", Stimuli.step(named("on"), number(50), number(0.02))),
            resting().place("soma(0.5)", Stimuli.waveform(pulse).with("start", named("on"))),
            receiving(resting(), Setup.of("expsyn").with("tau", 5), 1e-3))) {
      Model model = builder.build().withValues(Map.of("on", 0.0));
      RunSettings converged = Secants.converged(settings);
      double[] now = Simulator.run(model, converged).values("v");
      double[] later = Simulator.run(model.withValues(Map.of("on", 0.01)), converged).values("v");
      assertThat(Simulator.run(model, settings).sensitivities("v", "on")[80])
          .isCloseTo((later[80] - now[80]) / 0.01, withinPercentage(2));
    }
  }

  @Test
  void theCheckOfAnEventAtTimeZeroIsOneSided() {
    Model model =
        resting()
            .place("soma(0.5)", Stimuli.step(named("on"), number(50), number(0.02)))
            .build()
            .withValues(Map.of("on", 0.0));
    for (RunSettings settings : List.of(FIXED, FIXED.withAdaptiveSteps())) {
      SensitivityCheck check = SensitivityCheck.of(model, settings.withDuration(5));
      assertThat(check.passes()).as("%s", check).isTrue();
    }
  }
}
