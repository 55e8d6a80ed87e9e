package org.dualcable.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.dualcable.solver.Quantity.named;

import java.util.List;
import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.Unit;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * A partial that is infinite, times a tangent that is 0, is 0 in the solver as on a dual number.
 */
class InfiniteSlopeTest {
  enum Singularity {
    ROOT_OF_A_STATE_IN_THE_CURRENT,
    ROOT_OF_A_STATE_IN_A_RATE,
    ROOT_OF_A_CONSTANT,
    POWER_OF_A_STATE,
    QUOTIENT,
    OVERFLOW
  }

  /** Its state {@code idle} stays at 0, where the function of it has no finite slope. */
  private static final class Shut extends Mechanism {
    final Parameter none = parameter("none", 0, Unit.NONE);
    final State idle = state("idle");
    final State follower = state("follower");
    private final Singularity singularity;

    Shut(Singularity singularity) {
      this.singularity = singularity;
    }

    @Override
    public <T extends Real<T>> void define(Membrane<T> m) {
      T zero = m.relax(idle, m.get(none), m.constant(5));
      T steady =
          switch (singularity) {
            case ROOT_OF_A_STATE_IN_A_RATE -> zero.sqrt();
            case QUOTIENT -> zero.divInto(1e-3).add(1).divInto(1);
            case OVERFLOW -> zero.subFrom(1).mul(1000).exp().add(1).divInto(1);
            default -> m.constant(0);
          };
      T open =
          switch (singularity) {
            case ROOT_OF_A_STATE_IN_THE_CURRENT -> zero.sqrt();
            case ROOT_OF_A_CONSTANT -> m.get(none).sqrt();
            case POWER_OF_A_STATE -> zero.pow(0.7);
            default -> zero;
          };
      m.ohmic(Ion.K, open.add(m.relax(follower, steady, m.constant(2))).mul(1e-3));
    }
  }

  private static Model model(Setup... more) {
    Cell cell = Models.ball(more).paint(Cell.ALL, Models.leak().with("g", named("g")));
    return Model.builder()
        .parameter("g", 1e-4)
        .parameter("start", 1.01)
        .cell(cell)
        .place("soma(0.5)", Stimuli.step(named("start"), Quantity.of(5), Quantity.of(0.05)))
        .probe("v", "soma(0.5).v")
        .build();
  }

  @ParameterizedTest
  @EnumSource(Singularity.class)
  void aChannelThatStaysShutChangesNoSensitivity(Singularity singularity) {
    RunSettings fixed = RunSettings.of(10, 0.05);
    for (RunSettings steps :
        List.of(
            fixed,
            fixed.withSlidingGrid(true),
            fixed.withIntegrator(Integrator.CRANK_NICOLSON),
            fixed.withAdaptiveSteps())) {
      // An overflow is NaN in a DerivativeStructure.
      boolean overflows = singularity.compareTo(Singularity.QUOTIENT) >= 0;
      Traces without = Simulator.run(model(), steps);
      for (Backend backend : Backend.values()) {
        if (!(overflows && backend == Backend.DERIVATIVE_STRUCTURE)) {
          Model shut = model(Setup.of(new Shut(singularity)));
          Models.assertSame(Simulator.run(shut, steps.withBackend(backend)), without, 1e-9);
        }
      }
    }
  }

  /** A channel that a Hill function of a pool and a steep function of the voltage open. */
  private static final class Bound extends Mechanism {
    final Parameter influx = parameter("influx", 0, Unit.NONE);
    final Parameter half = parameter("half", 1, Unit.NONE);
    final Parameter power = parameter("power", 1, Unit.NONE);
    final Parameter middle = parameter("middle", 0, Unit.MV);
    final State pool = state("pool");
    final State open = state("open");
    private final boolean overflows;

    Bound(boolean overflows) {
      this.overflows = overflows;
    }

    @Override
    public <T extends Real<T>> void define(Membrane<T> m) {
      T fed = m.time().sub(3).select(m.get(influx), m.constant(0));
      T c = m.relax(pool, fed, m.constant(2));
      T n = m.get(power);
      T x = m.get(middle).sub(m.voltage()).mul(200);
      T steady =
          overflows
              ? m.get(half).div(c).pow(n).add(1).divInto(1).add(x.exp().add(1).divInto(1))
              : c.pow(n).div(c.pow(n).add(m.get(half).pow(n))).add(x.neg().sigmoid());
      m.ohmic(Ion.K, m.relax(open, steady, m.constant(2)).mul(1e-4));
    }
  }

  private static Traces bound(boolean overflows, double power, double influx) {
    Setup setup = Setup.of(new Bound(overflows));
    for (String name : List.of("influx", "half", "power", "middle")) {
      setup = setup.with(name, named(name));
    }
    Model model =
        Model.builder()
            .parameter("influx", influx)
            .parameter("half", 0.5)
            .parameter("power", power)
            .parameter("middle", -60)
            .cell(Models.ball(Models.leak(), setup))
            .place("soma(0.5)", Stimuli.step(1, 5, Quantity.of(0.05)))
            .probe("v", "soma(0.5).v")
            .build();
    return Simulator.run(model, RunSettings.adaptive(10).withTolerance(1e-6));
  }

  /** With no influx the pool stays at 0, where the first power has the slope 1 / half. */
  @ParameterizedTest
  @CsvSource({"1, 0", "1, 1", "2.5, 1", "4, 1"})
  void adaptiveStepsTakeTheLimitOfATermThatOverflows(double power, double influx) {
    Traces actual = bound(true, power, influx);
    Traces expected = bound(false, power, influx);
    for (String name : influx == 0 ? List.of("influx", "middle") : expected.parameters()) {
      assertThat(Models.largest(expected.sensitivities("v", name))).isPositive();
      assertThat(Models.error(actual.sensitivities("v", name), expected.sensitivities("v", name)))
          .as(name)
          .isLessThan(1e-3);
    }
  }
}
