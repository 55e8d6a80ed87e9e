package org.dualcable.solver.internal.mesh;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.dualcable.solver.Cell;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.Morphology;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.Section;
import org.jspecify.annotations.Nullable;

/** An unbranched run of truncated cones: a section or a branch of a reconstruction. */
public final class Cable {
  /** Keeps the axial resistance of a tip of radius 0 finite, µm. */
  private static final double THINNEST = 1e-6;

  private static final Quantity ZERO = Quantity.of(0);
  private static final Quantity ONE = Quantity.of(1);

  /**
   * A stretch of cable.
   *
   * @param area µm²
   * @param resistance the integral of length over cross-section, 1/µm
   * @param diameter the mean, µm
   */
  record Stretch(Quantity area, Quantity resistance, Quantity diameter) {}

  public final String name;
  public final String region;
  final int parent;
  final double parentX;
  final Quantity length;

  /** Every name by which a paint or setting reaches it. */
  public final List<String> regions;

  /** Those of the cell that cover it, in order. */
  public final List<Cell.Setting> settings;

  /** 0 for a cable of no length, which has no membrane. */
  final int compartments;

  /** Where each cone ends, as a fraction of the length, and the diameter there. */
  private final double[] knots;

  private final Quantity[] diameters;

  private Cable(Section section, int parent, Cell cell, ByRegion<Cell.Setting> all) {
    name = section.name();
    region = section.region();
    regions = regions(name, region);
    settings = all.covering(regions);
    this.parent = parent;
    parentX = section.parentX();
    length = section.length().mul(scale(Cell.Property.LENGTH_SCALE));
    if (section.compartments().isPresent()) {
      compartments = section.compartments().getAsInt();
    } else if (Double.isInfinite(cell.maxCompartmentLength()) && cell.compartmentRule().isEmpty()) {
      compartments = 1;
    } else if (section.length().isNumber()) {
      compartments = count(section.length().value(unused -> 0), cell);
    } else {
      throw new ModelException(
          section,
          "the length of section %s can change, so it must state its number of compartments"
              .formatted(name));
    }
    Quantity scale = scale(Cell.Property.DIAMETER_SCALE);
    Quantity start = section.diameter().mul(scale);
    knots = new double[] {0, 1};
    diameters = new Quantity[] {start, section.endDiameter().map(scale::mul).orElse(start)};
  }

  private Cable(Morphology.Branch branch, Cell cell, ByRegion<Cell.Setting> all) {
    name = branch.name();
    region = branch.region();
    regions = regions(name, region);
    settings = all.covering(regions);
    parent = branch.parent();
    parentX = branch.parentX();
    double total = branch.length();
    length = scale(Cell.Property.LENGTH_SCALE).mul(total);
    compartments = total < THINNEST ? 0 : count(total, cell);
    List<Morphology.Point> points = branch.points();
    knots = new double[points.size()];
    diameters = new Quantity[points.size()];
    Quantity scale = scale(Cell.Property.DIAMETER_SCALE);
    double along = 0;
    for (int i = 0; i < knots.length; i++) {
      along += i == 0 ? 0 : points.get(i).distanceTo(points.get(i - 1));
      knots[i] = along / total;
      diameters[i] = scale.mul(Math.max(THINNEST, points.get(i).diameter()));
    }
  }

  /** The cell's cables, each after its parent. */
  static List<Cable> of(Cell cell) {
    ByRegion<Cell.Setting> settings = new ByRegion<>(cell.settings(), Cell.Setting::region);
    List<Cable> cables = new ArrayList<>();
    Map<String, Integer> indices = new HashMap<>();
    for (Morphology.Branch branch : cell.morphology().map(Morphology::branches).orElse(List.of())) {
      indices.put(branch.name(), cables.size());
      cables.add(new Cable(branch, cell, settings));
    }
    Set<String> names = new HashSet<>(indices.keySet());
    for (Section section : cell.sections()) {
      if (!names.add(section.name())) {
        throw new ModelException(section, "two sections are called '" + section.name() + "'");
      }
    }
    Map<String, List<Section>> children = new HashMap<>();
    Deque<Section> ready = new ArrayDeque<>();
    for (Section section : cell.sections()) {
      String parent = parentOf(section, names);
      if (parent == null && !(ready.isEmpty() && cables.isEmpty())) {
        throw new ModelException(
            section,
            "section %s needs a parent: only one section can be the root"
                .formatted(section.name()));
      }
      if (parent == null || indices.containsKey(parent)) {
        ready.add(section);
      } else {
        children.computeIfAbsent(parent, key -> new ArrayList<>()).add(section);
      }
    }
    while (!ready.isEmpty()) {
      Section section = ready.poll();
      indices.put(section.name(), cables.size());
      cables.add(
          new Cable(section, indices.getOrDefault(parentOf(section, names), -1), cell, settings));
      ready.addAll(children.getOrDefault(section.name(), List.of()));
    }
    requireAllReached(cell, indices.keySet());
    return cables;
  }

