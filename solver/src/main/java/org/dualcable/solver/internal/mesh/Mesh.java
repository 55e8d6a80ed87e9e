package org.dualcable.solver.internal.mesh;

import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.WeakHashMap;
import org.dualcable.solver.Cell;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.Morphology;
import org.dualcable.solver.Place;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.internal.support.NameList;
import org.jspecify.annotations.Nullable;

/**
 * A cell cut into compartments, as NEURON cuts it: a node at the centre of each, and a node with no
 * membrane where cables meet.
 */
public final class Mesh {
  /** More would not fit one array of state, even with no sensitivities. */
  public static final int MAX_COMPARTMENTS = 20_000_000;

  private static final Quantity ZERO = Quantity.of(0);
  private static final Map<Cell, WeakReference<Mesh>> LIVE = new WeakHashMap<>();

  /** A compartment, or a branch point. Lengths are in µm. */
  public static final class Node {
    public final Cable cable;
    public final double x;
    public final boolean hasMembrane;
    public final Quantity distance;
    public Quantity area = ZERO;
    public Quantity diameter = ZERO;

    /** Between this node and its parent: MΩ, and the integral of length over cross-section. */
    public Quantity resistance = ZERO;

    public Quantity shapeResistance = ZERO;
    public @Nullable Node parent;
    int children;
    public int index;
    public int depth;

    private Node(Cable cable, double x, boolean hasMembrane, Quantity distance) {
      this.cable = cable;
      this.x = x;
      this.hasMembrane = hasMembrane;
      this.distance = distance;
    }

    /** Shares another's quantities, which saves a long cable most of its memory. */
    private void copyShape(Node like) {
      area = like.area;
      diameter = like.diameter;
      resistance = like.resistance;
      shapeResistance = like.shapeResistance;
    }

    /** The quantity as it is here, with this node's distance and position put in. */
    public Quantity localise(Quantity quantity) {
      if (!isLocal(quantity)) {
        return quantity;
      }
      return quantity.evaluate(
          ZERO,
          name ->
              switch (name) {
                case Quantity.DISTANCE -> distance;
                case Quantity.POSITION -> Quantity.of(x);
                default -> Quantity.named(name);
              });
    }
  }

  public final Cell cell;
  public final List<Cable> cables;

  /** Each after its parent. */
  public final List<Node> nodes = new ArrayList<>();

  /** The nodes of every region and section, by its name. */
  public final Map<String, List<Node>> regions = new HashMap<>();

  private final Map<String, Integer> cableIndices = new HashMap<>();
  private final List<List<Node>> centres = new ArrayList<>();
  private final Map<Integer, Node> ends = new HashMap<>();

  /** The node at which each cable starts. */
  private final Map<Integer, Node> starts = new HashMap<>();

  /** For each cable, its point nearest the soma's middle, and that point's distance. */
  private final double[] nearestX;

  private final Quantity[] nearestDistance;
  private final int soma;

  /** The cell's mesh. Simulations that are alive together share it. */
  public static Mesh of(Cell cell) {
    synchronized (LIVE) {
      WeakReference<Mesh> known = LIVE.get(cell);
      Mesh mesh = known == null ? null : known.get();
      if (mesh == null) {
        mesh = new Mesh(cell);
        LIVE.put(cell, new WeakReference<>(mesh));
      }
      return mesh;
    }
  }

  private Mesh(Cell cell) {
    this.cell = cell;
    cables = Cable.of(cell);
    long count = cables.stream().mapToLong(cable -> cable.compartments).sum();
    if (count == 0 || count > MAX_COMPARTMENTS) {
      throw new ModelException(
          cell, "a cell can have from 1 to " + MAX_COMPARTMENTS + " compartments, not " + count);
    }
    nearestX = new double[cables.size()];
    nearestDistance = new Quantity[cables.size()];
    soma = findSoma();
    measureDistances();
    for (int i = 0; i < cables.size(); i++) {
      cableIndices.put(cables.get(i).name, i);
      cut(i);
    }
    dropPlainJoints();
    for (Cable cable : cables) {
      cable.regions.forEach(region -> regions.putIfAbsent(region, new ArrayList<>()));
    }
    for (Node node : nodes) {
      node.cable.regions.forEach(region -> Objects.requireNonNull(regions.get(region)).add(node));
    }
  }

  /** Whether a quantity depends on where in the cell it is. */
  private static boolean isLocal(Quantity quantity) {
    List<String> names = quantity.names();
    return names.contains(Quantity.DISTANCE) || names.contains(Quantity.POSITION);
  }

  private int findSoma() {
    for (int i = 0; i < cables.size(); i++) {
      if (cables.get(i).regions.contains("soma") && cables.get(i).compartments > 0) {
        return i;
      }
    }
    return 0;
  }

  private void measureDistances() {
    nearestX[soma] = 0.5;
    nearestDistance[soma] = ZERO;
    for (int i = soma; cables.get(i).parent >= 0; i = cables.get(i).parent) {
      nearestX[cables.get(i).parent] = cables.get(i).parentX;
      nearestDistance[cables.get(i).parent] = distance(i, 0);
    }
    for (int i = 0; i < cables.size(); i++) {
      if (nearestDistance[i] == null) {
        nearestDistance[i] = distance(cables.get(i).parent, cables.get(i).parentX);
      }
    }
  }

