package org.dualcable.formats.morphology;

import java.util.ArrayList;
import java.util.List;
import org.dualcable.solver.Morphology.Point;
import org.jspecify.annotations.Nullable;

/** One row of an SWC file, linked to its neighbours. */
final class SwcSample {
  final long id;
  final int type;
  final Point point;
  final long parentId;
  final int line;

  /** In the order of their ids. */
  final List<SwcSample> children = new ArrayList<>();

  @Nullable SwcSample parent;

  /** The section that holds it, once there is one. */
  @Nullable TracedSection section;

  SwcSample(long id, int type, Point point, long parentId, int line) {
    this.id = id;
    this.type = type;
    this.point = point;
    this.parentId = parentId;
    this.line = line;
  }

  boolean isSoma() {
    return type == TracedSection.SOMA;
  }

  /** Whether this is the first sample of a neurite that leaves the soma. */
  boolean isStem() {
    return !isSoma() && parent != null && parent.isSoma();
  }

  boolean isChildOf(SwcSample other) {
    return parent != null && parent.id == other.id;
  }

  int somaChildren() {
    return (int) children.stream().filter(SwcSample::isSoma).count();
  }
}
