package org.dualcable.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.dualcable.solver.Quantity.named;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.List;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** In a cell this large, the compiled states' tangents lag a step until they are asked for. */
class LargeCellTest {
  private static final RunSettings SETTINGS = RunSettings.of(2, 0.05).withSampleInterval(0.25);

  private static final Model MODEL =
      Model.builder()
          .parameter("gna", 0.12)
          .parameter("gca", 1e-3)
          .parameter("ra", 100)
          .parameter("celsius", 9)
          .parameter("drive", 1)
          .temperature(named("celsius"))
          .cell(
              Cell.of(Section.of("axon", 2000, 2).withCompartments(555))
                  .withRa(named("ra"))
                  .paint(Cell.ALL, Setup.of("hh").with("gnabar", named("gna")))
                  .paint(Cell.ALL, Setup.of("io_cah").with("gbar", named("gca")))
                  .paint(Cell.ALL, Setup.of("io_ca")))
          .place("axon(0)", Stimuli.step(0.1, 5, named("drive")))
          .probe("v", "axon(0.1).v")
          .probe("m", "axon(0.05).hh.m")
          .probe("cai", "axon(0).cai")
          .build();

  @ParameterizedTest
  @EnumSource
  void itAgreesWithDualNumbers(Integrator integrator) {
    RunSettings settings = SETTINGS.withIntegrator(integrator);
    Models.assertSame(
        Simulator.run(MODEL, settings),
        Simulator.run(MODEL, settings.withBackend(Backend.DUAL)),
        1e-9);
  }

  @Test
  void oneSensitivityAloneHasTheSameBits() {
    Traces alone = Simulator.run(MODEL, SETTINGS.withSensitivities(List.of("celsius")));
    Models.assertSame(Simulator.run(MODEL, SETTINGS), alone, 0);
  }

  @Test
  void aChangeActsFromTheNextStepOnly() {
    double[][] ends = new double[2][];
    for (int i = 0; i < 2; i++) {
      Simulation simulation =
          Simulation.start(MODEL, SETTINGS.withBackend(i == 0 ? Backend.COMPILED : Backend.DUAL));
      simulation.advanceTo(1);
      simulation.set("celsius", 20);
      ends[i] = endOf(simulation);
    }
    assertThat(Models.error(ends[0], ends[1])).isLessThan(1e-9);
  }

  @Test
  void copiesCheckpointsAndRestartsContinueExactly() throws IOException {
    Simulation original = Simulation.start(MODEL, SETTINGS);
    Simulation restored = original.copy();
    double[] expected = endOf(original.copy());
    original.advanceTo(1);
    assertThat(endOf(original.copy())).isEqualTo(expected);

    ByteArrayOutputStream saved = new ByteArrayOutputStream();
    original.save(saved);
    restored.advanceTo(0.5);
    restored.restore(new ByteArrayInputStream(saved.toByteArray()));
    assertThat(endOf(restored)).isEqualTo(expected);

    original.advanceTo(1.5);
    original.restart();
    assertThat(endOf(original)).isEqualTo(expected);
  }

  private static double[] endOf(Simulation simulation) {
    simulation.advanceTo(2);
    DoubleStream.Builder numbers = DoubleStream.builder();
    for (String probe : MODEL.probes().keySet()) {
      for (int i = 0; i < simulation.parameters().size(); i++) {
        numbers.add(simulation.probe(probe).sensitivity(i));
      }
    }
    return numbers.build().toArray();
  }
}
