package org.dualcable.solver.internal;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.dualcable.ad.internal.Expr;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.internal.Signal;
import org.dualcable.solver.Backend;
import org.dualcable.solver.Cell;
import org.dualcable.solver.Compartment;
import org.dualcable.solver.Model;
import org.dualcable.solver.Place;
import org.dualcable.solver.Probe;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Setup;

/** A read-only view of a discretised model: its circuit, and its step as recorded expressions. */
public final class Equations {
  /** What a variable stands for. */
  public enum Role {
    VOLTAGE,
    PEER_VOLTAGE,
    TIME,
    STATE,
    FIXED,
    DRIVEN
  }

  /** The key of a variable in the expressions. Names may repeat; the id tells them apart. */
  public record Variable(Role role, String name, int id) {}

  /** A node, by its cell's index and its index in that cell. */
  public record Address(int cell, int node) {}

  /** A node, which follows its parent. Capacitance is nF, and conductance to the parent µS. */
  public record Node(String place, int parent, Quantity capacitance, Quantity conductance) {}

  /** One instance of a block. Its peer is itself unless it is a gap junction. */
  public record Row(Address at, Address peer, Map<Variable, Quantity> fixed) {}

  /** The outward current in nA, and its slopes in µS by the voltage and by the peer's. */
  public record Current(Expr value, Expr slope, Expr peerSlope, Map<Variable, Expr> stored) {}

  /**
   * Mechanisms that share their formulas. Each map holds assignments that are made at once.
   *
   * @param driven the variables that are given anew for each step
   * @param fading the variables whose sensitivities are forgotten
   * @param capacitance nF; zero for point mechanisms
   */
  public record Block(
      List<Setup> members,
      List<Row> rows,
      List<Variable> driven,
      Set<Variable> fading,
      Expr initialVoltage,
      Expr area,
      Expr capacitance,
      Map<Variable, Expr> initial,
      Map<Variable, Expr> advance,
      Current current) {}

  /** An expression of one row of one block, both by index. */
  public record Reading(int block, int row, Expr value) {}

  /**
   * A synapse.
   *
   * @param received its states just after a spike, from those just before
   * @param jumps what a spike at {@link #ARRIVAL} adds to them, from those at the start of the step
   */
  public record Input(
      Model.Synapse synapse,
      Quantity delay,
      int block,
      int row,
      int member,
      Map<Variable, Expr> received,
      Map<Variable, Expr> jumps) {}

  public static final Variable VOLTAGE = new Variable(Role.VOLTAGE, "v", -1);
  public static final Variable PEER_VOLTAGE = new Variable(Role.PEER_VOLTAGE, "v_peer", -1);

  /** The time at the start of the step, or of its half. */
  public static final Variable TIME = new Variable(Role.TIME, "time", -1);

  /** The time at which a spike arrives. */
  public static final Variable ARRIVAL = new Variable(Role.TIME, "arrival", -1);

  /** Instants closer than this fraction of a step to a step's edge count as on it. */
  public static final double TIE = Edges.TIE;

  /** nF of 1 µm² at 1 µF/cm². */
  private static final double NANOFARADS = 1e-5;

  private final Stepper<?> stepper;
  private final Plan plan;
  private final Map<Column, Variable> variables = new HashMap<>();
  private final List<Block> blocks = new ArrayList<>();

  /** Discretises the model, and finds the faults that a simulation would. */
  public Equations(Model model, RunSettings settings) {
    stepper =
        Stepper.start(model, settings.withBackend(Backend.DUAL).withSettling(0), cell -> true);
    plan = stepper.plan;
    variables.put(plan.clock, TIME);
    plan.groups.forEach(group -> blocks.add(block(group)));
  }

  /** The fraction of the step that ends at {@code end} which lies after the instant. */
  public static Expr fractionAfter(Expr instant, Expr end, double dt) {
    return Edges.fractionAfter(instant, end, Expr.of(dt));
  }

  /** The variable for a parameter or constant of the model. No row holds it. */
  public static Variable named(String name) {
    return new Variable(Role.FIXED, name, -1);
  }

  /** The differentiated parameters. */
  public List<String> parameters() {
    return stepper.parameters();
  }

  public List<Block> blocks() {
    return List.copyOf(blocks);
  }

  /** The nodes of the cell with this index. */
  public List<Node> nodes(int cell) {
    List<Node> nodes = new ArrayList<>();
    for (Site site : plan.assembly.sites.get(cell)) {
      Mesh.Node parent = site.node.parent;
      Quantity cm = site.node.localise(site.setting(Cell.Property.CM, "", 1));
      nodes.add(
          new Node(
              site.describe(),
              parent == null ? -1 : parent.index,
              cm.mul(site.node.area).mul(NANOFARADS),
              plan.axial.quantities.get(site.index)));
    }
    return nodes;
  }

