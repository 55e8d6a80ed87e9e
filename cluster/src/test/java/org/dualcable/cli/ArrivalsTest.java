package org.dualcable.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.PrintWriter;
import java.io.Writer;
import java.util.List;
import org.dualcable.solver.DivergenceException;
import org.junit.jupiter.api.Test;

class ArrivalsTest {
  private final Arrivals<String> arrivals =
      new Arrivals<>("sweeps", 4, file -> {}, new PrintWriter(Writer.nullWriter()));

  private static Outcome<String> done(String value) {
    return new Outcome<>(value, List.of(), null);
  }

  @Test
  void valuesAreInTheOrderOfTheTasks() {
    List.of(2, 0, 3, 1).forEach(number -> arrivals.accept(number, done("v" + number)));
    assertThat(arrivals.values()).containsExactly("v0", "v1", "v2", "v3");
  }

  @Test
  void theLowestFaultEndsTheJobOnceNoLowerOneCanCome() {
    assertThat(arrivals.accept(2, Outcome.failed(new DivergenceException("two")))).isFalse();
    assertThat(arrivals.accept(1, Outcome.failed(new DivergenceException("one")))).isFalse();
    assertThat(arrivals.accept(0, done("zero"))).isTrue();
    assertThat(arrivals.accept(3, done("three"))).isTrue();
    assertThatThrownBy(arrivals::values).hasMessage("one");
  }

  @Test
  void aMechanismsFaultReadsTheSameWithoutItsClass() {
    RuntimeException own = new IllegalStateException("no such ion");
    assertThat(Outcome.failed(own).fault())
        .isNotInstanceOf(IllegalStateException.class)
        .hasToString(own.toString());
  }
}
