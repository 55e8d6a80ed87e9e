package org.dualcable.solver;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/**
 * A reconstructed cell: a tree of unbranched runs of truncated cones. Lengths are in µm.
 *
 * @param branches the root first, and every parent before its children
 * @param samples where each numbered sample of the source file lies
 */
public record Morphology(List<Branch> branches, Map<Long, Location> samples) {
  /** A point on a branch's centre line. */
  public record Point(double x, double y, double z, double diameter) {
    /** The straight distance to another point. */
    public double distanceTo(Point other) {
      double dx = x - other.x;
      double dy = y - other.y;
      double dz = z - other.z;
      return Math.sqrt(dx * dx + dy * dy + dz * dz);
    }
  }

  /** The fraction {@code x} of the way along the branch with the given index. */
  public record Location(int branch, double x) {}

  /**
   * An unbranched run. The gap between its first point and its parent has no membrane and no
   * resistance.
   *
   * @param parent the parent's index, or -1 for the root
   * @param parentX where it starts on the parent: 0 and 1 are the ends, and anything between means
   *     the centre of the compartment there
   */
  public record Branch(String name, String region, int parent, double parentX, List<Point> points) {
    /** Checks and copies the points. */
    public Branch {
      points = List.copyOf(points);
      if (points.isEmpty() || !(parentX >= 0 && parentX <= 1)) {
        throw new ModelException("branch " + name + " needs points, and a parentX from 0 to 1");
      }
      for (Point p : points) {
        if (!Double.isFinite(p.x + p.y + p.z + p.diameter) || p.diameter < 0) {
          throw new ModelException("branch " + name + " has an impossible point: " + p);
        }
      }
    }

    /** The length along the centre line. */
    public double length() {
      double length = 0;
      for (int i = 1; i < points.size(); i++) {
        length += points.get(i).distanceTo(points.get(i - 1));
      }
      return length;
    }

    /** The lateral area of the cones, in µm². */
    public double area() {
      double area = 0;
      for (int i = 1; i < points.size(); i++) {
        Point a = points.get(i - 1);
        Point b = points.get(i);
        double slant = Math.hypot(a.distanceTo(b), (a.diameter - b.diameter) / 2);
        area += Math.PI * (a.diameter + b.diameter) / 2 * slant;
      }
      return area;
    }
  }

  /** Checks that the branches form one tree. */
  public Morphology {
    branches = List.copyOf(branches);
    samples = Map.copyOf(samples);
    if (branches.isEmpty()) {
      throw new ModelException("a morphology needs at least one branch");
    }
    for (int i = 0; i < branches.size(); i++) {
      int parent = branches.get(i).parent();
      if (i == 0 ? parent != -1 : parent < 0 || parent >= i) {
        throw new ModelException(
            "branch " + branches.get(i).name() + " must come after its parent, in a single tree");
      }
    }
  }

  /**
   * This cell without some regions or branches, and without all that grows from them. The other
   * branches keep their names.
   *
   * @throws ModelException if a name is not in the cell, or covers its root
   */
  public Morphology without(Set<String> regionsOrBranches) {
    Set<String> unknown = new TreeSet<>(regionsOrBranches);
    List<Branch> kept = new ArrayList<>();
    int[] indices = new int[branches.size()];
    for (int i = 0; i < indices.length; i++) {
      Branch b = branches.get(i);
      unknown.remove(b.name);
      unknown.remove(b.region);
      boolean named = regionsOrBranches.contains(b.name) || regionsOrBranches.contains(b.region);
      if (named && i == 0) {
        throw new ModelException(b.name + " is the root of the cell, so it cannot be left out");
      }
      int parent = i == 0 ? -1 : indices[b.parent];
      indices[i] = named || (i > 0 && parent < 0) ? -1 : kept.size();
      if (indices[i] >= 0) {
        kept.add(new Branch(b.name, b.region, parent, b.parentX, b.points));
      }
    }
    if (!unknown.isEmpty()) {
      throw new ModelException(
          "the morphology has no region or branch '%s'; its regions are %s"
              .formatted(
                  unknown.iterator().next(),
                  String.join(", ", branches.stream().map(Branch::region).distinct().toList())));
    }
    Map<Long, Location> places = new HashMap<>();
    samples.forEach((id, at) -> places.put(id, new Location(indices[at.branch], at.x)));
    places.values().removeIf(at -> at.branch < 0);
    return new Morphology(kept, places);
  }

  /** The summed length of all branches. */
  public double length() {
    return branches.stream().mapToDouble(Branch::length).sum();
  }

  /** The membrane area, in µm². */
  public double area() {
    return branches.stream().mapToDouble(Branch::area).sum();
  }
}
