package org.dualcable.demos;

import static org.dualcable.solver.Quantity.named;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.dualcable.solver.Cell;
import org.dualcable.solver.Model;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.Morphology;
import org.dualcable.solver.Morphology.Branch;
import org.dualcable.solver.Morphology.Point;
import org.dualcable.solver.Place;
import org.dualcable.solver.Probe;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.Setup;

/**
 * The paper's inferior olive cell, with its 17 parameters. The gated conductances are a tenth of
 * those in the paper's table, and g_cal is 0.0005 S/cm²: the table's own give no subthreshold
 * oscillation.
 */
public final class OliveCell {
  private static final double DENDRITE_LENGTH = 38;

  private OliveCell() {}

  /** An invented, flat shape of 21 compartments: 2 of soma, 15 of dendrite and 4 of axon. */
  public static Morphology morphology() {
    List<Branch> tree = new ArrayList<>();
    List<Point> first = List.of(new Point(-13, 0, 0, 20), new Point(0, 0, 0, 20));
    tree.add(new Branch("soma[0]", "soma", -1, 1, first));
    int soma = grow(tree, 0, "soma", 0, 13, 20);
    for (double heading : new double[] {-1.2, 0.1, 1.4}) {
      int trunk = grow(tree, soma, "dend", heading, DENDRITE_LENGTH, 3);
      grow(tree, trunk, "dend", heading - 0.4, DENDRITE_LENGTH, 1.6);
      int fork = grow(tree, trunk, "dend", heading + 0.3, DENDRITE_LENGTH, 2.2);
      grow(tree, fork, "dend", heading - 0.1, DENDRITE_LENGTH, 1.4);
      grow(tree, fork, "dend", heading + 0.7, DENDRITE_LENGTH, 1.4);
    }
    List<Point> hillock = List.of(first.get(0), new Point(-25, 0, 0, 0.6));
    tree.add(new Branch("axon[0]", "axon", 0, 0, thin(hillock, 0.6)));
    for (int i = 1; i < 4; i++) {
      grow(tree, tree.size() - 1, "axon", Math.PI + 0.15 * i, 12, 0.6);
    }
    return new Morphology(tree, Map.of());
  }

  private static List<Point> thin(List<Point> points, double diameter) {
    return points.stream().map(p -> new Point(p.x(), p.y(), p.z(), diameter)).toList();
  }

  /** Adds a straight branch at its parent's far end, and returns its index. */
  private static int grow(
      List<Branch> tree, int parent, String region, double heading, double length, double width) {
    Point from = tree.get(parent).points().get(1);
    double x = from.x() + length * Math.cos(heading);
    double y = from.y() + length * Math.sin(heading);
    long number = tree.stream().filter(branch -> branch.region().equals(region)).count();
    List<Point> ends = thin(List.of(from, new Point(x, y, 0, width)), width);
    tree.add(new Branch(region + "[" + number + "]", region, parent, 1, ends));
    return tree.size() - 1;
  }

  /** A model of one cell on a shape with a soma and dendrites, with the probe {@code soma}. */
  public static Model model(Morphology shape) {
    return parameters().cell(cell(shape)).probe("soma", new Probe(soma(shape, ""), "v")).build();
  }

  static Place soma(Morphology shape, String cell) {
    List<Branch> branches = shape.branches();
    Branch soma =
        branches.stream()
            .filter(b -> b.region().equals("soma"))
            .findFirst()
            .orElse(branches.get(0));
    return new Place(cell, soma.name(), 0.5);
  }

  /** The name of the dendritic branch in the middle of the shape's list. */
  static String dendrite(Morphology shape) {
    List<Branch> all = shape.branches().stream().filter(b -> b.region().equals("dend")).toList();
    if (all.isEmpty()) {
      throw new ModelException("the olive cell needs a morphology with dendrites");
    }
    return all.get(all.size() / 2).name();
  }

  /** Conductances in S/cm², and potentials in mV. */
  static Model.Builder parameters() {
    return Model.builder()
        .parameter("g_leak_soma", 1.3e-5)
        .parameter("g_cal", 0.0005)
        .parameter("g_na_soma", 0.003)
        .parameter("g_kdr", 0.003)
        .parameter("g_k_soma", 0.0015)
        .parameter("g_leak_dend", 1.3e-5)
        .parameter("g_kca", 0.022)
        .parameter("g_cah", 0.001)
        .parameter("g_h", 0.0015)
        .parameter("g_leak_axon", 1.3e-5)
        .parameter("g_na_axon", 0.02)
        .parameter("g_k_axon", 0.02)
        .parameter("e_leak", 10)
        .parameter("e_ca", 120)
        .parameter("e_na", 55)
        .parameter("e_k", -75)
        .parameter("e_h", -43);
  }

  static Cell cell(Morphology shape) {
    Cell cell =
        Cell.of(shape)
            .withRa(Quantity.of(100))
            .withInitialVoltage(Quantity.of(-60))
            .withReversal("na", named("e_na"))
            .withReversal("k", named("e_k"))
            .withReversal("ca", named("e_ca"))
            .paint("soma", leak("g_leak_soma"))
            .paint("soma", channel("io_cal", "g_cal"))
            .paint("soma", channel("io_na_soma", "g_na_soma"))
            .paint("soma", channel("io_kdr", "g_kdr"))
            .paint("soma", channel("io_k", "g_k_soma"))
            .paint("dend", leak("g_leak_dend"))
            .paint("dend", channel("io_cah", "g_cah"))
            .paint("dend", channel("io_kca", "g_kca"))
            .paint("dend", channel("io_h", "g_h").with("e", named("e_h")))
            .paint("dend", Setup.of("io_ca"));
    if (shape.branches().stream().noneMatch(branch -> branch.region().equals("axon"))) {
      return cell;
    }
    return cell.paint("axon", leak("g_leak_axon"))
        .paint("axon", channel("io_na_axon", "g_na_axon"))
        .paint("axon", channel("io_k", "g_k_axon"));
  }

  private static Setup leak(String conductance) {
    return Setup.of("pas").with("g", named(conductance)).with("e", named("e_leak"));
  }

  private static Setup channel(String mechanism, String conductance) {
    return Setup.of(mechanism).with("gbar", named(conductance));
  }
}
