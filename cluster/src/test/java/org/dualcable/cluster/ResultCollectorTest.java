package org.dualcable.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.PrintWriter;
import java.io.Writer;
import java.util.List;
import org.dualcable.solver.DivergenceException;
import org.junit.jupiter.api.Test;

class ResultCollectorTest {
  private final ResultCollector<String> results =
      new ResultCollector<>(
          "sweeps", 4, (name, content) -> {}, new PrintWriter(Writer.nullWriter()));

  private static TaskResult<String> done(String value) {
    return new TaskResult<>(value, List.of(), null);
  }

  @Test
  void valuesAreInTheOrderOfTheTasks() {
    List.of(2, 0, 3, 1).forEach(number -> results.accept(number, done("v" + number)));
    assertThat(results.values()).containsExactly("v0", "v1", "v2", "v3");
  }

  @Test
  void theLowestFaultEndsTheJobOnceNoLowerOneCanCome() {
    assertThat(results.accept(2, TaskResult.failed(new DivergenceException("two")))).isFalse();
    assertThat(results.accept(1, TaskResult.failed(new DivergenceException("one")))).isFalse();
    assertThat(results.accept(0, done("zero"))).isTrue();
    assertThat(results.accept(3, done("three"))).isTrue();
    assertThatThrownBy(results::values).hasMessage("one");
  }

  @Test
  void aMechanismsFaultReadsTheSameWithoutItsClass() {
    RuntimeException own = new IllegalStateException("no such ion");
    assertThat(TaskResult.failed(own).fault())
        .isNotInstanceOf(IllegalStateException.class)
        .hasToString(own.toString());
  }
}
