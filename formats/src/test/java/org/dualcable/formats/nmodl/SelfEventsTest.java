package org.dualcable.formats.nmodl;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import org.dualcable.mechanisms.State;
import org.dualcable.solver.Backend;
import org.dualcable.solver.Cell;
import org.dualcable.solver.DivergenceException;
import org.dualcable.solver.Model;
import org.dualcable.solver.Place;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Section;
import org.dualcable.solver.Setup;
import org.dualcable.solver.Simulator;
import org.dualcable.solver.Spike;
import org.dualcable.solver.SpikeSource;
import org.dualcable.solver.Traces;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** net_send and WATCH, against closed forms. The state q is the time for which {@code on} is 1. */
class SelfEventsTest {
  private static final String TIMER =
      """
      NEURON { POINT_PROCESS test NONSPECIFIC_CURRENT i }
      PARAMETER { p } ASSIGNED { on i } STATE { q }
      BREAKPOINT { SOLVE count METHOD cnexp  i = 0 }
      DERIVATIVE count { q' = on }
      """;

  @TempDir Path folder;

  private Traces run(String text, boolean adaptive, double... spikes) throws IOException {
    Setup setup =
        Setup.of(Fixtures.written(folder, text).mechanism()).with("p", Quantity.named("p"));
    Model.Builder model =
        Model.builder().parameter("p", 1.5).cell(Cell.of(Section.of("soma", 10, 100 / Math.PI)));
    if (spikes.length == 0) {
      model.place("soma(0.5)", setup);
    } else {
      SpikeSource train =
          new SpikeSource.Times(Arrays.stream(spikes).mapToObj(Quantity::of).toList());
      model.synapse(train, Place.parse("soma(0.5)"), setup, Quantity.of(1), Quantity.of(0));
    }
    RunSettings settings =
        adaptive ? RunSettings.adaptive(20).withTolerance(1e-5) : RunSettings.of(20, 0.01);
    return Simulator.run(
        model.probe("q", "soma(0.5).test.q").build(), settings.withBackend(Backend.DUAL));
  }

  private static void assertEnd(Traces traces, double value, double slope, double within) {
    int last = traces.times().length - 1;
    assertThat(traces.values("q")[last]).isCloseTo(value, within(within));
    assertThat(traces.sensitivities("q", "p")[last]).isCloseTo(slope, within(within));
  }

  /** Pulses of length p start at each spike. The burst's six are one, of length 0.5 + p. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          if (flag == 0) { n = n + 1  on = 1  net_send(p, n) } else if (flag == n) { on = 0 }
          if (flag == 1) { on = 0 } else if (on) { net_move(t + p) } else { on = 1  net_send(p, 1) }
          """)
  void aPulseEndsWhenItsLastEventArrives(String body) throws IOException {
    String text = TIMER + "NET_RECEIVE(w, n) { " + body + " }";
    for (boolean adaptive : new boolean[] {true, false}) {
      Traces traces = run(text, adaptive, 1.003, 5.003, 5.103, 5.203, 5.303, 5.403, 5.503);
      assertEnd(traces, 2 * 1.5 + 0.5, 2, adaptive ? 1e-6 : 0.02);
    }
  }

  /** Late in a run, a share of an event's time is long past, and a share of a count is none. */
  @ParameterizedTest
  @ValueSource(doubles = {1e-7, 0.001, 0.003, 0.007})
  void aSpikeMayArriveAnywhereInAFixedStep(double lag) throws IOException {
    String text =
        TIMER
            + """
            NET_RECEIVE(w, n) {
              if (flag == 0) { n = n + 1  on = 1  net_send(p, n) }
              if (flag == n) { on = 0 }
            }
            """;
    assertEnd(run(text, false, 2 + lag, 9 + lag, 9.5 + lag, 17 + lag), 3 * 1.5 + 0.5, 3, 1e-6);
  }

  /** The first pulse ends in the step in which its spike arrives, and the others soon after. */
  @ParameterizedTest
  @ValueSource(doubles = {0.002, 0.008, 0.013})
  void aPulseAsShortAsAFixedStepEnds(double length) throws IOException {
    String text =
        TIMER
            + """
            NET_RECEIVE(w) {
              if (flag == 0 || flag == 2) { on = 1  net_send(%s, flag + 1) } else { on = 0 }
              if (flag == 1) { net_send(p, 2) }
            }
            """
                .formatted(length);
    assertEnd(run(text, false, 1.004), 2 * length, 0, 0.003);
  }

