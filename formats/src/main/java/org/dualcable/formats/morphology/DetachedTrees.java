package org.dualcable.formats.morphology;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import org.dualcable.formats.morphology.MorphologyOptions.Detached;

/** Makes one tree of a file that holds several. */
final class DetachedTrees {
  private DetachedTrees() {}

  static List<TracedSection> resolve(List<TracedSection> sections, MorphologyInput input) {
    List<List<TracedSection>> trees = trees(sections);
    if (trees.size() == 1) {
      return sections;
    }
    Comparator<List<TracedSection>> bySoma = Comparator.comparing(tree -> soma(tree).isPresent());
    List<TracedSection> cell =
        Collections.max(trees, bySoma.thenComparingDouble(DetachedTrees::length));
    trees.remove(cell);
    List<TracedSection> others = trees.stream().flatMap(List::stream).toList();
    if (input.options().detached() == Detached.REFUSE) {
      throw input.error(
          others.get(0).line,
          "the file has several roots: "
              + (trees.size() + 1)
              + " trees that are not connected, one of which starts here; set detached = \"drop\""
              + " to keep only the soma's tree, or detached = \"attach\" to wire the others to"
              + " the soma as NEURON does");
    }
    String amount = "detached trees (" + trees.size() + ", " + Math.round(length(others)) + " um)";
    if (input.options().detached() == Detached.DROP) {
      input.warn("left out the " + amount);
      return cell;
    }
    Optional<TracedSection> soma = soma(cell);
    for (List<TracedSection> tree : trees) {
      tree.get(0).attach(soma.orElse(cell.get(0)), soma.isPresent() ? 0.5 : 0);
    }
    input.warn("wired the " + amount + " to the " + (soma.isPresent() ? "soma" : "root"));
    cell.addAll(others);
    return cell;
  }

  private static List<List<TracedSection>> trees(List<TracedSection> sections) {
    List<List<TracedSection>> trees = new ArrayList<>();
    IdentityHashMap<TracedSection, List<TracedSection>> treeOf = new IdentityHashMap<>();
    for (TracedSection section : sections) {
      List<TracedSection> tree = treeOf.get(section.parent);
      if (tree == null) {
        tree = new ArrayList<>();
        trees.add(tree);
      }
      tree.add(section);
      treeOf.put(section, tree);
    }
    return trees;
  }

  private static Optional<TracedSection> soma(List<TracedSection> tree) {
    return tree.stream().filter(section -> section.type == TracedSection.SOMA).findFirst();
  }

  private static double length(List<TracedSection> tree) {
    return tree.stream().mapToDouble(TracedSection::length).sum();
  }
}
