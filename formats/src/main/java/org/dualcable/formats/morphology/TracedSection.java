package org.dualcable.formats.morphology;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.dualcable.solver.Morphology.Point;
import org.jspecify.annotations.Nullable;

/** An unbranched run while a file is being read. Lists of these have parents before children. */
final class TracedSection {
  static final int SOMA = 1;
  static final int AXON = 2;
  static final int DENDRITE = 3;
  static final int APICAL = 4;

  /** The SWC type. */
  final int type;

  /** The line of the file where it starts. */
  final int line;

  final List<Point> points = new ArrayList<>();

  /** For each SWC id on this section, the index of its point. */
  final Map<Long, Integer> samples = new HashMap<>();

  @Nullable TracedSection parent;
  double parentX;

  TracedSection(int type, int line) {
    this.type = type;
    this.line = line;
  }

  void attach(TracedSection to, double x) {
    parent = to;
    parentX = x;
  }

  void addSample(long id, Point point) {
    samples.put(id, points.size());
    points.add(point);
  }

  /** Replaces the points by a cylinder with the area of a sphere as wide as the widest of them. */
  void becomeSphere() {
    Point centre = points.get(0);
    double diameter = points.stream().mapToDouble(Point::diameter).max().orElseThrow();
    points.clear();
    for (int side = -1; side <= 1; side++) {
      points.add(new Point(centre.x() + side * diameter / 2, centre.y(), centre.z(), diameter));
    }
    samples.replaceAll((id, index) -> 1);
  }

  /** The path length from the first point to each point. */
  double[] arcs() {
    double[] arcs = new double[points.size()];
    for (int i = 1; i < arcs.length; i++) {
      arcs[i] = arcs[i - 1] + points.get(i).distanceTo(points.get(i - 1));
    }
    return arcs;
  }

  double length() {
    return arcs()[points.size() - 1];
  }

  String region() {
    return switch (type) {
      case SOMA -> "soma";
      case AXON -> "axon";
      case DENDRITE -> "dend";
      case APICAL -> "apic";
      default -> "type" + type;
    };
  }

  /** A point's position with another diameter. */
  static Point withDiameter(Point point, double diameter) {
    return new Point(point.x(), point.y(), point.z(), diameter);
  }
}
