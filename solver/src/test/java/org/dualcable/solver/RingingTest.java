package org.dualcable.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.dualcable.solver.Models.ball;
import static org.dualcable.solver.Models.number;
import static org.dualcable.solver.Quantity.named;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A sensitivity that rings while all values rest is right in one run, at a given tolerance. */
class RingingTest {
  private static Model held(double holding, double celsius, boolean withDendrite) {
    Cell cell =
        withDendrite
            ? Cell.of(
                    Section.of("soma", 20, 20),
                    Section.of("dend", 400, 1.5).withParent("soma").withCompartments(21))
                .paint(Cell.ALL, Setup.of("hh"))
            : ball(Setup.of("hh"));
    return Model.builder()
        .parameter("pulse", 0)
        .parameter("weight", 0)
        .temperature(number(celsius))
        .cell(cell)
        .place("soma(0.5)", Stimuli.ramp(number(0), number(100), number(0), number(holding)))
        .place("soma(0.5)", Stimuli.step(100, 1000, number(holding)))
        .place("soma(0.5)", Stimuli.step(300, 1, named("pulse")))
        .synapse(
            new SpikeSource.Times(List.of(number(450))),
            Place.parse("soma(0.5)"),
            Setup.of("expsyn").with("tau", 2),
            named("weight"),
            number(1))
        .probe("v", "soma(0.5).v")
        .build();
  }

  @ParameterizedTest
  @CsvSource({
    "0, 6.3, false",
    "0.075, 6.3, false",
    "0.11, 6.3, false",
    "0, 20, false",
    "0.15, 6.3, true"
  })
  void anInputOfSizeZeroHasTheResponseOfASmallOne(
      double holding, double celsius, boolean dendrite) {
    Model model = held(holding, celsius, dendrite);
    RunSettings settings = RunSettings.adaptive(900).withSampleInterval(0.5).withTolerance(1e-3);
    Traces run = Simulator.run(model, settings);
    RunSettings converged = settings.withTolerance(1e-8).withoutSensitivities();
    double[] resting = Simulator.run(model, converged).values("v");
    // Each moves the voltage by about 0.001 mV.
    Map.of("pulse", 1e-5, "weight", 1e-7)
        .forEach(
            (name, size) -> {
              double[] change =
                  Simulator.run(model.withValues(Map.of(name, size)), converged).values("v");
              Arrays.setAll(change, i -> (change[i] - resting[i]) / size);
              assertThat(Secants.error(run.sensitivities("v", name), change)).isLessThan(0.01);
            });
    assertThat(Simulator.run(model, settings.withoutSensitivities()).values("v"))
        .isEqualTo(run.values("v"));
  }

  @Test
  void aCheckpointKeepsTheModes() throws IOException {
    Model model = held(0.075, 6.3, false);
    RunSettings settings = RunSettings.adaptive(440).withSampleInterval(10);
    Simulation first = Simulation.start(model, settings);
    first.advanceTo(320);
    ByteArrayOutputStream saved = new ByteArrayOutputStream();
    first.save(saved);
    Simulation resumed = Simulation.start(model, settings);
    resumed.restore(new ByteArrayInputStream(saved.toByteArray()));
    assertThat(Simulator.run(model, settings).sensitivities("v", "pulse"))
        .endsWith(Simulator.run(resumed).sensitivities("v", "pulse"));
  }
}
