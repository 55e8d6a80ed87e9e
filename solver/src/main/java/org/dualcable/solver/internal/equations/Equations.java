package org.dualcable.solver.internal.equations;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.dualcable.ad.internal.Expr;
import org.dualcable.solver.Backend;
import org.dualcable.solver.Cell;
import org.dualcable.solver.Compartment;
import org.dualcable.solver.Model;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.Place;
import org.dualcable.solver.Probe;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Setup;
import org.dualcable.solver.internal.events.Drives;
import org.dualcable.solver.internal.formulas.Patch;
import org.dualcable.solver.internal.mesh.Mesh;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.Group;
import org.dualcable.solver.internal.plan.Instance;
import org.dualcable.solver.internal.plan.Plan;
import org.dualcable.solver.internal.plan.Site;
import org.dualcable.solver.internal.run.CheckedModel;
import org.dualcable.solver.internal.run.Stepper;
import org.dualcable.solver.internal.stimuli.StepFraction;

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
  public static final double TIE = StepFraction.TIE;

  private final Stepper stepper;
  private final Plan plan;
  private final Variables variables;
  private final List<Block> blocks = new ArrayList<>();

  /** Discretises the model, and finds the faults that a simulation would. */
  public Equations(Model model, RunSettings settings) {
    if (settings.coarseSettling().isPresent()) {
      throw new ModelException("a model with coarse settling cannot be exported; use settle");
    }
    stepper =
        CheckedModel.unshared(
                model,
                settings
                    .withBackend(Backend.DUAL)
                    .withSettling(0)
                    .withIntegrator(settings.integrator())
                    .withSlidingGrid(false))
            .start();
    plan = stepper.plan;
    plan.groups.forEach(Equations::requireSelfContained);
    variables = new Variables(plan);
    BlockRecorder recorder = new BlockRecorder(plan, variables);
    plan.groups.forEach(group -> blocks.add(recorder.block(group)));
  }

  private static void requireSelfContained(Group group) {
    Instance last = group.entries.get(0).stack().stream().reduce((a, b) -> b).orElse(null);
    if (!group.sources.isEmpty()) {
      throw new ModelException(
          "a variable that is played or balanced cannot be exported: "
              + String.join(", ", group.sources.keySet()));
    } else if (last != null && group.isJunction() && !last.setup.mechanism().links().isEmpty()) {
      throw new ModelException(last.subject, "a link to another compartment cannot be exported");
    }
  }

  /** The fraction of the step that ends at {@code end} which lies after the instant. */
  public static Expr fractionAfter(Expr instant, Expr end, double dt) {
    return StepFraction.fractionAfter(instant, end, Expr.of(dt));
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
              cm.mul(site.node.area).mul(Patch.NANOFARADS),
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
    return new InputRecorder(plan, variables).inputs();
  }

  /** What a probe reads, given the states at the end of a step. */
  public Reading read(Probe probe) {
    stepper.read(probe); // Refuses what a simulation would.
    return new ProbeRecorder(plan, variables).read(probe);
  }

  /** The values of the driven variables in a range of steps, as [row][step]. */
  public Map<Variable, double[][]> driven(long first, int steps) {
    List<Column> columns = new ArrayList<>(plan.columns.all);
    columns.removeIf(column -> column.kind != Column.Kind.DRIVEN);
    Map<Variable, double[][]> series = new HashMap<>();
    columns.forEach(column -> series.put(variables.of(column), new double[column.size][steps]));
    Drives drives = new Drives(plan);
    for (int step = 0; step < steps && !columns.isEmpty(); step++) {
      drives.fill(stepper.integration.store(), plan.settings.seed(), first + step);
      for (Column column : columns) {
        double[][] rows = Objects.requireNonNull(series.get(variables.of(column)));
        for (int row = 0; row < rows.length; row++) {
          rows[row][step] = stepper.integration.store().value(column, row);
        }
      }
    }
    return series;
  }

  static Address address(Site site) {
    return new Address(site.cell, site.node.index);
  }
}
