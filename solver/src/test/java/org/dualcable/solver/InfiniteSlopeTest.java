package org.dualcable.solver;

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
      // An overflow leaves adaptive steps no Jacobian, and is NaN in a DerivativeStructure.
      boolean overflows = singularity.compareTo(Singularity.QUOTIENT) >= 0;
      Traces without = Simulator.run(model(), steps);
      for (Backend backend : Backend.values()) {
        if (!(overflows && (steps.isAdaptive() || backend == Backend.DERIVATIVE_STRUCTURE))) {
          Model shut = model(Setup.of(new Shut(singularity)));
          Models.assertSame(Simulator.run(shut, steps.withBackend(backend)), without, 1e-9);
        }
      }
    }
  }
}
