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

  static List<Section> resolve(List<Section> sections, Source source) {
    List<List<Section>> trees = trees(sections);
    if (trees.size() == 1) {
      return sections;
    }
    Comparator<List<Section>> bySoma = Comparator.comparing(tree -> soma(tree).isPresent());
    List<Section> cell = Collections.max(trees, bySoma.thenComparingDouble(DetachedTrees::length));
    trees.remove(cell);
    List<Section> others = trees.stream().flatMap(List::stream).toList();
    if (source.options().detached() == Detached.REFUSE) {
      throw source.error(
          others.get(0).line,
          "the file has several roots: "
              + (trees.size() + 1)
              + " trees that are not connected, one of which starts here; set detached = \"drop\""
              + " to keep only the soma's tree, or detached = \"attach\" to wire the others to"
              + " the soma as NEURON does");
    }
    String amount = "detached trees (" + trees.size() + ", " + Math.round(length(others)) + " um)";
    if (source.options().detached() == Detached.DROP) {
      source.warn("left out the " + amount);
      return cell;
    }
    Optional<Section> soma = soma(cell);
    for (List<Section> tree : trees) {
      tree.get(0).attach(soma.orElse(cell.get(0)), soma.isPresent() ? 0.5 : 0);
    }
    source.warn("wired the " + amount + " to the " + (soma.isPresent() ? "soma" : "root"));
    cell.addAll(others);
    return cell;
  }

  private static List<List<Section>> trees(List<Section> sections) {
    List<List<Section>> trees = new ArrayList<>();
    IdentityHashMap<Section, List<Section>> treeOf = new IdentityHashMap<>();
    for (Section section : sections) {
      List<Section> tree = treeOf.get(section.parent);
      if (tree == null) {
        tree = new ArrayList<>();
        trees.add(tree);
      }
      tree.add(section);
      treeOf.put(section, tree);
    }
    return trees;
  }

  private static Optional<Section> soma(List<Section> tree) {
    return tree.stream().filter(section -> section.type == Section.SOMA).findFirst();
  }

  private static double length(List<Section> tree) {
    return tree.stream().mapToDouble(Section::length).sum();
  }
}
