package org.dualcable.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.dualcable.solver.Models.ball;
import static org.dualcable.solver.Models.leak;
import static org.dualcable.solver.Models.number;
import static org.dualcable.solver.Quantity.named;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.List;
import java.util.function.IntFunction;
import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.PointMechanism;
import org.dualcable.mechanisms.State;
import org.dualcable.solver.internal.error.ModelFacts;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Synapses whose responses add up share their states, and nothing shows it but the speed. */
class SharedSynapsesTest {
  private static final RunSettings FIXED = RunSettings.of(20, 0.025).withSampleInterval(0.5);

  enum Twist {
    NONE,
    BLOCKED_BY_VOLTAGE,
    SATURATING,
    SQUARED,
    WEIGHT_IN_THE_CURRENT,
    RESTING_OPEN,
    ROUNDED
  }

  private static final class Twisted extends PointMechanism {
    final State g = state("g");
    private final Twist twist;

    Twisted(Twist twist) {
      this.twist = twist;
    }

    @Override
    public <T extends Real<T>> void define(Membrane<T> m) {
      T open = m.relax(g, m.constant(twist == Twist.RESTING_OPEN ? 1e-4 : 0), m.constant(3));
      T added =
          switch (twist) {
            case SATURATING -> m.weight().mul(open.mul(200).subFrom(1));
            case ROUNDED -> m.weight().mul(open.sub(1e-4).select(m.constant(0.5), m.constant(1)));
            default -> m.weight();
          };
      m.onSpike(g, open.add(added));
      T conductance =
          switch (twist) {
            case BLOCKED_BY_VOLTAGE -> open.mul(m.voltage().mul(0.062).sigmoid());
            case SQUARED -> open.mul(open).mul(500);
            case WEIGHT_IN_THE_CURRENT -> open.mul(m.weight()).mul(500);
            default -> open;
          };
      m.current(conductance.mul(m.voltage()));
    }
  }

  /** Six connections to one place. A name of its own keeps a synapse apart. */
  private static Model model(IntFunction<Setup> synapse, boolean isApart) {
    Model.Builder model =
        Model.builder()
            .parameter("weight", 1e-3)
            .parameter("delay", 1.01)
            .parameter("tau", 2)
            .cell(ball(leak()))
            .probe("v", "soma(0.5).v");
    for (int i = 0; i < 6; i++) {
      model.synapse(
          new SpikeSource.Times(List.of(number(1 + 0.003 * i), number(3 + 1.7 * i))),
          Place.parse("soma(0.5)"),
          isApart ? synapse.apply(i).named("own" + i) : synapse.apply(i),
          i < 2 ? number(2e-3) : named("weight").mul(i),
          i % 3 == 0 ? number(1.013) : named("delay"));
    }
    return model.build();
  }

  private static Setup twoKinds(int i) {
    return Setup.of("exp2syn").with("tau2", i % 2 == 0 ? named("tau").mul(2) : number(5));
  }

  private static int variables(Model model) {
    return new ModelFacts(model).variables;
  }

  static List<RunSettings> steps() {
    return List.of(
        FIXED, FIXED.withSlidingGrid(true), FIXED.withAdaptiveSteps().withTolerance(1e-7));
  }

  @ParameterizedTest
  @MethodSource("steps")
  void eachConnectionKeepsItsWeightAndDelay(RunSettings settings) {
    Model shared = model(SharedSynapsesTest::twoKinds, false);
    Model apart = model(SharedSynapsesTest::twoKinds, true);
    assertThat(variables(shared)).isEqualTo(5);
    assertThat(variables(apart)).isEqualTo(13);
    Traces expected = Simulator.run(apart, settings);
    double limit = settings.isAdaptive() ? 1e-5 : 1e-10;
    Models.assertSame(Simulator.run(shared, settings), expected, limit);
    Models.assertSame(Simulator.run(shared, settings.withBackend(Backend.DUAL)), expected, limit);
  }

  @ParameterizedTest
  @EnumSource(Twist.class)
  void onlyThoseWhoseResponsesAddUpAreShared(Twist twist) {
    Setup synapse = Setup.of(new Twisted(twist));
    Model shared = model(i -> synapse, false);
    assertThat(variables(shared)).isEqualTo(twist.compareTo(Twist.SATURATING) < 0 ? 2 : 7);
    Models.assertSame(
        Simulator.run(shared, FIXED), Simulator.run(model(i -> synapse, true), FIXED), 1e-10);
  }

  @ParameterizedTest
  @MethodSource("steps")
  void aCheckpointGoesOnExactly(RunSettings settings) throws IOException {
    Model model = model(SharedSynapsesTest::twoKinds, false);
    Simulation first = Simulation.start(model, settings);
    first.advanceTo(6);
    ByteArrayOutputStream saved = new ByteArrayOutputStream();
    first.save(saved);
    Simulation resumed = Simulation.start(model, settings);
    resumed.restore(new ByteArrayInputStream(saved.toByteArray()));
    Models.assertSame(Simulator.run(resumed), Simulator.run(first), 0);
  }

  @Test
  void aProbeMustStillNameOneSynapse() {
    Model model = model(SharedSynapsesTest::twoKinds, false);
    assertThatThrownBy(
            () -> Simulator.run(model.toBuilder().probe("i", "soma(0.5).exp2syn.i").build(), FIXED))
        .isInstanceOf(ModelException.class)
        .hasMessageContaining("give each its own");
  }
}
