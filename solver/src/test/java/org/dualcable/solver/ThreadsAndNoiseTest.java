package org.dualcable.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.dualcable.solver.Quantity.named;

import java.util.Arrays;
import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Noise;
import org.dualcable.mechanisms.PointMechanism;
import org.dualcable.mechanisms.State;
import org.junit.jupiter.api.Test;

class ThreadsAndNoiseTest {
  static final class Hiss extends PointMechanism {
    final Noise white = noise("white");
    final State draw = state("draw");

    @Override
    public <T extends Real<T>> void define(Membrane<T> m) {
      m.next(draw, m.get(white).mul(m.dt().sqrt()));
      m.current(m.get(draw).add(-0.3));
    }
  }

  private static Model noisyAxons(int cells, int compartments) {
    Model.Builder model = Model.builder();
    Quantity sum = Quantity.of(0);
    for (int i = 0; i < 18; i++) {
      model.parameter("p" + i, 0.001 * (i + 1));
      sum = sum.add(named("p" + i).mul(1 / (1.0 + i % 3)));
    }
    for (int i = 0; i < cells; i++) {
      Cell cell =
          Cell.of(Section.of("soma", 1000, 2 + i).withCompartments(compartments))
              .withRa(named("p" + (17 - i)).mul(1e4))
              .paint(Cell.ALL, Setup.of("hh").with("gnabar", sum).with("gl", 1e-4 * (i + 1)));
      model.cell("c" + i, cell).place("c" + i + ".soma(0)", Setup.of(new Hiss()));
      model
          .probe("v" + i, "c" + i + ".soma(1).v")
          .probe("draw" + i, "c" + i + ".soma(0).hiss.draw");
    }
    return model.build();
  }

  @Test
  void threadsChangeNoBit() {
    Model model = noisyAxons(2, 1500);
    RunSettings settings = RunSettings.of(100, 0.025).withSampleInterval(0.33);
    assertThat(ThreadJob.divide(model, settings.withThreads(4))).hasSize(4);
    Traces one = Simulator.run(model, settings);
    Traces four = Simulator.run(model, settings.withThreads(4));
    Models.assertSame(four, one, 0);
    assertThat(one.spikes()).isNotEmpty();
    assertThat(four.spikes()).usingRecursiveComparison().isEqualTo(one.spikes());
  }

  @Test
  void noiseFollowsTheSeedAndNotTheBackEndOrOtherCells() {
    RunSettings settings = RunSettings.of(1, 0.025).withSeed(7).withoutSensitivities();
    Traces pair = Simulator.run(noisyAxons(2, 1), settings);
    double[] draws = pair.values("draw0");
    assertThat(Simulator.run(noisyAxons(1, 1), settings.withBackend(Backend.DUAL)).values("draw0"))
        .isEqualTo(draws);
    assertThat(pair.values("draw1")).isNotEqualTo(draws);
    assertThat(Simulator.run(noisyAxons(1, 1), settings.withSeed(8)).values("draw0"))
        .isNotEqualTo(draws);
  }

  @Test
  void noiseIsWhiteAndNormal() {
    Traces traces =
        Simulator.run(noisyAxons(2, 1), RunSettings.of(5000, 0.025).withoutSensitivities());
    double[] x = traces.values("draw0");
    double[] y = traces.values("draw1");
    double[] moments = new double[6];
    for (int i = 1; i < x.length; i++) {
      double[] terms = {
        x[i],
        x[i] * x[i],
        Math.pow(x[i], 4) / 10,
        x[i] * x[i - 1],
        x[i] * y[i],
        Math.abs(x[i]) > 3 ? 10 : 0
      };
      Arrays.setAll(moments, k -> moments[k] + terms[k] / (x.length - 1));
    }
    // Four standard errors of 200,000 draws.
    assertThat(moments).containsExactly(new double[] {0, 1, 0.3, 0, 0, 0.027}, within(0.012));
  }
}
