package org.dualcable.benchmarks.gradients;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.dualcable.benchmarks.internal.MarkdownTable;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Runs {@link GradientBenchmark}, each case in a JVM of its own, and prints the table. */
public final class GradientReport {
  private static final int WARM_ITERATIONS = 4;
  private static final int ITERATIONS = 4;

  private GradientReport() {}

  /** The arguments are the milliseconds of an iteration, and then the numbers of inputs. */
  public static void main(String[] args) throws RunnerException {
    TimeValue iteration = TimeValue.milliseconds(Long.parseLong(args[0]));
    MarkdownTable.begin(
        "Nanoseconds for a value and its gradient, best of " + ITERATIONS,
        "function | inputs | DerivativeStructure | Gradient | Dual | compiled"
            + " | Gradient / Dual | Gradient / compiled");
    for (TestFunction function : TestFunction.values()) {
      for (String inputs : List.of(args).subList(1, args.length)) {
        requireAgreement(function, Integer.parseInt(inputs));
        Map<String, Double> nanos = measure(function, inputs, iteration);
        double theirs = Objects.requireNonNull(nanos.get("hipparchus"));
        double dual = Objects.requireNonNull(nanos.get("dual"));
        double compiled = Objects.requireNonNull(nanos.get("compiled"));
        MarkdownTable.row(
            "%s | %s | %.0f | %.0f | %.0f | %.1f | %.2f | %.0f",
            function.name().toLowerCase(Locale.ROOT),
            inputs,
            Objects.requireNonNull(nanos.get("commonsMath")),
            theirs,
            dual,
            compiled,
            theirs / dual,
            theirs / compiled);
      }
    }
  }

  private static void requireAgreement(TestFunction function, int inputs) {
    GradientBenchmark benchmark = new GradientBenchmark();
    benchmark.function = function;
    benchmark.inputs = inputs;
    benchmark.start();
    double disagreement = benchmark.disagreement();
    if (!(disagreement < 1e-12)) {
      throw new IllegalStateException(
          "the gradients of " + function + " differ by " + disagreement);
    }
  }

  private static Map<String, Double> measure(TestFunction function, String inputs, TimeValue time)
      throws RunnerException {
    Runner runner =
        new Runner(
            new OptionsBuilder()
                .include(GradientBenchmark.class.getName())
                .param("function", function.name())
                .param("inputs", inputs)
                .forks(1)
                .warmupIterations(WARM_ITERATIONS)
                .warmupTime(time)
                .measurementIterations(ITERATIONS)
                .measurementTime(time)
                .shouldFailOnError(true)
                .verbosity(VerboseMode.SILENT)
                .build());
    Map<String, Double> nanos = new HashMap<>();
    for (RunResult result : runner.run()) {
      double perSecond = result.getPrimaryResult().getStatistics().getMax();
      nanos.put(result.getPrimaryResult().getLabel(), 1e9 / perSecond);
    }
    return nanos;
  }
}
