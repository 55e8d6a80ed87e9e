package org.dualcable.benchmarks.survey;

import java.util.Locale;
import java.util.SplittableRandom;
import java.util.StringJoiner;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/**
 * Writes a random model file. In its text, {@code <1 2>} is a number between the two, and {@code
 * <gna 1 2>} is a new parameter with such a value.
 */
final class ModelText {
  private static final Pattern DRAW = Pattern.compile("<(?:([a-z]\\w*) )?(\\S+) (\\S+)>");

  private final SplittableRandom random;
  private final StringBuilder parameters = new StringBuilder("format = 2\n[parameters]\n");
  private final StringBuilder body = new StringBuilder();

  ModelText(long seed) {
    random = new SplittableRandom(seed);
  }

  ModelText add(String text) {
    body.append(DRAW.matcher(text).replaceAll(this::draw)).append('\n');
    return this;
  }

  private String draw(MatchResult range) {
    double least = Double.parseDouble(range.group(2));
    double value = least + (Double.parseDouble(range.group(3)) - least) * random.nextDouble();
    String number = String.format(Locale.ROOT, "%.5g", value);
    if (range.group(1) == null) {
      return number;
    }
    parameters.append(range.group(1)).append(" = ").append(number).append('\n');
    return '"' + range.group(1) + '"';
  }

  String oneOf(String... choices) {
    return choices[random.nextInt(choices.length)];
  }

  /** A cell of one compartment, 20 um by 20 um. */
  ModelText soma(String name, String... paints) {
    return cell(name, "{ name = 'soma', length = 20, diameter = 20 }", paints);
  }

  /** Paints go on the soma unless they name a region. */
  ModelText cell(String name, String sections, String... paints) {
    StringJoiner all = new StringJoiner(", ");
    for (String paint : paints) {
      all.add("{ " + (paint.contains("region") ? "" : "region = 'soma', ") + paint + " }");
    }
    return add(
        "[[cell]]\nname = '%s'\nsections = [%s]\npaint = [%s]".formatted(name, sections, all));
  }

  /** A table of an array, whose keys are given on one line with semicolons between them. */
  ModelText table(String array, String keys) {
    return add("[[%s]]\n%s".formatted(array, keys.replace("; ", "\n")));
  }

  ModelText stimulus(String kind, String cell, String keys) {
    return table("stimulus", "kind = '%s'; at = '%s.soma(0.5)'; %s".formatted(kind, cell, keys));
  }

  /** The whole file. */
  String run(String keys, String... probes) {
    add("[probes]");
    for (int i = 0; i < probes.length; i++) {
      add("p%d = '%s'".formatted(i, probes[i]));
    }
    add("[run]\nsample_interval = 0.1\n%s".formatted(keys.replace("; ", "\n")));
    return parameters.toString() + body;
  }
}
