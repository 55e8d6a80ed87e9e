package org.dualcable.benchmarks.survey;

import java.util.List;
import java.util.Locale;
import org.dualcable.benchmarks.internal.MarkdownTable;
import org.dualcable.solver.internal.support.Parallel;

/** Prints the table of the survey, and each model that is wrong or warns. */
public final class Survey {
  private Survey() {}

  /** The arguments are the count of models and the first seed. The kinds take turns. */
  public static void main(String[] args) {
    int count = Integer.parseInt(args[0]);
    List<Outcome> all =
        outcomes(count, Long.parseLong(args[1]), Runtime.getRuntime().availableProcessors());
    MarkdownTable.begin(
        "A survey of %d random models".formatted(count),
        "kind | models | one run at 0.001: over 5% | by default: over 1% | over 5%, no warning"
            + " | warnings | worst with no warning | median cost");
    for (ModelKind kind : ModelKind.values()) {
      row(kind.title, all.stream().filter(one -> one.kind() == kind).toList());
    }
    row("all", all);
    System.out.println();
    for (Outcome one : all) {
      if (one.warns() || !(one.error() <= 0.01)) {
        System.out.printf(
            Locale.ROOT,
            "%s, seed %d: error %.2g at tolerance %.0e. %s%n",
            one.kind(),
            one.seed(),
            one.error(),
            one.estimate().tolerance(),
            String.join(" ", one.estimate().warnings()));
      }
    }
  }

  static List<Outcome> outcomes(int count, long firstSeed, int threads) {
    ModelKind[] kinds = ModelKind.values();
    return Parallel.map(count, threads, i -> Outcome.of(kinds[i % kinds.length], firstSeed + i));
  }

  private static void row(String title, List<Outcome> some) {
    double[] costs = some.stream().mapToDouble(Outcome::cost).sorted().toArray();
    MarkdownTable.row(
        "%s | %d | %d | %d | %d | %d | %.1f%% | %.1f",
        title,
        some.size(),
        some.stream().filter(one -> !(one.singleRunError() <= 0.05)).count(),
        some.stream().filter(one -> !(one.error() <= 0.01)).count(),
        some.stream().filter(Outcome::isSilentlyWrong).count(),
        some.stream().filter(Outcome::warns).count(),
        100 * some.stream().filter(one -> !one.warns()).mapToDouble(Outcome::error).max().orElse(0),
        costs.length == 0 ? Double.NaN : costs[costs.length / 2]);
  }
}
