package org.dualcable.formats.morphology;

import java.util.ArrayList;
import java.util.List;
import org.dualcable.solver.Morphology;
import org.dualcable.solver.Morphology.Branch;
import org.dualcable.solver.Morphology.Point;

/** A resistor ladder, apart from the solver, that shows whether branches join where they should. */
final class InputResistance {
  private static final double LEAK = 1e-6; // uS/um2, which is 1e-4 S/cm2
  private static final double RESISTIVITY = 1; // Mohm um, which is 100 ohm cm

  private static final class Node {
    int parent;
    double resistance;
    double conductance;
  }

  private InputResistance() {}

  /** In MΩ, at the middle of {@code soma[0]}, with 1 + 2 floor(L / 10 µm) compartments a branch. */
  static double of(Morphology cell) {
    List<Node> nodes = new ArrayList<>(List.of(new Node()));
    List<int[]> places = new ArrayList<>();
    int probe = 0;
    for (Branch branch : cell.branches()) {
      int at = branch.parent() < 0 ? 0 : places.get(branch.parent())[(int) (2 * branch.parentX())];
      int[] startMiddleEnd = {at, 0, 0};
      int halves = 2 * (1 + 2 * (int) (branch.length() / 10));
      double half = branch.length() / halves;
      for (int i = 0; i < halves; i++) {
        Node node = new Node();
        node.parent = at;
        nodes.add(node);
        addCones(branch, i * half, (i + 1) * half, node, i % 2 == 0 ? node : nodes.get(at));
        at = nodes.size() - 1;
        startMiddleEnd[i < halves / 2 ? 1 : 2] = at;
      }
      places.add(startMiddleEnd);
      probe = branch.name().equals("soma[0]") ? startMiddleEnd[1] : probe;
    }
    return solve(nodes, probe);
  }

  private static void addCones(Branch branch, double from, double to, Node axial, Node membrane) {
    double arc = 0;
    for (int i = 1; i < branch.points().size(); i++) {
      Point a = branch.points().get(i - 1);
      Point b = branch.points().get(i);
      double length = a.distanceTo(b);
      double start = Math.max(from, arc);
      double end = Math.min(to, arc + length);
      if (end > start || (length == 0 && arc >= from && arc < to)) {
        double taper = (b.diameter() - a.diameter()) / length;
        double r0 = (length == 0 ? a.diameter() : a.diameter() + taper * (start - arc)) / 2;
        double r1 = (length == 0 ? b.diameter() : a.diameter() + taper * (end - arc)) / 2;
        axial.resistance += RESISTIVITY * (end - start) / (Math.PI * Math.max(r0 * r1, 1e-30));
        membrane.conductance += LEAK * Math.PI * (r0 + r1) * Math.hypot(end - start, r1 - r0);
      }
      arc += length;
    }
  }

  private static double solve(List<Node> nodes, int probe) {
    int towardProbe = probe;
    List<Node> path = new ArrayList<>();
    for (int i = nodes.size() - 1; i > 0; i--) {
      Node node = nodes.get(i);
      if (i == towardProbe) {
        path.add(0, node);
        towardProbe = node.parent;
      } else {
        nodes.get(node.parent).conductance += 1 / (node.resistance + 1 / node.conductance);
      }
    }
    double conductance = nodes.get(0).conductance;
    for (Node node : path) {
      conductance = node.conductance + 1 / (node.resistance + 1 / conductance);
    }
    return 1 / conductance;
  }
}
