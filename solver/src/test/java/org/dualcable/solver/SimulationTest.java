package org.dualcable.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.dualcable.solver.Models.ball;
import static org.dualcable.solver.Models.leak;
import static org.dualcable.solver.Quantity.named;

import com.sun.management.ThreadMXBean;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SimulationTest {
  private static final RunSettings SETTINGS = RunSettings.of(10, 0.025);

  private static double[] endOf(Simulation simulation, String probe) {
    simulation.advanceTo(10);
    Reading reading = simulation.probe(probe);
    return IntStream.range(-1, simulation.parameters().size())
        .mapToDouble(i -> i < 0 ? reading.value() : reading.sensitivity(i))
        .toArray();
  }

  @ParameterizedTest
  @EnumSource
  void aCopyOrACheckpointContinuesExactlyWithSpikesInFlight(Backend backend) throws IOException {
    Simulation original = Simulation.start(Models.chain().build(), SETTINGS.withBackend(backend));
    double[] expected = endOf(original.copy(), "peer");
    double arrival = Simulator.run(original.model(), SETTINGS).spikes().get(0).time() + 1.5;
    for (double time : new double[] {arrival - 1, arrival}) {
      original.advanceTo(time);
      ByteArrayOutputStream saved = new ByteArrayOutputStream();
      original.save(saved);
      Simulation restored = Simulation.start(original.model(), original.settings());
      restored.restore(new ByteArrayInputStream(saved.toByteArray()));
      assertThat(endOf(restored, "peer")).isEqualTo(expected);
      assertThat(endOf(original.copy(), "peer")).isEqualTo(expected);
    }
  }

  @Test
  void aCheckpointOfAnotherModelOrCutShortIsRefused() throws IOException {
    Simulation chain = Simulation.start(Models.chain().build(), SETTINGS);
    ByteArrayOutputStream saved = new ByteArrayOutputStream();
    chain.save(saved);
    Simulation other = Simulation.start(Models.forked(0).build(), SETTINGS);
    assertThatThrownBy(() -> other.restore(new ByteArrayInputStream(saved.toByteArray())))
        .hasMessageContaining("another model");
    assertThatThrownBy(() -> chain.restore(new ByteArrayInputStream(saved.toByteArray(), 0, 200)))
        .isInstanceOf(IOException.class);
  }

  @ParameterizedTest
  @EnumSource
  void settingAndRestartingIsStartingAfresh(Backend backend) {
    Model model = Models.forked(0.5).build();
    RunSettings settings = RunSettings.of(10, 0.2).withBackend(backend);
    Map<String, Double> values = Map.of("length", 170.0, "gna", 0.1, "v0", -70.0, "celsius", 12.0);
    Simulation reused = Simulation.start(model, settings);
    reused.advanceTo(3);
    values.forEach(reused::set);
    reused.restart();
    assertThat(endOf(reused, "tip"))
        .isEqualTo(endOf(Simulation.start(model.withValues(values), settings), "tip"));
  }

  @Test
  void aKnobChangesOneCellMidRun() {
    Cell cell = ball(leak().with("g", 1e-2).with("e", named("rest")));
    Model model =
        Model.builder()
            .parameter("rest", -65)
            .cell("a", cell)
            .cell("b", cell)
            .probe("a", "a.soma(0.5).v")
            .probe("b", "b.soma(0.5).v")
            .build();
    Simulation simulation = Simulation.start(model, SETTINGS);
    simulation.advanceTo(1);
    simulation.knob("rest", "b").set(-50);
    assertThat(endOf(simulation, "a")).containsExactly(new double[] {-65, 1}, within(1e-9));
    assertThat(endOf(simulation, "b")).containsExactly(new double[] {-50, 1}, within(1e-9));
  }

  @ParameterizedTest
  @EnumSource
  void forgettingShrinksASteadySensitivity(Backend backend) {
    Model model =
        Model.builder()
            .parameter("rest", -65)
            .cell(ball(leak().with("g", 1e-3).with("e", named("rest"))))
            .probe("v", "soma(0.5).v")
            .build();
    RunSettings settings =
        RunSettings.of(10, 0.005).withBackend(backend).withForgetting(3, Set.of("v"));
    // G / (G + lambda), with G = 1/ms.
    assertThat(endOf(Simulation.start(model, settings), "v")[1]).isCloseTo(0.25, within(3e-3));
  }

  @ParameterizedTest
  @EnumSource
  void probesAndSamplingDoNotChangeTheSimulation(Backend backend) {
    RunSettings settings = RunSettings.of(2, 0.05).withBackend(backend);
    double[] everyStep = Simulator.run(Models.forked(0.5).build(), settings).values("soma");
    Model watched = Models.forked(0.5).probe("leak", "right(0).pas.i").build();
    Traces sparse = Simulator.run(watched, settings.withSampleInterval(0.075));
    assertThat(sparse.times()).hasSize(28).endsWith(2.0);
    for (int i = 0; i + 1 < 27; i += 2) {
      assertThat(sparse.values("soma")[i]).isEqualTo(everyStep[3 * i / 2]);
      assertThat(sparse.values("soma")[i + 1])
          .isCloseTo((everyStep[3 * i / 2 + 1] + everyStep[3 * i / 2 + 2]) / 2, within(1e-11));
    }
  }

  @Test
  void aStepAllocatesNothing() {
    Simulation simulation = Simulation.start(Models.forked(0.02).build(), SETTINGS);
    Sampler sampler =
        new Sampler(simulation, List.of(simulation.probe("soma"), simulation.probe("m")));
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    // The JVM allocates while it swaps code, for as long as its compiler takes.
    int cleanRounds = 0;
    for (int round = 1; round <= 20_000 && cleanRounds < 200; round++) {
      long before = threads.getCurrentThreadAllocatedBytes();
      sampler.sampleAt(15.0 * round);
      cleanRounds = threads.getCurrentThreadAllocatedBytes() == before ? cleanRounds + 1 : 0;
    }
    assertThat(cleanRounds).isEqualTo(200);
  }
}
