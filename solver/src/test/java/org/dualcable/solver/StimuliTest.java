package org.dualcable.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.dualcable.solver.Models.ball;
import static org.dualcable.solver.Models.last;
import static org.dualcable.solver.Models.number;
import static org.dualcable.solver.Quantity.named;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class StimuliTest {
  private static final double NANOFARADS = Math.PI * 400 * 1e-5;

  private static Model stimulated(Cell cell, Setup stimulus) {
    return Model.builder()
        .parameter("start", 0.3)
        .parameter("length", 1.01)
        .parameter("size", 0.1)
        .cell(cell)
        .place("soma(0.5)", stimulus)
        .probe("v", "soma(0.5).v")
        .build();
  }

  /** The charge in pC that a cell with no channels has gathered. */
  private static double charge(Setup stimulus, RunSettings settings) {
    return (last(Simulator.run(stimulated(ball(), stimulus), settings).values("v")) + 65)
        * NANOFARADS;
  }

  private static Setup triangle() {
    return Stimuli.waveform(
        Waveform.of(new double[] {0, 0.33, 0.5, 0.5, 1}, new double[] {0, 1, 1, -1, 0}));
  }

  @ParameterizedTest
  @EnumSource
  void theChargeDoesNotDependOnTheStep(Backend backend) {
    for (double dt : new double[] {0.025, 0.01, 0.04}) {
      RunSettings settings = RunSettings.of(2, dt).withBackend(backend);
      assertThat(charge(Stimuli.step(named("start"), named("length"), named("size")), settings))
          .isCloseTo(0.101, within(1e-12));
      assertThat(charge(Stimuli.step(0.301, 0.002, number(1)), settings))
          .isCloseTo(0.002, within(1e-12));
      assertThat(
              charge(
                  Stimuli.ramp(named("start"), named("length"), number(0.1), number(0.3)),
                  settings))
          .isCloseTo(0.202, within(1e-12));
      assertThat(charge(triangle().with("start", named("start")), settings))
          .isCloseTo(0.165 + 0.17 - 0.25, within(1e-12));
    }
  }

  @Test
  void halfASineDeliversItsIntegral() {
    Setup sine = Stimuli.sine(number(1), number(5), number(0.1), number(100));
    assertThat(charge(sine, RunSettings.of(7, 0.01)))
        .isCloseTo(0.1 * 10 / Math.PI, withinPercentage(1e-3));
  }

  @Test
  void timingAndSizeHaveExactSensitivitiesOnAndOffTheGrid() {
    Quantity start = named("start");
    Quantity length = named("length");
    Quantity size = named("size");
    Waveform command = Waveform.of(new double[] {0, 0.52, 1.013}, new double[] {-65, -40, -50});
    for (Setup stimulus :
        new Setup[] {
          Stimuli.step(start, length, size),
          Stimuli.ramp(start, length, size.neg(), size.mul(3)),
          Stimuli.sine(start, length, size, size.mul(4000)).with("phase", size),
          triangle().with("start", start).with("scale", size.mul(length)),
          Stimuli.waveformClamp(command, size.mul(length)).with("start", start),
          Stimuli.voltageClamp(start, length, size.mul(-400)).with("resistance", 10)
        }) {
      for (double dt : new double[] {0.025, 0.04}) {
        Models.assertExact(stimulated(ball(Setup.of("hh")), stimulus), RunSettings.of(2, dt));
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void aClampAtTheRatesSingularVoltagesHasTheRightSlopes(Backend backend) {
    for (double held : new double[] {-40, -55}) {
      Model model =
          Model.builder()
              .parameter("held", held)
              .cell(ball(Setup.of("hh")).withInitialVoltage(named("held")))
              .place("soma(0.5)", Stimuli.voltageClamp(number(0), number(10), named("held")))
              .probe("ina", "soma(0.5).ina")
              .probe("ik", "soma(0.5).ik")
              .probe("membrane", "soma(0.5).hh.i")
              .probe("clamp", "soma(0.5).voltage_clamp.i")
              .build();
      RunSettings settings = RunSettings.of(1, 0.025).withBackend(backend);
      Models.assertExact(model, settings);
      Traces traces = Simulator.run(model, settings);
      double nanoamps = last(traces.values("membrane")) * Math.PI * 400 * 1e-2;
      assertThat(last(traces.values("clamp"))).isCloseTo(-nanoamps, withinPercentage(0.01));
    }
  }
}
