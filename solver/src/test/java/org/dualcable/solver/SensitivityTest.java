package org.dualcable.solver;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SensitivityTest {
  @ParameterizedTest
  @EnumSource
  void backEndsAgreeBelowThreshold(Integrator integrator) {
    Model model = Models.forked(0.02).build();
    RunSettings settings = RunSettings.of(5, 0.025).withIntegrator(integrator);
    Traces compiled = Simulator.run(model, settings);
    assertThat(compiled.spikes()).isEmpty();
    Models.assertSame(Simulator.run(model, settings.withBackend(Backend.DUAL)), compiled, 1e-9);
    Models.assertSame(
        Simulator.run(model, settings.withBackend(Backend.DERIVATIVE_STRUCTURE)), compiled, 1e-9);
  }

  @ParameterizedTest
  @EnumSource
  void everyKindOfQuantityHasExactSensitivitiesThroughASpike(Integrator integrator) {
    Model model = Models.forked(0.5).build();
    RunSettings settings = RunSettings.of(6, 0.05).withIntegrator(integrator);
    assertThat(Simulator.run(model, settings).spikes()).hasSize(1);
    Models.assertExact(model, settings);
  }

  @ParameterizedTest
  @EnumSource
  void sensitivitiesCrossSynapsesAndGapJunctions(Integrator integrator) {
    Models.assertExact(
        Models.chain().build(), RunSettings.of(25, 0.025).withIntegrator(integrator));
  }
}