  public List<Compartment> compartments(String cell) {
    return stepper.compartments(cell);
  }

  public Address locate(Place place) {
    return address(plan.assembly.locate(place, place));
  }

  /** The quantity as it is at a place, with the distance put in. */
  public Quantity localise(Quantity quantity, Place place) {
    return plan.assembly.locate(place, place).node.localise(quantity);
  }

  public List<Input> inputs() {
    List<Input> inputs = new ArrayList<>();
    for (Assembly.Connection connection : plan.assembly.connections) {
      Group.Slot slot = Objects.requireNonNull(connection.instance().slot);
      Member member = slot.group().members.get(slot.member());
      Patch<Expr> patch = patch(slot.group());
      List<Expr> states = patch.states.get(slot.member());
      patch.time = Expr.variable(ARRIVAL);
      List<Expr> direct = member.dynamics.receive(patch.around(member), states);
      patch.dt = patch.time.sub(Expr.variable(TIME));
      List<Expr> before = member.dynamics.advance(patch.around(member), states);
      patch.dt = Expr.of(plan.settings.dt());
      List<Expr> after = member.dynamics.receive(patch.around(member), before);
      Map<Variable, Expr> received = new LinkedHashMap<>();
      Map<Variable, Expr> jumps = new LinkedHashMap<>();
      for (int i = 0; i < states.size(); i++) {
        if (!direct.get(i).equals(states.get(i))) {
          received.put(variable(member.states.get(i)), direct.get(i));
          jumps.put(variable(member.states.get(i)), after.get(i).sub(before.get(i)));
        }
      }
      int block = plan.groups.indexOf(slot.group());
      inputs.add(
          new Input(
              connection.synapse(),
              member.delay.quantities.get(slot.row()),
              block,
              slot.row(),
              slot.member(),
              received,
              jumps));
    }
    return inputs;
  }

  /** What a probe reads, given the states at the end of a step. */
  public Reading read(Probe probe) {
    stepper.read(probe);
    Site site = plan.assembly.locate(probe.place(), probe);
    Group membrane = Objects.requireNonNull(site.group);
    int row = site.index - membrane.nodes[0];
    Patch<Expr> patch = patch(membrane);
    Map<String, Expr> shared = new HashMap<>(Map.of("v", patch.voltage));
    for (Pool pool : membrane.pools.values()) {
      String ion = pool.ion.name();
      shared.put("i" + ion, patch.sum(patch.currents(), pool));
      shared.put("e" + ion, patch.ion(pool, Signal.REVERSAL));
      shared.put(ion + "i", patch.ion(pool, Signal.INSIDE));
      shared.put(ion + "o", patch.ion(pool, Signal.OUTSIDE));
    }
    Expr found = shared.get(probe.variable());
    if (found != null) {
      return new Reading(plan.groups.indexOf(membrane), row, found);
    }
    List<Group.Slot> slots = new ArrayList<>();
    membrane.members.forEach(member -> slots.add(new Group.Slot(membrane, slots.size(), row)));
    site.points.forEach(point -> slots.add(Objects.requireNonNull(point.slot)));
    for (Group.Slot slot : slots) {
      found = readable(slot).get(probe.variable());
      if (found != null) {
        return new Reading(plan.groups.indexOf(slot.group()), slot.row(), found);
      }
    }
    return new Reading(plan.groups.indexOf(membrane), row, Expr.variable(named(probe.variable())));
  }

  /** The values of the driven variables in a range of steps, as [row][step]. */
  public Map<Variable, double[][]> driven(long first, int steps) {
    List<Column> columns = new ArrayList<>(plan.columns.all);
    columns.removeIf(column -> column.kind != Column.Kind.DRIVEN);
    Map<Variable, double[][]> series = new HashMap<>();
    columns.forEach(column -> series.put(variable(column), new double[column.size][steps]));
    Drives drives = new Drives(plan);
    for (int step = 0; step < steps && !columns.isEmpty(); step++) {
      drives.fill(stepper.engine, stepper.seed, first + step);
      for (Column column : columns) {
        double[][] rows = Objects.requireNonNull(series.get(variable(column)));
        for (int row = 0; row < rows.length; row++) {
          rows[row][step] = stepper.engine.value(column, row);
        }
      }
    }
    return series;
  }

