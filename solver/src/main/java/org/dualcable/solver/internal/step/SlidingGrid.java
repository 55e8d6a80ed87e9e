package org.dualcable.solver.internal.step;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import org.dualcable.ad.internal.kernel.Arena;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.internal.engine.Engine;
import org.dualcable.solver.internal.engine.StateView;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.CoupledCells;
import org.dualcable.solver.internal.plan.Group;
import org.dualcable.solver.internal.plan.Inventory;
import org.dualcable.solver.internal.plan.Member;
import org.dualcable.solver.internal.plan.NamedValues;
import org.dualcable.solver.internal.plan.Plan;
import org.dualcable.solver.internal.plan.Switches;
import org.dualcable.solver.internal.plan.VoltageClamps;
import org.jspecify.annotations.Nullable;

/**
 * Fixed steps whose grid slides with each spike. No value changes.
 *
 * <p>While a cell spikes, its grid's time has the tangents τ, and its rows hold R = S + x' τ in
 * place of the sensitivities S, with x' from {@link StepRates}. After each step τ moves by
 *
 * <pre>
 * δ = -Σ v' R / (Σ v'² + ε²)      and      R += x' δ
 * </pre>
 *
 * <p>which keeps the voltages' rows from growing along the motion, where the error of the steps
 * would multiply them. Between spikes τ is 0, and costs nothing. It is also 0 around the edge of a
 * stimulus, where x' is not known.
 */
final class SlidingGrid extends FixedGrid {
  /** A slide ends after this long with no fast change, ms. */
  private static final double QUIET = 2;

  private final long quietSteps;

  /** eFEL's rate for the onset of a spike, mV/ms. */
  private static final double UPSTROKE = 10;

  /** The sliding sets at which a spike arrives in the coming step. */
  private final List<SlidingSet> expecting = new ArrayList<>();

  private final Plan plan;
  private final Column[] inputs;
  private final Column[] states;

  private final StepRates rates;
  private final VoltageClamps clamps;
  private final NamedValues values;
  private boolean knowsSwitchTimes;

  /** By cell; those of one gap-coupled set are the same object. */
  private final SlidingSet[] setOfCell;

  private final SlidingSet[] sets;

  /** τ and δ, as {@link Engine.Motion} has them. */
  private final double[] shifts;

  private final double[] moves;
  private final double[] row;
  private final Column[] voltages;
  private final Engine.Motion ofStates;
  private final Engine.Motion ofInputs;

  /** Whether any set may have a τ other than 0. */
  private boolean isShifted;

  private final StateView now = new AtFixedTime();
  private final StateView before = new StepBefore();
  private final Map<Column, int[]> nodes;
  private boolean isPinned;

  SlidingGrid(Plan plan, Integration integration, Engine<?> engine, NamedValues values) {
    super(integration, engine, plan.settings.dt());
    this.plan = plan;
    this.values = values;
    quietSteps = 1 + Math.round(QUIET / dt);
    if (plan.settings.forgettingRate() > 0 || plan.settings.localSensitivities()) {
      throw new ModelException(
          "the grid cannot slide under local or fading sensitivities, as homeostasis uses");
    }
    nodes = plan.nodesOfVariables();
    rates = new StepRates(plan, engine, nodes.keySet());
    int[] leaders = CoupledCells.of(plan).leaders();
    int width = Arena.rowWidth(plan.lanes.count);
    Map<Integer, List<Integer>> cells = new TreeMap<>();
    Map<Integer, List<Integer>> nodesOfSet = new HashMap<>();
    for (int cell = 0; cell < leaders.length; cell++) {
      cells.computeIfAbsent(leaders[cell], unused -> new ArrayList<>()).add(cell);
    }
    for (int node = 0; node < plan.cells.length; node++) {
      nodesOfSet.computeIfAbsent(leaders[plan.cells[node]], unused -> new ArrayList<>()).add(node);
    }
    setOfCell = new SlidingSet[leaders.length];
    cells.forEach(
        (leader, own) -> {
          List<Integer> ownNodes = nodesOfSet.getOrDefault(leader, List.of());
          SlidingSet set = new SlidingSet(ints(own), ints(ownNodes), leader * width);
          own.forEach(cell -> setOfCell[cell] = set);
        });
    // A cell that another thread has needs no set here.
    sets =
        Arrays.stream(setOfCell)
            .distinct()
            .filter(set -> set.nodes.length > 0)
            .toArray(SlidingSet[]::new);
    shifts = new double[leaders.length * width];
    moves = new double[shifts.length];
    row = new double[plan.lanes.count];
    voltages = new Column[] {plan.voltage};
    clamps = new VoltageClamps(plan);
    Set<Column> given = new LinkedHashSet<>();
    for (Group group : plan.groups) {
      for (Member member : group.members) {
        given.addAll(member.inputs());
      }
    }

    inputs = given.toArray(new Column[0]);
    states =
        nodes.keySet().stream().filter(column -> !given.contains(column)).toArray(Column[]::new);

    ofStates = new Engine.Motion(states, rates.offsets, rates.rates, moves, false);
    ofInputs = new Engine.Motion(inputs, rates.offsets, rates.rates, shifts, true);
    for (Switches.Switch one : Switches.of(plan)) {
      // A waveform's jumps are in its input's own rate.
      if (!one.isSampled()) {
        setOf(one.node()).switches.add(one);
      }
    }
  }

