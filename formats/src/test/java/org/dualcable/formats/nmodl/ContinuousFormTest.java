package org.dualcable.formats.nmodl;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.dualcable.ad.Plain;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.internal.Dynamics;
import org.dualcable.mechanisms.internal.Evaluation;
import org.dualcable.mechanisms.internal.Profile;
import org.dualcable.mechanisms.internal.Surroundings;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ContinuousFormTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"squid", "pool", "shells", "markov", "balance", "methods", "ring"})
  void isTheLimitOfShortSteps(String name) {
    Mechanism mechanism = Fixtures.named(name).mechanism();
    Dynamics dynamics = new Dynamics(mechanism);
    double dt = 1e-8;
    Surroundings<Plain> around = Fixtures.around(mechanism, -20, dt);
    List<Plain> states = dynamics.initial(Fixtures.around(mechanism, -70), Map.of());
    states = step(dynamics, Fixtures.around(mechanism, -20, 1e-5), states);
    // Values that one block leaves for another catch up in a few short steps.
    for (int i = 0; i < 3; i++) {
      states = step(dynamics, around, states);
    }
    List<Plain> next = step(dynamics, around, states);
    Evaluation<Plain> form = dynamics.rates(around, states);
    assertThat(form.rates()).isNotEmpty();
    for (int i = 0; i < states.size(); i++) {
      double now = states.get(i).value();
      double change = (next.get(i).value() - now) / dt;
      if (form.assignments().containsKey(i)) {
        assertThat(form.assignments().get(i).value()).isCloseTo(now, within(1e-3 * Math.abs(now)));
      } else {
        assertThat(form.rates().getOrDefault(i, Plain.of(0)).value())
            .as("%s", mechanism.states().get(i))
            .isCloseTo(change, within(1e-3 * Math.abs(change) + 1e-7));
      }
    }
    double current = dynamics.currents(around, states).total().value();
    assertThat(form.total().value()).isCloseTo(current, within(1e-3 * Math.abs(current)));
  }

  /** At v = 3 and x = 2, with any other state at 5. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          SOLVE s METHOD cnexp } DERIVATIVE s { a = v - x  x' = a / 4                       | 0.25
          SOLVE s METHOD euler  a = 2 * x } DERIVATIVE s { x' = -a                          | -4
          SOLVE s } PROCEDURE s() { x = x + (1 - exp(-dt / 4)) * (v - x)                    | 0.25
          SOLVE s } PROCEDURE s() { x = x + a * (v - x)  a = 1 - exp(-dt / 4)               | 0.25
          SOLVE s } PROCEDURE s() { x = v + (x - v) * exp(-dt / 4)                          | 0.25
          SOLVE s } PROCEDURE s() { x = (v * x + dt * 7) / (v + dt)                         | 1.6666666666666667
          SOLVE s METHOD cnexp } DERIVATIVE s { if (v > 0) { a = 1 } if (v <= 0) { a = 2 } x' = a | 1
          SOLVE s METHOD cnexp } DERIVATIVE s { if (v > 0) { a = 1 } if (v < 0) { a = 2 } x' = a  | 1
          SOLVE s METHOD cnexp  if (x < 0) { x = 0 } if (x > 9) { x = 9 } } DERIVATIVE s { x' = v | 3
          SOLVE s METHOD cnexp  if (x > 1.5) { x = 1.5 } } DERIVATIVE s { x' = v            | -497
          SOLVE s } PROCEDURE s() { if (v > x) { x = v }                                    | 1000
          SOLVE s METHOD sparse } KINETIC s { COMPARTMENT 4 { x } ~ x <-> y (1, 2) ~ x << (v) | 2.75
          SOLVE s METHOD sparse } KINETIC s { ~ x <-> y (1, 2) CONSERVE y + x = 7           | 8
          SOLVE s METHOD sparse } KINETIC s { ~ x <-> y (1, 2) CONSERVE y + x = 8           | 1008
          """)
  void hasTheRate(String blocks, double rate) throws IOException {
    Mechanism mechanism = written(blocks);
    List<Plain> states = new ArrayList<>();
    mechanism.states().forEach(state -> states.add(Plain.of(states.isEmpty() ? 2 : 5)));
    Evaluation<Plain> form = new Dynamics(mechanism).rates(Fixtures.around(mechanism, 3), states);
    assertThat(form.rates().get(0).value()).isCloseTo(rate, within(1e-9));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          SOLVE s } PROCEDURE s() { x = x + 1                              | x from its own value
          SOLVE s } PROCEDURE s() { if (v > 0) { x = v }                   | x from its own value
          SOLVE s } PROCEDURE s() { x = x + v - a  a = v                   | x from its own value
          SOLVE s } PROCEDURE s() { x = (v - a) / dt  a = v                | dt in x
          SOLVE s } PROCEDURE s() { x = x + sqrt(dt)                       | dt in the equation of x
          SOLVE s METHOD cnexp } DERIVATIVE s { x' = (v - x) / (1 + dt)    | dt in the equation of x
          SOLVE s METHOD cnexp  if (x > 9) { x = 0 } } DERIVATIVE s { x' = 1 | x from its own value
          y = at_time(4)                                                   | dt in y
          """)
  void namesWhatNeedsFixedSteps(String blocks, String reason) throws IOException {
    assertThat(new Profile(written(blocks)).continuous().fixedStepReasons())
        .singleElement()
        .asString()
        .contains(reason);
  }

  private Mechanism written(String blocks) throws IOException {
    String head = "NEURON { SUFFIX test }\nSTATE { x y } ASSIGNED { a }\nBREAKPOINT { ";
    return Fixtures.written(folder, head + blocks + " }").mechanism();
  }

  private static List<Plain> step(Dynamics dynamics, Surroundings<Plain> around, List<Plain> x) {
    return dynamics.advance(around, dynamics.currents(around, x).assignedStates());
  }
}
