package org.dualcable.solver.internal.plan;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.internal.Profile;
import org.dualcable.mechanisms.internal.Signal;
import org.dualcable.solver.Cell;
import org.dualcable.solver.Model;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.Place;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.Setup;
import org.dualcable.solver.internal.mesh.ByRegion;
import org.dualcable.solver.internal.mesh.Cable;
import org.dualcable.solver.internal.mesh.Mesh;
import org.dualcable.solver.internal.support.NameList;

/** A model with every cell cut into sites, and every mechanism put at its site. */
public final class Assembly {
  /** More point mechanisms than this at a site would make too many distinct kernels. */
  private static final int MOST_FUSED = 4;

  /** A synapse's instance, at its site. */
  public record Connection(Model.Synapse synapse, Site site, Instance instance) {}

  final Model model;
  final List<String> cellNames;

  /** For each cell, its sites in the order of its mesh's nodes. */
  public final List<List<Site>> sites = new ArrayList<>();

  public final List<Connection> connections = new ArrayList<>();

  private final Map<String, Integer> cellIndices = new HashMap<>();
  private final Map<Mechanism, Profile> profiles = new IdentityHashMap<>();
  private final Map<String, Profile> bySignature = new HashMap<>();
  private final Map<Ion, Instance> starting = new HashMap<>();
  private final Map<Object, Integer> shapes = new HashMap<>();

  Assembly(Model model, boolean sharesSynapses) {
    this.model = model;
    cellNames = List.copyOf(model.cells().keySet());
    Map<Cell, List<Site>> templates = new IdentityHashMap<>();
    long total = 0;
    for (Map.Entry<String, Cell> entry : model.cells().entrySet()) {
      List<Site> template = templates.computeIfAbsent(entry.getValue(), this::paint);
      total += template.size();
      if (total > Mesh.MAX_COMPARTMENTS) {
        throw new ModelException(
            "a model can have at most " + Mesh.MAX_COMPARTMENTS + " compartments");
      }
      List<Site> own = new ArrayList<>();
      for (Site like : template) {
        own.add(
            new Site(entry.getKey(), sites.size(), like.mesh, like.node, like.stack, like.shape));
      }
      cellIndices.put(entry.getKey(), sites.size());
      sites.add(own);
    }
    attachPoints();
    for (List<Site> cell : sites) {
      cell.stream()
          .filter(site -> Links.follow(this, site))
          .forEach(site -> site.shape = shapeOf(site));
    }
    SharedSynapses shared = new SharedSynapses();
    for (List<Site> cell : sites) {
      if (sharesSynapses) {
        cell.forEach(shared::share);
      }
      fusePoints(cell);
    }
  }

  public int cellIndex(String name, Object subject) {
    if (name.isEmpty() && cellNames.size() > 1) {
      throw new ModelException(
          subject,
          "the model has several cells, so a place must name one, like "
              + cellNames.get(0)
              + ".soma(0.5)");
    }
    Integer index = name.isEmpty() ? Integer.valueOf(0) : cellIndices.get(name);
    if (index == null) {
      throw new ModelException(
          subject,
          "no cell is called '%s'; there are %s".formatted(name, NameList.list(cellNames)));
    }
    return index;
  }

  public Site locate(Place place, Object subject) {
    List<Site> own = sites.get(cellIndex(place.cell(), subject));
    return own.get(own.get(0).mesh.locate(place, subject).index);
  }

  private List<Site> paint(Cell cell) {
    Mesh mesh = Mesh.of(cell);
    cell.paints().forEach(paint -> requireRegion(mesh, paint.region(), paint));
    cell.settings().forEach(setting -> requireRegion(mesh, setting.region(), setting));
    Map<List<Object>, List<Instance>> stacks = new HashMap<>();
    ByRegion<Cell.Paint> byRegion = new ByRegion<>(cell.paints(), Cell.Paint::region);
    Map<Cable, Site> firstOnCable = new IdentityHashMap<>();
    List<Site> template = new ArrayList<>();
    for (Mesh.Node node : mesh.nodes) {
      Site like = node.hasMembrane ? firstOnCable.get(node.cable) : null;
      if (like != null) {
        template.add(new Site("", 0, mesh, node, like.stack, like.shape));
      } else if (node.hasMembrane) {
        List<Cell.Paint> paints = byRegion.covering(node.cable.regions);
        List<Instance> stack = stacks.computeIfAbsent(List.copyOf(paints), unused -> merge(paints));
        Site site = new Site("", 0, mesh, node, withStartingNernst(node.cable, stack, cell), 0);
        site.shape = shapeOf(site);
        firstOnCable.put(node.cable, site);
        template.add(site);
      } else {
        template.add(new Site("", 0, mesh, node, List.of(), -1));
      }
    }
    return template;
  }

  private List<Instance> withStartingNernst(Cable cable, List<Instance> stack, Cell cell) {
    List<Ion> ions = IonPool.heldFromStart(cable, stack);
    if (ions.isEmpty()) {
      return stack;
    }
    List<Instance> more = new ArrayList<>(stack);
    ions.forEach(
        ion ->
            more.add(
                starting.computeIfAbsent(
                    ion, key -> instance(Setup.of(new StartingNernst(ion)), cell))));
    more.sort(Comparator.comparingInt(Instance::turn));
    return more;
  }

  private static void requireRegion(Mesh mesh, String region, Object subject) {
    if (!mesh.regions.containsKey(region)) {
      throw new ModelException(
          subject,
          "the cell has no region or section '%s'; its regions are all, %s"
              .formatted(region, NameList.list(mesh.cables.stream().map(c -> c.region).toList())));
    }
  }

