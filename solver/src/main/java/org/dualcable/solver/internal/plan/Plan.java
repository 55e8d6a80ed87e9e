package org.dualcable.solver.internal.plan;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dualcable.solver.Backend;
import org.dualcable.solver.Model;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.internal.mesh.Mesh;

/** All about a simulation that never changes, and that its copies share. */
public final class Plan {
  /** Copies the voltages of some nodes into a column. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  public record Gather(Column target, int[] nodes, boolean withTangents) {}

  public final Model model;
  public final RunSettings settings;
  public final Assembly assembly;
  public final Columns columns;

  /** The simulated sites, by node. */
  public final List<Site> sites = new ArrayList<>();

  /** Each node's cell. */
  public final int[] cells;

  /** Each node's parent, or -1. */
  public final int[] parents;

  public final Column voltage;

  /** The conductance between each node and its parent, µS. */
  public final Column axial;

  /** The time at which the present part of the step starts. */
  public final Column clock;

  /** Membrane groups first. */
  public final List<Group> groups = new ArrayList<>();

  /** What keeps the voltages of point groups current. */
  public final List<Gather> gathers = new ArrayList<>();

  public final Wiring wiring;
  public final Lanes lanes;
  public final Elimination elimination;
  public final Forgetting forgetting;

  /**
   * A plan for the cells, by index, that {@code simulated} accepts. They must be self-contained.
   */
  public Plan(Model model, RunSettings settings, IntPredicate simulated) {
    this(model, settings, simulated, true);
  }

  /** A plan of all cells in which each connection has a synapse of its own. */
  public static Plan unshared(Model model, RunSettings settings) {
    return new Plan(model, settings, cell -> true, false);
  }

  private Plan(Model model, RunSettings settings, IntPredicate simulated, boolean sharesSynapses) {
    this.model = model;
    // Fixed steps slide with a cell's voltage, and a patch has none of its own.
    boolean staysPut = model.patch().isPresent() && !settings.isAdaptive();
    this.settings = staysPut ? settings.withSlidingGrid(false) : settings;
    columns = new Columns(this.settings);
    assembly = new Assembly(model, sharesSynapses);
    Validation.checkValues(assembly, model::value);
    List<List<Group.Entry>> membranes = numberNodes(simulated);
    cells = sites.stream().mapToInt(site -> site.cell).toArray();
    parents = new int[sites.size()];
    for (Site site : sites) {
      Mesh.Node parent = site.node.parent;
      parents[site.index] =
          parent == null ? -1 : assembly.sites.get(site.cell).get(parent.index).index;
    }
    voltage = columns.add(Column.Kind.STATE, sites.size());
    clock = columns.add(Column.Kind.CLOCK, 1);
    Map<Quantity, Quantity> conductances = new IdentityHashMap<>();
    axial =
        columns.fixed(
            sites,
            site -> site,
            site ->
                site.node.parent == null
                    ? Quantity.of(0)
                    : conductances.computeIfAbsent(site.node.resistance, r -> r.divInto(1)));
    membranes.forEach(entries -> addGroup(entries, true));
    pointEntries().forEach(entries -> addGroup(entries, false));
    wiring = new Wiring(assembly, columns);
    lanes = new Lanes(this);
    elimination = new Elimination(parents, groups);
    forgetting = new Forgetting(this);
  }

  /** A rough cost of one step, in nanoseconds, for dividing work. */
  public double workPerStep() {
    double instances = groups.stream().mapToDouble(group -> group.count + 4).sum();
    return instances * (10 + 2 * lanes.count) * (settings.backend() == Backend.COMPILED ? 1 : 200);
  }

  /** The node of each row of each column that changes as the simulation runs. */
  public Map<Column, int[]> nodesOfVariables() {
    Map<Column, int[]> nodes = new LinkedHashMap<>();
    nodes.put(voltage, IntStream.range(0, sites.size()).toArray());
    gathers.forEach(gather -> nodes.put(gather.target, gather.nodes));
    nodes.put(wiring.previous.target, wiring.previous.nodes);
    for (Group group : groups) {
      for (Member member : group.members) {
        member.states.forEach(column -> nodes.put(column, group.nodes));
        member.inputs().forEach(column -> nodes.put(column, group.nodes));
      }
      for (IonPool pool : group.pools.values()) {
        if (pool.total != null) {
          nodes.put(pool.total, group.nodes);
        }
      }
    }
    return nodes;
  }

  /** Whether cells must not see each other's tangents through gap junctions. */
  public boolean hidesPeerTangents() {
    return settings.localSensitivities()
        && lanes.count > 0
        && groups.stream().anyMatch(Group::isJunction);
  }

  /**
   * Gives each group consecutive nodes, so that kernels need no index. Within a group they go by
   * depth, so that neighbours in memory do not wait for each other in the elimination.
   */
  private List<List<Group.Entry>> numberNodes(IntPredicate simulated) {
    Map<Object, List<Group.Entry>> byShape = new LinkedHashMap<>();
    for (List<Site> cell : assembly.sites) {
      for (Site site : cell) {
        byShape
            .computeIfAbsent(site.shape, unused -> new ArrayList<>())
            .add(new Group.Entry(site, site.stack));
      }
    }
    for (List<Group.Entry> entries : byShape.values()) {
      entries.sort(Comparator.comparingInt(entry -> entry.site().node.depth));
      for (Group.Entry entry : entries) {
        if (simulated.test(entry.site().cell)) {
          entry.site().index = sites.size();
          sites.add(entry.site());
        }
      }
    }
    return List.copyOf(byShape.values());
  }

  private List<List<Group.Entry>> pointEntries() {
    Map<Object, List<Group.Entry>> byShape = new LinkedHashMap<>();
    for (List<Site> cell : assembly.sites) {
      for (Site site : cell) {
        for (Instance point : site.points) {
          if (point.leader != null) {
            continue;
          }
          Group.Entry entry =
              new Group.Entry(
                  site, Stream.concat(point.mirrors.stream(), Stream.of(point)).toList());
          byShape.computeIfAbsent(entry.shape(), unused -> new ArrayList<>()).add(entry);
        }
      }
    }
    return List.copyOf(byShape.values());
  }

  private void addGroup(List<Group.Entry> entries, boolean isMembrane) {
    if (entries.stream().noneMatch(entry -> entry.site().isSimulated())) {
      return;
    }
    Group group = new Group(entries, isMembrane, voltage, model.temperature(), columns);
    groups.add(group);
    if (isMembrane) {
      group.entries.forEach(entry -> entry.site().group = group);
    } else {
      gathers.add(new Gather(group.voltage, group.nodes, true));
    }
    if (group.isJunction()) {
      gathers.add(new Gather(group.peerVoltage, group.peers, !settings.localSensitivities()));
    }
  }
}