  private static int[] ints(List<Integer> numbers) {
    return numbers.stream().mapToInt(number -> number).toArray();
  }

  private SlidingSet setOf(int node) {
    return setOfCell[plan.cells[node]];
  }

  /** A membrane group's voltages are a slice of all of them. */
  private SlidingSet setOf(Column column, int at) {
    return setOf(
        column.id == plan.voltage.id
            ? column.offset + at
            : Objects.requireNonNull(nodes.get(column))[at]);
  }

  @Override
  void beforeChange() {
    knowsSwitchTimes = false;
  }

  @Override
  void restart() {
    isPinned = false;
    rates.openStep(inputs);
    rates.openStep(states);
    rates.forgetChanges();
    for (SlidingSet set : sets) {
      set.remaining = 0;
      // One step does not give the rates yet, and a settled start has tangents.
      set.frozen = 1;
    }
    Arrays.fill(shifts, 0);
    isShifted = false;
    shiftInputs();
  }

  @Override
  void beforeInputs() {
    if (!expecting.isEmpty()) {
      endSlidesBeforeArrivals();
    }
    rates.closeStep(inputs);
    rates.openStep(inputs);
    rates.closeStep(states);
  }

  @Override
  void beforeStep() {
    rates.openStep(states);
    if (isShifted) {
      shiftInputs();
    }
  }

  /** An input has no sensitivity of its own, so its row is its rate times τ. */
  private void shiftInputs() {
    if (row.length > 0 && inputs.length > 0) {
      rates.update(inputs);
      engine.addMotion(ofInputs);
    }
  }

  @Override
  void afterStep() {
    if (row.length == 0 || isPinned) {
      return;
    }
    rates.update(voltages);
    double time = integration.time();
    boolean isMoving = false;
    isShifted = false;
    for (SlidingSet set : sets) {
      if (!knowsSwitchTimes) {
        set.findSwitchTimes(values);
      }
      isMoving |= chooseMove(set, time);
      isShifted |= set.remaining > 0;
    }
    knowsSwitchTimes = true;
    if (isMoving) {
      slide();
    }
  }

  /** Writes a set's δ, and says whether it has one. */
  private boolean chooseMove(SlidingSet set, double time) {
    if (set.frozen > 0) {
      set.frozen--;
      return false;
    }
    boolean wasSliding = set.remaining > 0;
    long remaining =
        set.isFast(rates.rates) && !isClamped(set, time) ? quietSteps : set.remaining - 1;
    double edge = wasSliding || remaining > 0 ? set.nextSwitch(time - 2.01 * dt) : time;
    if (edge <= time + 0.01 * dt) {
      // The rates are not known. τ is 0 by now, unless an arrival froze it before the edge.
      return false;
    }
    set.remaining = edge <= time + 1.01 * dt ? 0 : remaining;
    if (set.remaining > 0) {
      set.follow(engine, plan.voltage, rates.rates, row, moves);
      return true;
    }
    for (int at = set.at; wasSliding && at < set.at + row.length; at++) {
      moves[at] = -shifts[at];
    }
    return wasSliding;
  }

  /** R += x' δ, and τ += δ. */
  private void slide() {
    rates.update(states);
    engine.addMotion(ofStates);
    for (int i = 0; i < shifts.length; i++) {
      shifts[i] += moves[i];
      moves[i] = 0;
    }
    shiftInputs();
  }