  private Quantity distance(int cable, double x) {
    return nearestDistance[cable].add(cables.get(cable).length.mul(Math.abs(x - nearestX[cable])));
  }

  private void cut(int index) {
    Cable cable = cables.get(index);
    Node previous =
        cable.parent >= 0 ? anchor(cable.parent, cable.parentX) : add(index, 0, false, null);
    starts.put(index, previous);
    centres.add(new ArrayList<>());
    boolean isUniform = cable.isCylinder() && !isLocal(setting(cable, Cell.Property.RA, "", 0));
    Cable.Stretch farHalf = null;
    for (int i = 0; i < cable.compartments; i++) {
      double x = (i + 0.5) / cable.compartments;
      Node node = add(index, x, true, previous);
      centres.get(index).add(node);
      if (i > 1 && isUniform) {
        node.copyShape(previous);
        previous = node;
        continue;
      }
      if (farHalf != null) {
        addResistance(node, farHalf, previous);
      }
      Cable.Stretch nearHalf = cable.between((double) i / cable.compartments, x);
      farHalf = cable.between(x, (i + 1.0) / cable.compartments);
      addResistance(node, nearHalf, node);
      node.area = nearHalf.area().add(farHalf.area());
      node.diameter = nearHalf.diameter().add(farHalf.diameter()).mul(0.5);
      previous = node;
    }
  }

  /** The node from which a child at x hangs. */
  private Node anchor(int index, double x) {
    Cable cable = cables.get(index);
    if (x == 0 || cable.compartments == 0) {
      return Objects.requireNonNull(starts.get(index));
    }
    Node centre = compartmentAt(index, x);
    if (x < 1) {
      return centre;
    }
    Node end = ends.get(index);
    if (end == null) {
      end = add(index, 1, false, centre);
      addResistance(end, cable.between(centre.x, 1), centre);
      ends.put(index, end);
    }
    return end;
  }

  private Node add(int cable, double x, boolean hasMembrane, @Nullable Node parent) {
    Node node = new Node(cables.get(cable), x, hasMembrane, distance(cable, x));
    node.parent = parent;
    if (parent != null) {
      parent.children++;
    }
    nodes.add(node);
    return node;
  }

  private void addResistance(Node node, Cable.Stretch stretch, Node owner) {
    Quantity ra = owner.localise(setting(owner.cable, Cell.Property.RA, "", 35.4));
    // ohm cm / um is a hundredth of a megohm.
    node.resistance = node.resistance.add(ra.mul(stretch.resistance().mul(0.01)));
    node.shapeResistance = node.shapeResistance.add(stretch.resistance());
  }

  /** A joint where nothing branches is only two resistances in series. */
  private void dropPlainJoints() {
    for (Node node : nodes) {
      Node joint = node.parent;
      if (joint != null && isPlainJoint(joint)) {
        node.parent = joint.parent;
        node.resistance = node.resistance.add(joint.resistance);
        node.shapeResistance = node.shapeResistance.add(joint.shapeResistance);
      }
      node.depth = node.parent == null ? 0 : node.parent.depth + 1;
    }
    nodes.removeIf(Mesh::isPlainJoint);
    for (int i = 0; i < nodes.size(); i++) {
      nodes.get(i).index = i;
    }
  }

  private static boolean isPlainJoint(Node node) {
    return !node.hasMembrane && node.children <= 1;
  }

  /** The last setting of the property that covers the cable, or the default. */
  public Quantity setting(Cable cable, Cell.Property property, String ion, double otherwise) {
    for (int i = cable.settings.size() - 1; i >= 0; i--) {
      Cell.Setting setting = cable.settings.get(i);
      if (setting.property() == property && setting.ion().equals(ion)) {
        return setting.value();
      }
    }
    return Quantity.of(otherwise);
  }

  public Node somaMiddle() {
    return compartmentAt(soma, 0.5);
  }

  /** The compartment at a place, whose cell is not looked at. Errors are blamed on the subject. */
  public Node locate(Place place, Object subject) {
    if (place.section().equals("sample") && cell.morphology().isPresent()) {
      Morphology.Location found = cell.morphology().get().samples().get((long) place.x());
      if (found == null || place.x() != Math.rint(place.x())) {
        throw new ModelException(subject, place + ": the morphology has no such sample");
      }
      return compartmentAt(found.branch(), found.x());
    }
    Integer cable =
        cableIndices.getOrDefault(place.section(), cableIndices.get(place.section() + "[0]"));
    if (cable == null) {
      throw new ModelException(
          subject,
          "%s: the cell has no section '%s'; it has %s"
              .formatted(
                  place,
                  place.section(),
                  NameList.list(cables.stream().map(c -> c.name).toList())));
    }
    if (!(place.x() >= 0 && place.x() <= 1)) {
      throw new ModelException(subject, place + ": the position must be from 0 to 1");
    }
    return compartmentAt(cable, place.x());
  }

  private Node compartmentAt(int index, double x) {
    while (cables.get(index).compartments == 0) {
      Cable point = cables.get(index);
      if (point.parent < 0) {
        return nodes.stream().filter(node -> node.hasMembrane).findFirst().orElseThrow();
      }
      index = point.parent;
      x = point.parentX;
    }
    int count = cables.get(index).compartments;
    return centres.get(index).get(Math.min(count - 1, (int) (x * count)));
  }
}