  /** As in a place, {@code soma} may stand for {@code soma[0]}. */
  private static @Nullable String parentOf(Section section, Set<String> names) {
    String parent = section.parent().orElse(null);
    if (parent == null || names.contains(parent)) {
      return parent;
    }
    if (!names.contains(parent + "[0]")) {
      throw new ModelException(
          section,
          "the parent of section %s, '%s', is not a section".formatted(section.name(), parent));
    }
    return parent + "[0]";
  }

  private static void requireAllReached(Cell cell, Set<String> reached) {
    for (Section section : cell.sections()) {
      if (!reached.contains(section.name())) {
        throw new ModelException(
            section, "the parents of section " + section.name() + " form a loop");
      }
    }
    if (reached.isEmpty()) {
      throw new ModelException(cell, "a cell needs at least one section");
    }
  }

  private static List<String> regions(String name, String region) {
    return Stream.of(Cell.ALL, region, name).distinct().toList();
  }

  @SuppressWarnings("ReferenceEquality") // One object marks a diameter that is the same throughout.
  boolean isCylinder() {
    return diameters.length == 2 && diameters[0] == diameters[1];
  }

  /** The stretch between two fractions of the length. */
  Stretch between(double from, double to) {
    Quantity area = ZERO;
    Quantity resistance = ZERO;
    Quantity diameter = ZERO;
    for (int cone = firstConeReaching(from); cone < knots.length - 1 && knots[cone] <= to; cone++) {
      double left = Math.max(from, knots[cone]);
      double right = Math.min(to, knots[cone + 1]);
      // A cone of no length is a ring, which belongs to the stretch that starts there.
      boolean ring = knots[cone] == knots[cone + 1];
      if (ring ? left == to && to < 1 : right <= left) {
        continue;
      }
      boolean cylinder = isCylinder();
      Quantity near = ring || cylinder ? diameters[cone] : diameterAt(cone, left);
      Quantity far = ring || cylinder ? diameters[cone + 1] : diameterAt(cone, right);
      Quantity height = length.mul(right - left);
      Quantity mean = cylinder ? near : near.add(far).mul(0.5);
      Quantity slant = cylinder ? height : height.pow(2).add(near.sub(far).mul(0.5).pow(2)).sqrt();
      area = area.add(mean.mul(slant).mul(Math.PI));
      resistance = resistance.add(height.mul(4 / Math.PI).div(near.mul(far)));
      diameter = diameter.add(mean.mul((right - left) / (to - from)));
    }
    return new Stretch(area, resistance, diameter);
  }

  private int firstConeReaching(double x) {
    int found = Arrays.binarySearch(knots, x);
    int cone = Math.max(0, found < 0 ? -found - 2 : found);
    while (cone > 0 && knots[cone - 1] == x) {
      cone--;
    }
    return cone;
  }

  private Quantity diameterAt(int cone, double x) {
    double fraction = (x - knots[cone]) / (knots[cone + 1] - knots[cone]);
    return diameters[cone].mul(1 - fraction).add(diameters[cone + 1].mul(fraction));
  }

  private Quantity scale(Cell.Property property) {
    Quantity scale = ONE;
    for (Cell.Setting setting : settings) {
      scale = setting.property() == property ? setting.value() : scale;
    }
    return scale;
  }

  /** Without a rule it is odd, so that the middle of a section is the centre of a compartment. */
  private int count(double total, Cell cell) {
    if (cell.compartmentRule().isEmpty()) {
      return (int) Math.max(1, Math.ceil(total / cell.maxCompartmentLength() - 1e-9)) | 1;
    }
    int count = cell.compartmentRule().get().applyAsInt(total);
    if (count < 1) {
      throw new ModelException(
          cell, "%s needs at least 1 compartment, but the rule gives %d".formatted(name, count));
    }
    return count;
  }
}