  @Test
  void eventsThatOutrunFixedStepsEndTheRun() {
    String text = TIMER + "INITIAL { net_send(p, 1) } NET_RECEIVE(w) { net_send(0.004, 1) }";
    assertThatThrownBy(() -> run(text, false))
        .isInstanceOf(DivergenceException.class)
        .hasMessageContainingAll("test", "faster than", "adaptive");
  }

  @Test
  void eventsArriveInTheOrderOfTheirTimes() throws IOException {
    String text =
        TIMER
            + """
            INITIAL { net_send(4 * p, 1)  net_send(p, 2)  net_send(p, 3) }
            NET_RECEIVE(w) { if (flag == 1) { on = 0 } else if (flag > 0) { on = 10 * on + flag } }
            """;
    for (boolean adaptive : new boolean[] {true, false}) {
      // Of two events at one time, the second comes 1e-5 ms later.
      assertEnd(run(text, adaptive), 23 * 4.5 - 21e-5, 23 * 3, adaptive ? 1e-5 : 1e-4);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "if (flag == 0) { net_send(p, 1) } else { on = on + 1 }",
        "if (flag == 0) { n = n + 1  net_send(p, n) } else { on = on + flag }",
        "if (flag == 0) { n = 1  net_send(p, n) } else if (flag == n) { on = on + 1 }",
        "if (flag == 0) { net_send(p, n + 1) } else if (flag == n) { n = n + 1  on = 1 }"
      })
  void anEventThatWouldBeLostEndsTheRun(String body) {
    String noCurrent = TIMER.replace("NONSPECIFIC_CURRENT i", "");
    for (boolean adaptive : new boolean[] {true, false}) {
      String text = (adaptive ? TIMER : noCurrent) + "NET_RECEIVE(w, n) { " + body + " }";
      assertThatThrownBy(() -> run(text, adaptive, 19, 19.1, 19.2, 19.3, 19.4))
          .isInstanceOf(DivergenceException.class)
          .hasMessageContaining("too_many_net_sends");
    }
  }

  /** The cell charges at 10 p mV/ms, from -65 to -20 mV. */
  @ParameterizedTest
  @ValueSource(strings = {"net_event(t)", "if (p > 0) { net_event(t) }"})
  void aWatchResetsTheVoltageAndItsSpikesHaveSensitivities(String emit) throws IOException {
    String text =
        """
        NEURON { POINT_PROCESS test ELECTRODE_CURRENT i }
        PARAMETER { p } ASSIGNED { i } STATE { q }
        INITIAL { net_send(0, 1) }
        BREAKPOINT { i = 0.1 * p }
        NET_RECEIVE(w) {
          if (flag == 1) { WATCH (v > -20) 2 } else if (flag == 2) { v = -65  q = q + 1  %s }
        }
        """
            .formatted(emit);
    assertThat(Fixtures.written(folder, text).mechanism().states().stream().map(State::name))
        .containsExactly("q");
    for (boolean adaptive : new boolean[] {true, false}) {
      Traces traces = run(text, adaptive);
      assertEnd(traces, 6, 0, 1e-9);
      Spike last = traces.spikes().get(5);
      assertThat(last.time()).isCloseTo(18, within(adaptive ? 1e-6 : 0.06));
      assertThat(last.sensitivities()[0]).isCloseTo(-12, within(adaptive ? 1e-6 : 0.1));
    }
  }

  @Test
  void aDiscontinuityAtAGivenTimeHappensOnce() throws IOException {
    String jump = "i = 0  if (at_time(3)) { state_discontinuity(q, q + p) }";
    assertEnd(run(TIMER.replace("i = 0", jump), false), 1.5, 1, 1e-12);
  }

  @Test
  void aLaterWatchEndsTheEarlierOnes() throws IOException {
    String text =
        TIMER
            + """
            INITIAL { net_send(0, 1) }
            NET_RECEIVE(w) {
              if (flag == 1) { WATCH (t > p) 2, (t > 2 * p) 4 }
              if (flag == 2) { on = 1  WATCH (7 < q + p) 3 }
              if (flag == 3) { on = 0 }
              if (flag == 4) { on = 100 }
            }
            """;
    assertEnd(run(text, true), 5.5, -1, 1e-6);
  }
}
