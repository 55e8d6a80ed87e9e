package org.dualcable.formats.morphology;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.dualcable.formats.internal.Decimals;
import org.dualcable.formats.internal.InputFiles;
import org.dualcable.formats.morphology.MorphologyOptions.SwcConvention;

/** Parses the rows of an SWC file and checks that they form trees. */
final class SwcReader {
  private static final List<String> COLUMNS =
      List.of("id", "type", "x", "y", "z", "radius", "parent");
  private static final Pattern BLANKS = Pattern.compile("[\\h;]+");
  private static final Pattern COMMAS = Pattern.compile("\\h*,\\h*");
  private static final Pattern NOT_AVAILABLE = Pattern.compile("(?i)na|nan|none");
  private static final double MAX_EXACT_ID = 0x1p53;

  private SwcReader() {}

  static List<TracedSection> read(MorphologyInput input) {
    Map<Long, SwcSample> samples = rows(input);
    List<TracedSection> sections = new ArrayList<>();
    for (List<SwcSample> tree : trees(samples, input)) {
      sections.addAll(
          input.options().swcConvention() == SwcConvention.FRUSTA
              ? FrustaSections.of(tree, input)
              : NeuronSections.of(tree, input));
    }
    return sections;
  }

  /** The samples from a root down, each followed by its children in the given order. */
  static List<SwcSample> depthFirst(SwcSample root, Comparator<SwcSample> siblings) {
    List<SwcSample> order = new ArrayList<>();
    Deque<SwcSample> pending = new ArrayDeque<>(List.of(root));
    while (!pending.isEmpty()) {
      SwcSample sample = pending.pop();
      order.add(sample);
      sample.children.stream().sorted(siblings.reversed()).forEach(pending::push);
    }
    return order;
  }

  private static Map<Long, SwcSample> rows(MorphologyInput input) {
    Map<Long, SwcSample> samples = new TreeMap<>();
    int line = 0;
    for (String text : InputFiles.text(input.file()).lines().toList()) {
      line++;
      List<String> fields = fields(text);
      if (fields.isEmpty() || (samples.isEmpty() && isHeading(fields))) {
        continue;
      }
      SwcSample sample = sample(fields, line, input);
      SwcSample earlier = samples.put(sample.id, sample);
      if (earlier != null) {
        throw input.error(line, "id " + sample.id + " is already used at line " + earlier.line);
      }
    }
    if (samples.isEmpty()) {
      throw input.error("there are no samples: rows of " + String.join(", ", COLUMNS));
    }
    return samples;
  }

  private static List<String> fields(String line) {
    int comment = line.indexOf('#');
    String data = (comment < 0 ? line : line.substring(0, comment)).replace("\"", "");
    List<String> fields = BLANKS.splitAsStream(data).filter(field -> !field.isEmpty()).toList();
    // A comma is a decimal mark only where blanks or semicolons already separate the columns.
    if (fields.size() < COLUMNS.size() || fields.get(0).endsWith(",")) {
      return data.indexOf(',') < 0 ? fields : List.of(COMMAS.split(data.strip()));
    }
    return fields.stream().map(field -> field.replace(',', '.')).toList();
  }

  private static boolean isHeading(List<String> fields) {
    return fields.stream().allMatch(field -> Double.isNaN(Decimals.parse(field)));
  }

  private static SwcSample sample(List<String> fields, int line, MorphologyInput input) {
    if (fields.size() < COLUMNS.size()) {
      throw input.error(
          line,
          "expected 7 columns (" + String.join(", ", COLUMNS) + ") but found " + fields.size());
    }
    double[] values = new double[COLUMNS.size()];
    for (int i = 0; i < values.length; i++) {
      String field = fields.get(i);
      String column = COLUMNS.get(i);
      values[i] = Decimals.parse(field);
      boolean noRadius = column.equals("radius") && NOT_AVAILABLE.matcher(field).matches();
      if (Double.isNaN(values[i]) && !noRadius) {
        throw input.error(line, "the " + column + " is not a number: " + Decimals.quote(field));
      }
      double limit = column.equals("type") ? Integer.MAX_VALUE : MAX_EXACT_ID;
      boolean whole = values[i] == Math.rint(values[i]) && Math.abs(values[i]) < limit;
      if ((i < 2 || column.equals("parent")) && !whole) {
        throw input.error(
            line,
            "the " + column + " is too large or not a whole number: " + Decimals.quote(field));
      }
    }
    return new SwcSample(
        (long) values[0],
        (int) values[1],
        input.point(line, values[2], values[3], values[4], 2 * values[5]),
        (long) values[6],
        line);
  }

  private static List<List<SwcSample>> trees(Map<Long, SwcSample> samples, MorphologyInput input) {
    List<SwcSample> roots = new ArrayList<>();
    for (SwcSample sample : samples.values()) {
      SwcSample parent = samples.get(sample.parentId);
      // Some programs count from 1 and give the root the parent 0.
      if (sample.parentId < 0 || (sample.parentId == 0 && parent == null)) {
        roots.add(sample);
      } else if (parent == null) {
        throw input.error(sample.line, "the parent " + sample.parentId + " is not in the file");
      } else {
        sample.parent = parent;
        parent.children.add(sample);
      }
    }
    List<List<SwcSample>> trees =
        roots.stream().map(root -> depthFirst(root, Comparator.comparingLong(s -> s.id))).toList();
    Set<SwcSample> reached = new HashSet<>();
    trees.forEach(reached::addAll);
    for (SwcSample sample : samples.values()) {
      if (!reached.contains(sample)) {
        throw input.error(
            sample.line,
            "the parents of sample "
                + sample.id
                + " form a loop and never reach a root (parent -1)");
      }
    }
    return trees;
  }
}