  private boolean isClamped(SlidingSet set, double time) {
    for (int cell : set.cells) {
      if (clamps.holds(cell, time, engine)) {
        return true;
      }
    }
    return false;
  }

  /** Shifts the whole grid by 1 in every lane, for good. No sensitivity should notice. */
  void pin() {
    isPinned = true;
    for (SlidingSet set : sets) {
      set.remaining = 1;
    }
    Arrays.setAll(moves, i -> 1 - shifts[i]);
    isShifted = true;
    slide();
  }

  @Override
  public double @Nullable [] shiftOf(int cell) {
    SlidingSet set = setOfCell[cell];
    return set.remaining > 0 ? Arrays.copyOfRange(shifts, set.at, set.at + row.length) : null;
  }

  @Override
  public void expectArrival(int cell) {
    SlidingSet set = setOfCell[cell];
    if (!isPinned && set.remaining > 0 && set.frozen == 0) {
      expecting.add(set);
    }
  }

  /** An arrival bends the rates, so a slide ends before it unless a spike needs it to go on. */
  private void endSlidesBeforeArrivals() {
    rates.update(voltages);
    for (SlidingSet set : expecting) {
      if (!set.isFasterThan(UPSTROKE, rates.rates)) {
        set.remaining = 0;
        for (int at = set.at; at < set.at + row.length; at++) {
          moves[at] = -shifts[at];
        }
      }
    }
    expecting.clear();
    slide();
  }

  @Override
  public void noteArrival(int cell) {
    setOfCell[cell].frozen = 2;
  }

  @Override
  public void noteChange(Column column, int at, double change) {
    rates.setChange(column, at, change);
  }

  @Override
  public double rate(Column column, int at) {
    return rates.rate(column, at);
  }

  @Override
  public double shift(int cell, int lane) {
    return shifts[setOfCell[cell].at + lane];
  }

  @Override
  public double tangent(Column column, int at, int lane) {
    double motion = rate(column, at) * shifts[setOf(column, at).at + lane];
    // Other cells' slides add zeros to this one's rows, which must not show even in a zero's sign.
    return engine.tangent(column, at, lane) - motion + 0.0;
  }

  @Override
  public int points() {
    return 2;
  }

  @Override
  public StateView point(int age) {
    return age == 0 ? now : before;
  }

  @Override
  public double slopeWeight(int age) {
    return (age == 0 ? 1 : -1) / dt;
  }

  @Override
  void copyFrom(FixedGrid grid) {
    SlidingGrid other = (SlidingGrid) grid;
    rates.copyFrom(other.rates);
    System.arraycopy(other.shifts, 0, shifts, 0, shifts.length);
    isShifted = other.isShifted;
    for (int i = 0; i < sets.length; i++) {
      sets[i].remaining = other.sets[i].remaining;
      sets[i].frozen = other.sets[i].frozen;
    }
  }

  @Override
  void write(DataOutputStream out, Inventory inventory) throws IOException {
    rates.write(out, inventory);
    for (SlidingSet set : setOfCell) {
      out.writeLong(set.remaining);
      out.writeInt(set.frozen);
      for (int lane = 0; lane < row.length; lane++) {
        out.writeDouble(shifts[set.at + lane]);
      }
    }
  }

  @Override
  void read(DataInputStream in, Inventory inventory) throws IOException {
    rates.read(in, inventory);
    knowsSwitchTimes = false;
    for (SlidingSet set : setOfCell) {
      set.remaining = in.readLong();
      set.frozen = in.readInt();
      for (int lane = 0; lane < row.length; lane++) {
        shifts[set.at + lane] = in.readDouble();
      }
    }
    isShifted = true;
    shiftInputs();
  }

  private class AtFixedTime implements StateView {
    @Override
    public double value(Column column, int at) {
      return engine.value(column, at);
    }

    @Override
    public void copyTangents(Column column, int at, double[] into, int first) {
      engine.copyTangents(column, at, into, first);
      if (column.kind == Column.Kind.STATE) {
        double rate = rate(column, at);
        int shift = setOf(column, at).at;
        for (int lane = 0; lane < row.length; lane++) {
          into[first + lane] = into[first + lane] - rate * shifts[shift + lane] + 0.0;
        }
      }
    }
  }

  /** Only its values are used, for rates. */
  private final class StepBefore extends AtFixedTime {
    @Override
    public double value(Column column, int at) {
      return super.value(column, at)
          - (column.kind == Column.Kind.STATE ? dt * rates.rate(column, at) : 0);
    }
  }
}
