package org.dualcable.formats.morphology;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** The convention that joins every sample to its parent by a cone of the child's type. */
final class FrustaSections {
  private FrustaSections() {}

  static List<TracedSection> of(List<SwcSample> tree, MorphologyInput input) {
    SwcSample root = tree.get(0);
    // The root is a section of no length, so that assembly joins its children at their starts.
    TracedSection origin = new TracedSection(root.type, root.line);
    origin.addSample(root.id, root.point);
    root.section = origin;
    List<TracedSection> sections = new ArrayList<>(List.of(origin));
    Comparator<SwcSample> somaFirst = Comparator.comparing(sample -> !sample.isSoma());
    for (SwcSample sample : SwcReader.depthFirst(root, somaFirst.thenComparingLong(s -> s.id))) {
      SwcSample parent = sample.parent;
      if (parent == null) {
        continue;
      }
      TracedSection section = requireNonNull(parent.section);
      if (parent.parent == null || parent.children.size() > 1 || parent.type != sample.type) {
        TracedSection child = new TracedSection(sample.type, sample.line);
        child.attach(section, 1);
        child.points.add(parent.point);
        sections.add(child);
        section = child;
      }
      section.addSample(sample.id, sample.point);
      sample.section = section;
    }
    if (root.isSoma() && root.somaChildren() == 0 && !root.children.isEmpty()) {
      input.warn(
          "a soma of one sample has no membrane of its own as frusta;"
              + " swc_convention = \"neuron\" makes it a sphere");
    }
    return sections;
  }
}