  private Map<String, Expr> readable(Group.Slot slot) {
    Member member = slot.group().members.get(slot.member());
    Map<String, Expr> own = new HashMap<>();
    own.put(member.name + ".i", patch(slot.group()).currents().get(slot.member()).total());
    own.put(member.name + ".weight", read(member.weight));
    for (List<Column> columns : List.of(member.states, member.parameters)) {
      columns.forEach(column -> own.put(variable(column).name(), read(column)));
    }
    return own;
  }

  /** Electrodes are seen as in the step that has just ended. */
  private Patch<Expr> patch(Group group) {
    double dt = plan.settings.dt();
    return new Patch<>(group, this::read, Expr.variable(TIME).sub(dt / 2), dt);
  }

  private Block block(Group group) {
    List<Column> named = name(group);
    List<Row> rows = new ArrayList<>();
    for (int row = 0; row < group.count; row++) {
      Map<Variable, Quantity> fixed = new LinkedHashMap<>();
      for (Column column : named) {
        if (column.kind == Column.Kind.FIXED) {
          fixed.put(variable(column), column.quantities.get(row));
        }
      }
      Site site = group.entries.get(row).site();
      Site peer = group.isJunction() ? plan.sites.get(group.peers[row]) : site;
      rows.add(new Row(address(site), address(peer), fixed));
    }
    Formulas formulas = new Formulas(plan);
    Function<Column, Expr> withoutCapacitance = c -> c.equals(group.cm) ? Expr.ZERO : read(c);
    Formulas.Linear<Expr> linear = formulas.linearise(group, withoutCapacitance);
    Map<Variable, Expr> initial = byVariable(formulas.initialise(group, this::read));
    initial.remove(VOLTAGE);
    return new Block(
        group.entries.get(0).stack().stream().map(instance -> instance.setup).toList(),
        rows,
        named.stream().map(this::variable).filter(one -> one.role() == Role.DRIVEN).toList(),
        plan.forgetting.columns.stream()
            .map(column -> column.equals(plan.voltage) ? VOLTAGE : variables.get(column))
            .filter(Objects::nonNull)
            .collect(Collectors.toSet()),
        read(group.initialVoltage),
        read(group.area),
        read(group.cm).mul(read(group.area)).mul(NANOFARADS),
        initial,
        byVariable(formulas.advance(group, this::read)),
        new Current(
            linear.current(), linear.diagonal(), linear.peerSlope(), byVariable(linear.stored())));
  }

  /** Gives the group's columns their variables, and lists those that only it has. */
  private List<Column> name(Group group) {
    variables.put(group.voltage, VOLTAGE);
    variables.put(group.peerVoltage, PEER_VOLTAGE);
    Map<Column, String> names = new LinkedHashMap<>();
    names.put(group.area, "area");
    names.put(group.diameter, "diameter");
    names.put(group.temperature, "celsius");
    names.put(group.cm, "cm");
    names.put(group.initialVoltage, "v_init");
    for (Pool pool : group.pools.values()) {
      String ion = pool.ion.name();
      names.put(pool.reversal, "e" + ion);
      names.put(pool.inside, ion + "i");
      names.put(pool.outside, ion + "o");
      names.put(Objects.requireNonNullElse(pool.total, plan.columns.zero), "i" + ion);
    }
    for (Member member : group.members) {
      Mechanism mechanism = member.profile.mechanism();
      for (int i = 0; i < member.parameters.size(); i++) {
        names.put(
            member.parameters.get(i), member.name + "." + mechanism.parameters().get(i).name());
      }
      for (int i = 0; i < member.states.size(); i++) {
        names.put(member.states.get(i), member.stateName(i));
      }
      for (int i = 0; i < member.noises.size(); i++) {
        names.put(member.noises.get(i), member.name + "." + mechanism.noises().get(i).name());
      }
      member.initial.forEach(
          (state, column) -> names.put(column, member.stateName(state) + ".init"));
      names.put(member.weight, member.name + ".weight");
    }
    names.remove(plan.columns.zero);
    names.forEach(
        (column, name) ->
            variables.put(column, new Variable(Role.valueOf(column.kind.name()), name, column.id)));
    return List.copyOf(names.keySet());
  }

  private Map<Variable, Expr> byVariable(Map<Column, Expr> written) {
    Map<Variable, Expr> result = new LinkedHashMap<>();
    written.forEach((column, value) -> result.put(variable(column), value));
    return result;
  }

  private Expr read(Column column) {
    return column.equals(plan.columns.zero) ? Expr.ZERO : Expr.variable(variable(column));
  }

  private Variable variable(Column column) {
    return Objects.requireNonNull(variables.get(column));
  }

  private static Address address(Site site) {
    return new Address(site.cell, site.node.index);
  }
}
