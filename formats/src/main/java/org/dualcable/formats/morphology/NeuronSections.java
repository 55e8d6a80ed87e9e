package org.dualcable.formats.morphology;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.dualcable.solver.Morphology.Point;

/**
 * Cuts an SWC tree into the sections that NEURON's Import3d makes. NEURON forms sections from
 * consecutive ids, so the numbering takes part wherever NEURON can follow it.
 */
final class NeuronSections {
  private static final double THREE_POINT_TOLERANCE = 0.01;

  /** An order of siblings that owes nothing to the numbering, and continues the soma first. */
  private static final Comparator<SwcSample> BY_SHAPE =
      Comparator.<SwcSample, Boolean>comparing(sample -> !sample.isSoma())
          .thenComparing(sample -> sample.children.size() > 1)
          .thenComparingDouble(sample -> sample.point.x())
          .thenComparingDouble(sample -> sample.point.y())
          .thenComparingDouble(sample -> sample.point.z());

  private final List<SwcSample> order;
  private final boolean threePointSoma;
  private final List<TracedSection> sections = new ArrayList<>();

  private NeuronSections(List<SwcSample> tree) {
    threePointSoma = hasThreePointSoma(tree);
    List<SwcSample> byId = tree.stream().sorted(Comparator.comparingLong(s -> s.id)).toList();
    order = canFollow(byId) ? byId : SwcReader.depthFirst(tree.get(0), BY_SHAPE);
  }

  static List<TracedSection> of(List<SwcSample> tree, MorphologyInput input) {
    List<TracedSection> sections = new NeuronSections(tree).cut();
    TracedSection root = sections.get(0);
    if (root.type == TracedSection.SOMA && root.length() == 0) {
      if (root.points.size() > 1) {
        input.warn("the soma's samples coincide, so it is read as a sphere");
      }
      root.becomeSphere();
    } else if (root.points.size() == 1 && sections.size() > 1) {
      root.becomeSphere();
    }
    return sections;
  }

  /** NeuroMorpho.Org's sphere: a centre, and two bare samples one radius away from it. */
  private static boolean hasThreePointSoma(List<SwcSample> tree) {
    SwcSample root = tree.get(0);
    List<SwcSample> sides = root.children.stream().filter(SwcSample::isSoma).toList();
    if (!root.isSoma()
        || sides.size() != 2
        || tree.stream().filter(SwcSample::isSoma).count() != 3) {
      return false;
    }
    double diameter = root.point.diameter();
    double length = sides.stream().mapToDouble(side -> side.point.distanceTo(root.point)).sum();
    return sides.stream().allMatch(s -> s.children.isEmpty() && s.point.diameter() == diameter)
        && Math.abs(length / diameter - 1) < THREE_POINT_TOLERANCE;
  }

  /** False for a numbering that NEURON refuses, or would turn into another cell. */
  private boolean canFollow(List<SwcSample> byId) {
    for (int i = 0; i < byId.size(); i++) {
      SwcSample sample = byId.get(i);
      if (sample.parent != null && sample.parent.id > sample.id) {
        return false;
      }
      boolean followed = i + 1 < byId.size() && byId.get(i + 1).isChildOf(sample);
      if (i > 1 && sample.isStem() && !sample.children.isEmpty() && !followed) {
        return false;
      }
    }
    return !threePointSoma || (byId.get(1).isSoma() && byId.get(2).isSoma());
  }

  private List<TracedSection> cut() {
    int start = 0;
    for (int i = 0; i < order.size(); i++) {
      if (!continuesPast(i)) {
        add(
            order.subList(start, i + 1),
            start > 0 && order.get(start).isChildOf(order.get(start - 1)));
        start = i + 1;
      }
    }
    return sections;
  }

  private boolean continuesPast(int i) {
    if (threePointSoma && i < 2) {
      return true;
    }
    SwcSample sample = order.get(i);
    if (i + 1 == order.size() || !order.get(i + 1).isChildOf(sample)) {
      return false;
    }
    SwcSample next = order.get(i + 1);
    if (sample.isSoma()) {
      return next.isSoma() && (i == 0 || sample.somaChildren() == 1);
    }
    if (sample.children.size() > 1 && forksAtStart(sample)) {
      return sample.children.get(sample.children.size() - 1).type == sample.type;
    }
    return sample.children.size() == 1 && next.type == sample.type;
  }

  /**
   * Whether a fork here is moved to the start of the sample's section, which avoids a section of
   * one point. NEURON does this for every stem but the file's second sample.
   */
  private boolean forksAtStart(SwcSample sample) {
    return sample.parent == null
        ? !sample.isSoma()
        : sample.isStem() && sample.id != order.get(1).id;
  }

  private void add(List<SwcSample> run, boolean followsParent) {
    SwcSample first = run.get(0);
    TracedSection section = new TracedSection(first.type, first.line);
    if (first.parent != null) {
      connect(section, run, first.parent, followsParent);
    }
    for (SwcSample sample : run) {
      sample.section = section;
      if (threePointSoma && sample.isSoma() && sample.parent != null) {
        section.samples.put(sample.id, 0);
      } else {
        section.addSample(sample.id, sample.point);
      }
    }
    sections.add(section);
  }

  /** Attaches a section, and starts it at its parent sample unless a wire bridges that gap. */
  private void connect(
      TracedSection section, List<SwcSample> run, SwcSample parent, boolean followsParent) {
    SwcSample first = run.get(0);
    TracedSection target = requireNonNull(parent.section);
    int at = requireNonNull(target.samples.get(parent.id));
    boolean atEnd = at == target.points.size() - 1;
    boolean leavesSoma = target.type == TracedSection.SOMA && !first.isSoma();
    boolean wired = leavesSoma && run.size() > 1;
    double x;
    if (parent.parent == null && leavesSoma && atEnd) {
      x = 0.5;
    } else if (parent.parent == null) {
      x = 0;
      wired = leavesSoma && parent.somaChildren() > 1;
    } else if (target.type == TracedSection.SOMA && !atEnd) {
      x = 0.5;
    } else {
      x = forksAtStart(parent) && !followsParent ? 0 : 1;
      wired &= parent.somaChildren() > 1;
    }
    section.attach(target, x);
    if (!wired) {
      Point start = parent.point;
      section.points.add(
          leavesSoma ? TracedSection.withDiameter(start, first.point.diameter()) : start);
    }
  }
}
