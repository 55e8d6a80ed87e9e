package org.dualcable.tuning.homeostasis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.dualcable.tuning.homeostasis.Cells.TO_3_HZ;
import static org.dualcable.tuning.homeostasis.Cells.read;

import com.sun.management.ThreadMXBean;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.List;
import org.dualcable.solver.Backend;
import org.dualcable.solver.Model;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Simulation;
import org.dualcable.solver.Simulator;
import org.dualcable.solver.Traces;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ResumeTest {
  private static HomeostaticSimulation pair(RunSettings settings) {
    Model model =
        Cells.noisy("a", "b").probe("v", "a.soma(0.5).v").probe("gna", "a.soma(0.5).gna").build();
    return HomeostaticSimulation.start(model, settings, List.of(TO_3_HZ));
  }

  private static byte[] bytes(HomeostaticSimulation run) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    run.save(out);
    return out.toByteArray();
  }

  @Test
  void aRestoredOrCopiedRunGoesOnToTheLastBit() throws IOException {
    RunSettings settings = RunSettings.of(400, 0.025).withSampleInterval(0.7).withSeed(3);
    HomeostaticSimulation first = pair(settings);
    first.simulation().advanceTo(100);
    first.setFrozen("b", true);
    first.simulation().advanceTo(200.3);
    HomeostaticSimulation copy = first.copy();
    HomeostaticSimulation restored = pair(settings);
    restored.restore(new ByteArrayInputStream(bytes(first)));

    Traces rest = Simulator.run(restored.simulation());
    first.simulation().advanceTo(400);
    copy.simulation().advanceTo(400);
    assertThat(bytes(restored)).isEqualTo(bytes(first)).isEqualTo(bytes(copy));
    Traces whole = Simulator.run(pair(settings).simulation());
    assertThat(rest.times()[0]).isCloseTo(200.9, within(1e-9));
    assertThat(whole.values("v")).endsWith(rest.values("v"));
    assertThat(whole.values("gna")).endsWith(rest.values("gna"));
    assertThat(rest.values("gna")[0]).isNotEqualTo(1);
  }

  @Test
  void aCheckpointThatIsCutShortIsRefused() throws IOException {
    HomeostaticSimulation run = pair(RunSettings.of(1, 0.025));
    byte[] whole = bytes(run);
    byte[] cut = Arrays.copyOf(whole, whole.length - 1);
    assertThatThrownBy(() -> run.restore(new ByteArrayInputStream(cut)))
        .isInstanceOf(IOException.class);
  }

  @ParameterizedTest
  @EnumSource(names = {"DUAL", "DERIVATIVE_STRUCTURE"})
  void backEndsTuneAlike(Backend backend) {
    RunSettings settings = RunSettings.of(30, 0.025).withoutSensitivities();
    Traces compiled = Simulator.run(pair(settings).simulation());
    assertThat(Simulator.run(pair(settings.withBackend(backend)).simulation()).values("gna"))
        .containsExactly(compiled.values("gna"), within(1e-9));
  }

  @Test
  void updatesAllocateNothing() {
    Simulation simulation = Cells.runTo(2000, Cells.point(), Cells.TO_MINUS_60.withInterval(0.025));
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long before = threads.getCurrentThreadAllocatedBytes();
    simulation.advanceTo(4500);
    long allocated = threads.getCurrentThreadAllocatedBytes() - before;
    assertThat(allocated).as("bytes in 100,000 updates").isLessThan(100_000);
    assertThat(read(simulation, "soma(0.5).e")).isCloseTo(-60, within(1e-6));
  }
}
