package org.dualcable.solver.internal.mesh;

import java.util.ArrayDeque;
import java.util.ArrayList;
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

  private final Cones cones;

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
    } else if (section.diameters().size() > 1) {
      compartments = section.diameters().size();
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
    cones = Cones.of(section, scale(Cell.Property.DIAMETER_SCALE));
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
    compartments = total < Cones.THINNEST ? 0 : count(total, cell);
    cones = Cones.through(branch.points(), total, scale(Cell.Property.DIAMETER_SCALE));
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

  boolean isCylinder() {
    return cones.isCylinder();
  }

  /** The stretch between two fractions of the length. */
  Stretch between(double from, double to) {
    return cones.between(length, from, to);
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
