package org.dualcable.formats.morphology;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import org.dualcable.formats.internal.Decimals;
import org.dualcable.formats.morphology.AscNode.Kind;
import org.dualcable.solver.Morphology.Point;
import org.jspecify.annotations.Nullable;

/** Reads the somata and trees of a Neurolucida text file, as NEURON's Import3d does. */
final class AscReader {
  private static final Set<String> SOMA_NAMES = Set.of("CellBody", "Cell Body", "Soma");

  /** The items of a branch that is still to be read. */
  private record Pending(List<AscNode> items, @Nullable TracedSection parent) {}

  private final MorphologyInput input;
  private int spines;

  private AscReader(MorphologyInput input) {
    this.input = input;
  }

  static List<TracedSection> read(MorphologyInput input) {
    return new AscReader(input).sections();
  }

  private List<TracedSection> sections() {
    List<AscNode> objects = objects(AscNode.parse(input));
    List<TracedSection> somata = SomaContours.sections(somaContours(objects), input);
    List<TracedSection> sections = new ArrayList<>(somata);
    for (AscNode object : objects) {
      if (isTree(object)) {
        addTree(object, somata, sections);
      }
    }
    if (sections.isEmpty()) {
      throw input.error("there is no cell body and no tree; is this a Neurolucida text file?");
    }
    if (spines > 0) {
      input.warn("spines (" + spines + ") are left out and add no membrane");
    }
    return sections;
  }

  /** The top-level objects, with those inside sets. */
  private List<AscNode> objects(AscNode file) {
    List<AscNode> objects = new ArrayList<>();
    for (AscNode node : file.items) {
      if (node.kind != Kind.LIST || node.isPoint()) {
        throw input.error(
            node.line,
            "expected a contour, tree or marker in brackets, as Neurolucida writes them");
      }
    }
    Deque<AscNode> pending = new ArrayDeque<>(file.items);
    while (!pending.isEmpty()) {
      AscNode node = pending.pop();
      if (node.startsWith(Kind.WORD) && node.head().equalsIgnoreCase("set")) {
        pushInOrder(node.items, pending);
      } else {
        objects.add(node);
      }
    }
    return objects;
  }

  private List<SomaContours.Contour> somaContours(List<AscNode> objects) {
    List<AscNode> outlines =
        objects.stream()
            .filter(node -> node.startsWith(Kind.STRING) && SOMA_NAMES.contains(node.head()))
            .toList();
    if (outlines.isEmpty()) {
      outlines = objects.stream().filter(node -> node.hasProperty("CellBody")).toList();
    }
    List<SomaContours.Contour> contours = new ArrayList<>();
    for (AscNode outline : outlines) {
      List<Point> points =
          outline.items.stream().filter(AscNode::isPoint).map(node -> point(node, false)).toList();
      if (points.size() < 3) {
        input.warn("left out the soma contour of under three points at line " + outline.line);
      } else {
        contours.add(new SomaContours.Contour(points, outline.line));
      }
    }
    return contours;
  }

  /** A text label looks like a tree of one point, but ends in a string. */
  private static boolean isTree(AscNode node) {
    return node.startsWith(Kind.LIST)
        && !node.hasProperty("CellBody")
        && node.items.stream().noneMatch(item -> item.kind == Kind.STRING);
  }

  private static int type(AscNode tree) {
    if (tree.hasProperty("Axon")) {
      return TracedSection.AXON;
    }
    if (tree.hasProperty("Apical")) {
      return TracedSection.APICAL;
    }
    return tree.hasProperty("Dendrite") ? TracedSection.DENDRITE : 0;
  }

  private void addTree(AscNode tree, List<TracedSection> somata, List<TracedSection> sections) {
    int type = type(tree);
    Deque<Pending> pending = new ArrayDeque<>();
    pushInOrder(alternatives(tree, null), pending);
    while (!pending.isEmpty()) {
      Pending branch = pending.pop();
      TracedSection section = new TracedSection(type, branch.items.get(0).line);
      List<AscNode> forks = new ArrayList<>();
      for (AscNode item : branch.items) {
        if (item.isPoint()) {
          if (!forks.isEmpty()) {
            throw input.error(item.line, "a point follows its branch's fork; is a '|' missing?");
          }
          section.points.add(point(item, true));
        } else if (item.startsWith(Kind.LIST) || item.startsWith(Kind.BAR)) {
          forks.add(item);
        } else if (item.kind == Kind.SPINE) {
          spines++;
        }
      }
      if (!section.points.isEmpty()) {
        connect(section, branch.parent, somata);
        sections.add(section);
      }
      TracedSection parent = section.points.isEmpty() ? branch.parent : section;
      pushInOrder(forks.stream().flatMap(f -> alternatives(f, parent).stream()).toList(), pending);
    }
  }

  private static void connect(
      TracedSection section, @Nullable TracedSection parent, List<TracedSection> somata) {
    Point first = section.points.get(0);
    if (parent != null) {
      section.attach(parent, 1);
      Point fork = parent.points.get(parent.points.size() - 1);
      if (fork.distanceTo(first) > 0) {
        section.points.add(0, TracedSection.withDiameter(fork, first.diameter()));
      }
    } else if (!somata.isEmpty()) {
      Comparator<TracedSection> byDistance =
          Comparator.comparingDouble(s -> s.points.get(s.points.size() / 2).distanceTo(first));
      section.attach(Collections.min(somata, byDistance), 0.5);
    }
  }

  /** The branches of a fork, which bars separate. */
  private static List<Pending> alternatives(AscNode fork, @Nullable TracedSection parent) {
    List<Pending> branches = new ArrayList<>();
    int start = 0;
    for (int i = 0; i <= fork.items.size(); i++) {
      if (i == fork.items.size() || fork.items.get(i).kind == Kind.BAR) {
        if (i > start) {
          branches.add(new Pending(fork.items.subList(start, i), parent));
        }
        start = i + 1;
      }
    }
    return branches;
  }

  private static <T> void pushInOrder(List<T> items, Deque<T> stack) {
    for (int i = items.size() - 1; i >= 0; i--) {
      stack.push(items.get(i));
    }
  }

  /** Reads {@code (x y z diameter)}, which a section's label may follow. */
  private Point point(AscNode node, boolean needsDiameter) {
    double[] values = {0, 0, 0, Double.NaN};
    if (node.items.size() < 2) {
      throw input.error(node.line, "a point needs x, y, z and a diameter");
    }
    for (int i = 0; i < Math.min(values.length, node.items.size()); i++) {
      String text = node.items.get(i).text;
      values[i] = Decimals.parse(text);
      if (Double.isNaN(values[i])) {
        throw input.error(node.line, "expected a number in a point, not " + Decimals.quote(text));
      }
    }
    if (node.items.size() > values.length
        && !Double.isNaN(Decimals.parse(node.items.get(values.length).text))) {
      throw input.error(node.line, "a point has over four numbers; are there decimal commas?");
    }
    return input.point(node.line, values[0], values[1], values[2], needsDiameter ? values[3] : 0);
  }
}
