package org.dualcable.solver.internal.plan;

import java.util.List;
import java.util.function.ToDoubleFunction;
import org.dualcable.mechanisms.internal.StatedEvent;
import org.dualcable.solver.Cell;
import org.dualcable.solver.Compartment;
import org.dualcable.solver.Place;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.internal.mesh.Mesh;
import org.jspecify.annotations.Nullable;

/** One node of one cell, with the mechanisms at it. */
public final class Site {
  public final String cellName;
  public final int cell;
  final Mesh mesh;
  public final Mesh.Node node;

  /** The mechanisms that are computed with the membrane, in the order in which they step. */
  public List<Instance> stack;

  /** Point mechanisms that are computed with others of their kind. */
  public List<Instance> points = List.of();

  /** Equal for sites that one kernel can serve. */
  Object shape;

  /** The node's number in the simulation, or -1 when another thread has its cell. */
  public int index = -1;

  public @Nullable Group group;

  /** Whether a link from another compartment reads it. */
  public boolean isRead;

  Site(String cellName, int cell, Mesh mesh, Mesh.Node node, List<Instance> stack, Object shape) {
    this.cellName = cellName;
    this.cell = cell;
    this.mesh = mesh;
    this.node = node;
    this.stack = stack;
    this.shape = shape;
  }

  boolean isSimulated() {
    return index >= 0;
  }

  public Quantity setting(Cell.Property property, String ion, double otherwise) {
    return mesh.setting(node.cable, property, ion, otherwise);
  }

  public Place place() {
    return new Place(cellName, node.cable.name, node.x);
  }

  /** Whether a threshold event here says when the compartment spikes. */
  boolean emitsSpikes() {
    return stack.stream()
        .flatMap(instance -> instance.profile.events().stream())
        .anyMatch(StatedEvent::emitsSpike);
  }

  private record Measured(
      Place place,
      String region,
      double area,
      double diameter,
      double distance,
      int parent,
      double coupling)
      implements Compartment {}

  public Compartment compartment(ToDoubleFunction<String> values) {
    Mesh.Node parent = node.parent;
    return new Measured(
        place(),
        node.cable.region,
        node.area.value(values),
        node.diameter.value(values),
        node.distance.value(values),
        parent == null ? -1 : parent.index,
        parent == null ? 0 : 1 / node.shapeResistance.value(values));
  }

  /** The place for a message, with its position rounded. */
  public String describe() {
    return new Place(cellName, node.cable.name, Math.round(node.x * 1e4) / 1e4).toString();
  }
}