  private List<Instance> merge(List<Cell.Paint> paints) {
    Map<String, Instance> byName = new LinkedHashMap<>();
    for (Cell.Paint paint : paints) {
      Instance later = instance(paint.setup(), paint);
      Instance earlier = byName.get(later.setup.name());
      if (earlier != null && !earlier.profile.equals(later.profile)) {
        throw new ModelException(
            paint, "two different mechanisms here are called " + later.setup.name());
      }
      byName.put(
          later.setup.name(),
          earlier == null ? later : instance(overlay(earlier.setup, later.setup), paint));
    }
    List<Instance> stack = new ArrayList<>(byName.values());
    stack.sort(Comparator.comparingInt(Instance::turn));
    return stack;
  }

  private static Setup overlay(Setup merged, Setup later) {
    for (Map.Entry<String, Quantity> value : later.values().entrySet()) {
      merged = merged.with(value.getKey(), value.getValue());
    }
    for (Map.Entry<String, Quantity> start : later.initial().entrySet()) {
      merged = merged.startingAt(start.getKey(), start.getValue());
    }
    for (Map.Entry<String, String> link : later.links().entrySet()) {
      merged = merged.linking(link.getKey(), link.getValue());
    }
    return merged;
  }

  private void attachPoints() {
    for (Model.Placement placement : model.placements()) {
      attach(locate(placement.place(), placement), placement.setup(), placement);
    }
    for (Model.Synapse synapse : model.synapses()) {
      Site site = locate(synapse.to(), synapse);
      Instance instance = attach(site, synapse.setup(), synapse);
      if (!instance.profile.receivesSpikes()) {
        throw new ModelException(
            synapse, synapse.setup().name() + " does nothing when a spike arrives");
      }
      instance.weight = synapse.weight();
      instance.delay = synapse.delay();
      connections.add(new Connection(synapse, site, instance));
    }
    for (Model.GapJunction junction : model.gapJunctions()) {
      Site one = locate(junction.one(), junction);
      Site other = locate(junction.other(), junction);
      if (one.equals(other)) {
        throw new ModelException(junction, "both sides of the gap junction are in one compartment");
      }
      attach(one, junction.setup(), junction).peer = other;
      attach(other, junction.setup(), junction).peer = one;
    }
  }

  private Instance attach(Site site, Setup setup, Object subject) {
    Instance instance = instance(setup, subject);
    if (site.points.isEmpty()) {
      site.points = new ArrayList<>();
    }
    site.points.add(instance);
    instance.position = site.points.size();
    return instance;
  }

  /**
   * Moves point mechanisms into their site's stack where they need it, or where the site would have
   * a kernel to itself anyway.
   */
  private void fusePoints(List<Site> cell) {
    Map<Object, Integer> counts = new HashMap<>();
    cell.forEach(site -> counts.merge(site.shape, 1, Integer::sum));
    for (Site site : cell) {
      if (site.points.isEmpty()) {
        continue;
      }
      List<Instance> fused = new ArrayList<>(site.points);
      fused.removeIf(point -> point.leader != null);
      boolean alone = Objects.equals(counts.get(site.shape), 1) && fused.size() <= MOST_FUSED;
      // A patch's voltage is a part of its formula, which all of its channels must then share.
      boolean all = alone || model.patch().isPresent();
      boolean hasReaders =
          Stream.concat(site.stack.stream(), site.points.stream()).anyMatch(Instance::namesOthers);
      fused.removeIf(
          point ->
              point.peer != null
                  || !(all
                      || point.needsCompartment()
                      || (hasReaders && Links.isNamed(site, point))));
      if (!fused.isEmpty()) {
        site.points.removeAll(fused);
        site.stack = new ArrayList<>(site.stack);
        site.stack.addAll(fused);
        site.stack.sort(Comparator.comparingInt(Instance::turn));
        site.shape = shapeOf(site);
      }
    }
  }

  private Object shapeOf(Site site) {
    List<Object> shape = new ArrayList<>();
    for (Instance instance : site.stack) {
      shape.add(instance.shape);
      instance.profile.ions().forEach(ion -> shape.add(IonPool.rule(site.node.cable, ion)));
    }
    return shapes.computeIfAbsent(shape, unused -> shapes.size());
  }

  private Instance instance(Setup setup, Object subject) {
    Profile profile = profiles.computeIfAbsent(setup.mechanism(), m -> record(m, subject));
    boolean isJunction = subject instanceof Model.GapJunction;
    if (profile.reads(Signal.PEER_VOLTAGE) != isJunction) {
      throw new ModelException(
          subject,
          setup.name() + (isJunction ? " is not a gap junction" : " can only be a gap junction"));
    }
    Instance instance = new Instance(profile, setup, subject);
    if (isJunction && instance.needsCompartment()) {
      throw new ModelException(
          subject, "a gap junction cannot use ions, links or threshold events");
    }
    return instance;
  }

  private Profile record(Mechanism mechanism, Object subject) {
    try {
      Profile profile = new Profile(mechanism);
      return bySignature.computeIfAbsent(profile.signature(), unused -> profile);
    } catch (RuntimeException fault) {
      Object cause =
          fault instanceof ClassCastException
              ? "define casts its T, or keeps one in a field; it runs on numbers of several types, so use the methods of Real alone"
              : fault;
      ModelException blamed =
          new ModelException(
              subject, "mechanism " + mechanism.name() + " cannot be evaluated: " + cause);
      blamed.initCause(fault);
      throw blamed;
    }
  }
}
