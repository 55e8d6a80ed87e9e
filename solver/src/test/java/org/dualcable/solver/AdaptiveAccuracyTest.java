package org.dualcable.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.dualcable.solver.Models.ball;
import static org.dualcable.solver.Models.leak;
import static org.dualcable.solver.Models.number;
import static org.dualcable.solver.Quantity.named;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.PointMechanism;
import org.dualcable.mechanisms.Unit;
import org.junit.jupiter.api.Test;

/**
 * Sensitivities on adaptive steps are those of the model, for each kind of part that it can have.
 */
class AdaptiveAccuracyTest {
  /** Sampled off every edge, where a central difference would see half of a jump. */
  private static RunSettings lasting(double duration) {
    return RunSettings.adaptive(duration).withSampleInterval(0.0731);
  }

  @Test
  void everyKindOfQuantityOfACell() {
    Secants.assertTraces(Models.forked(0.5).build(), lasting(8).withTolerance(1e-5), 0.005);
  }

  @Test
  void synapsesDelaysAndGapJunctions() {
    Secants.assertTraces(Models.chain().build(), lasting(25).withTolerance(1e-5), 0.005);
  }

  @Test
  void ionsBuffersAndLinks() {
    Secants.assertTraces(ChemistryTest.calciumCell(), lasting(4).withTolerance(1e-5), 0.005);
  }

  @Test
  void loopsOfVoltageDependentJunctions() {
    Secants.assertTraces(NetworkTest.ring(), lasting(2), 0.005);
  }

  @Test
  void theCurrentOfAVoltageClamp() {
    Setup clamp =
        Stimuli.voltageClamp(
                named("start"),
                List.of(named("length"), number(5)),
                List.of(named("level"), number(-90)))
            .with("resistance", named("resistance"));
    Model model =
        Model.builder()
            .parameter("start", 1)
            .parameter("length", 6)
            .parameter("level", -20)
            .parameter("resistance", 0.5)
            .parameter("gk", 0.036)
            .cell(ball(Setup.of("hh").with("gkbar", named("gk"))))
            .place("soma(0.5)", clamp)
            .probe("i", "soma(0.5).voltage_clamp.i")
            .probe("n", "soma(0.5).hh.n")
            .build();
    Secants.assertTraces(model, lasting(14), 0.01);
  }

  @Test
  void anIdealClampLeavesOnlyTheStatesToControlTheSteps() {
    Model model =
        Model.builder()
            .cell(ball(Setup.of("hh").startingAt("n", number(0.9))))
            .place(
                "soma(0.5)",
                Stimuli.voltageClamp(number(0), number(50), number(-65)).with("resistance", 1e-6))
            .probe("n", "soma(0.5).hh.n")
            .build();
    Traces traces = Simulator.run(model, lasting(40));
    double alpha = 0.1 / (Math.E - 1);
    double steady = alpha / (alpha + 0.125);
    double[] exact =
        Arrays.stream(traces.times())
            .map(t -> steady + (0.9 - steady) * Math.exp(-t * (alpha + 0.125)))
            .toArray();
    assertThat(Models.error(traces.values("n"), exact)).isLessThan(2e-4);
  }

  @Test
  void rampsAndSines() {
    Model model =
        Model.builder()
            .parameter("start", 2)
            .parameter("length", 30)
            .parameter("top", 0.3)
            .parameter("frequency", 120)
            .cell(ball(Setup.of("hh")))
            .place(
                "soma(0.5)",
                Stimuli.ramp(named("start"), named("length"), number(0.1), named("top")))
            .place(
                "soma(0.5)",
                Stimuli.sine(named("start").mul(2), number(25), number(0.05), named("frequency")))
            .probe("v", "soma(0.5).v")
            .build();
    Secants.assertTraces(model, lasting(40).withTolerance(1e-5), 0.005);
  }

  @Test
  void aNoisyWaveformWithJumps() {
    Random random = new Random(1);
    double[] times = IntStream.range(0, 400).mapToDouble(i -> 0.1 * (i == 200 ? 199 : i)).toArray();
    double[] currents =
        IntStream.range(0, 400)
            .mapToDouble(i -> (i < 200 ? 0.15 : 0.3) + 0.1 * random.nextGaussian())
            .toArray();
    Model model = Models.driven(Waveform.of(times, currents));
    assertThat(Simulator.run(model, lasting(45)).spikes()).hasSizeGreaterThan(2);
    Secants.assertTraces(model, lasting(45), 0.02);
  }

  @Test
  void edgesAndArrivalsThatCoincideEachKeepTheirOwnDerivative() {
    Model model =
        Model.builder()
            .parameter("first", 3)
            .parameter("second", 3)
            .parameter("input", 1)
            .parameter("delay", 2)
            .cell(ball(leak()))
            .place("soma(0.5)", Stimuli.step(0, 3, number(0.02)))
            .place("soma(0.5)", Stimuli.step(named("first"), number(4), number(0.05)).named("a"))
            .place("soma(0.5)", Stimuli.step(named("second"), number(6), number(-0.01)).named("b"))
            .synapse(
                new SpikeSource.Times(List.of(named("input"))),
                Place.parse("soma(0.5)"),
                Setup.of("expsyn").with("tau", 2),
                number(1e-3),
                named("delay"))
            .probe("v", "soma(0.5).v")
            .build();
    Secants.assertTraces(model, lasting(15), 0.005);
  }

  @Test
  void sensitivitiesConvergeWhereTheValuesRest() {
    Model model =
        Model.builder()
            .parameter("e", -65)
            .cell(ball(leak().with("e", named("e"))))
            .probe("v", "soma(0.5).v")
            .build();
    double[] errors = new double[2];
    for (int i = 0; i < errors.length; i++) {
      Traces traces = Simulator.run(model, lasting(60).withTolerance(i == 0 ? 1e-3 : 1e-6));
      errors[i] =
          Models.error(
              traces.sensitivities("v", "e"),
              Arrays.stream(traces.times()).map(t -> -Math.expm1(-t / 10)).toArray());
    }
    assertThat(errors[0]).isLessThan(0.005);
    assertThat(errors[1]).isLessThan(errors[0] / 100);
  }

  /** A pulse that only a choice on the time makes, far shorter than the steps around it. */
  private static final class Pulse extends PointMechanism {
    final Parameter onset = parameter("onset", 0, Unit.MS);

    @Override
    public <T extends Real<T>> void define(Membrane<T> m) {
      T elapsed = m.time().sub(m.get(onset));
      T none = m.constant(0);
      m.current(elapsed.select(elapsed.sub(0.2).select(none, m.constant(-0.5)), none));
    }
  }

  @Test
  void aMechanismsOwnSwitchesAreFound() {
    Model model =
        Model.builder()
            .parameter("onset", 300)
            .cell(ball(leak()))
            .place("soma(0.5)", Setup.of(new Pulse()).with("onset", named("onset")))
            .probe("v", "soma(0.5).v")
            .build();
    Traces traces = Simulator.run(model, RunSettings.adaptive(310).withSampleInterval(10));
    double rise = 0.5 / (1e-4 * 400 * Math.PI * 1e-2) * -Math.expm1(-0.02) * Math.exp(-0.98);
    assertThat(Models.last(traces.values("v")) + 65).isCloseTo(rise, within(0.01));
    assertThat(Models.last(traces.sensitivities("v", "onset"))).isCloseTo(rise / 10, within(0.001));
  }
}
