package org.dualcable.formats.model.internal.cells;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.dualcable.formats.model.internal.reader.ModelReader;
import org.dualcable.formats.model.internal.toml.Limits;
import org.dualcable.formats.model.internal.toml.ModelTable;
import org.dualcable.formats.model.internal.toml.Value;
import org.dualcable.mechanisms.Unit;

/** Chooses which members of two populations are joined. */
final class Connectivity {
  static final List<String> KEYS = List.of("connect", "probability", "inputs", "seed");

  private enum Rule {
    ALL,
    ONE_TO_ONE
  }

  private final ModelReader reader;
  private final ModelTable table;
  private final int sources;
  private final int[] own;
  private final boolean undirected;
  private final Random random;

  /**
   * A wiring by the table's rule.
   *
   * @param own for each target, the source that is its own cell, or -1
   * @param undirected whether sources and targets are the same places, and a pair is joined once
   */
  Connectivity(
      ModelReader reader,
      ModelTable table,
      int sources,
      int[] own,
      boolean undirected,
      Random random) {
    this.reader = reader;
    this.table = table;
    this.sources = sources;
    this.own = own;
    this.undirected = undirected;
    this.random = random;
    table.allowOneOf("connect", "probability", "inputs");
  }

  /** For each target, its sources. Only one_to_one joins a member of a population to itself. */
  int[][] choose() {
    int[][] chosen = new int[own.length][];
    if (table.has("inputs")) {
      Value value = table.get("inputs");
      int most = sources - (Arrays.stream(own).anyMatch(source -> source >= 0) ? 1 : 0);
      int inputs = (int) reader.scope.integer(value, 0, most);
      reader.count(Limits.ATTACHMENTS, (double) inputs * own.length, value);
      Arrays.setAll(chosen, target -> sample(target, inputs));
      return undirected ? withoutRepeats(chosen) : chosen;
    }
    Value connect = table.get("connect", "all");
    if (connect.choice(Rule.class) == Rule.ONE_TO_ONE) {
      if (sources != own.length) {
        throw connect.error(
            "one_to_one needs populations of one size, not " + sources + " and " + own.length);
      }
      reader.count(Limits.ATTACHMENTS, sources, connect);
      Arrays.setAll(chosen, target -> new int[] {target});
      return chosen;
    }
    Value value = table.get("probability", 1L);
    double probability = reader.scope.number(value, Unit.NONE);
    if (probability < 0 || probability > 1) {
      throw value.expected("from 0 to 1");
    }
    reader.count(
        Limits.ATTACHMENTS, probability * sources * own.length / (undirected ? 2 : 1), value);
    Arrays.setAll(chosen, target -> thin(target, probability));
    return chosen;
  }

  /** Skips from one chosen source to the next, so that sparse wiring takes linear time. */
  private int[] thin(int target, double probability) {
    IntStream.Builder chosen = IntStream.builder();
    int end = undirected ? target : sources;
    for (double source = skip(probability); source < end; source += 1 + skip(probability)) {
      if (source != own[target]) {
        chosen.add((int) source);
      }
    }
    return chosen.build().toArray();
  }

  private double skip(double probability) {
    return probability == 0
        ? Double.POSITIVE_INFINITY
        : Math.floor(StrictMath.log1p(-random.nextDouble()) / StrictMath.log1p(-probability));
  }

  /** Floyd's sampling without replacement. */
  private int[] sample(int target, int inputs) {
    int self = own[target] < 0 ? sources : own[target];
    int others = own[target] < 0 ? sources : sources - 1;
    Set<Integer> chosen = new TreeSet<>();
    for (int last = others - inputs; last < others; last++) {
      if (!chosen.add(random.nextInt(last + 1))) {
        chosen.add(last);
      }
    }
    return chosen.stream().mapToInt(source -> source < self ? source : source + 1).toArray();
  }

  private static int[][] withoutRepeats(int[][] chosen) {
    int[][] once = new int[chosen.length][];
    Arrays.setAll(
        once,
        target ->
            Arrays.stream(chosen[target])
                .filter(
                    source -> source < target || Arrays.binarySearch(chosen[source], target) < 0)
                .toArray());
    return once;
  }
}
