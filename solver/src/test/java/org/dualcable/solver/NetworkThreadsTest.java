package org.dualcable.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.dualcable.solver.Models.number;
import static org.dualcable.solver.Quantity.named;

import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Cells that only synapses join run on several threads, with the same bits. */
class NetworkThreadsTest {
  private static final int CELLS = 24;
  private static final RunSettings SETTINGS =
      RunSettings.of(40, 0.001).withSampleInterval(1).withSlidingGrid(true);

  /** A ring in which each cell excites three others, and the last two share a gap junction. */
  private static Model.Builder ring(double delay) {
    Cell cell =
        Cell.of(Section.of("soma", 100, 4).withCompartments(41))
            .paint(Cell.ALL, Setup.of("hh").with("gnabar", named("gna")));
    Model.Builder model =
        Model.builder().parameter("gna", 0.12).parameter("weight", 0.01).parameter("delay", delay);
    IntFunction<Place> at = i -> Place.parse("c" + i % CELLS + ".soma(0.5)");
    for (int i = 0; i < CELLS; i++) {
      model.cell("c" + i, cell);
      for (int ahead : new int[] {1, 4, 6}) {
        model.synapse(
            new SpikeSource.Threshold(at.apply(i), number(-10)),
            at.apply(i + ahead),
            Setup.of("expsyn").with("tau", 1),
            named("weight"),
            named("delay").add(0.01 * ahead));
      }
    }
    return model
        .gapJunction(at.apply(CELLS - 2), at.apply(CELLS - 1), Setup.of("gap"))
        .place(at.apply(0), Stimuli.step(1, 1, number(0.5)))
        .probe("first", "c1.soma(0.5).v")
        .probe("last", "c22.soma(0.5).v");
  }

  @Test
  void threadsChangeNoBit() {
    Model model = ring(1).build();
    assertThat(ThreadJob.divide(model, SETTINGS.withThreads(2))).hasSize(2);
    Traces one = Simulator.run(model, SETTINGS);
    assertThat(one.spikes()).hasSizeGreaterThan(CELLS);
    Traces two = Simulator.run(model, SETTINGS.withThreads(2));
    Models.assertSame(two, one, 0);
    assertThat(Secants.spikeSensitivities(two, "delay"))
        .isEqualTo(Secants.spikeSensitivities(one, "delay"));
  }

  @Test
  void delaysThatAreTooShortKeepTheCellsTogether() {
    assertThat(ThreadJob.divide(ring(-0.009).build(), SETTINGS.withThreads(2))).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"c0", "c1"})
  void aThreadThatFailsStopsTheOther(String cell) {
    Model model = ring(1).place(cell + ".soma(0.5)", Stimuli.step(0.5, 9, number(-1e300))).build();
    assertThatThrownBy(() -> Simulator.run(model, SETTINGS.withThreads(2)))
        .isInstanceOf(DivergenceException.class)
        .hasMessageContaining(cell);
  }
}
