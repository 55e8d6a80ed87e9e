package org.dualcable.solver.internal.step;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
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

  private final StateView now = new AtFixedTime();
  private final StateView before = new StepBefore();
  private final Map<Column, int[]> nodes;
  private boolean isPinned;

  SlidingGrid(Plan plan, Integration integration, Engine<?> engine, NamedValues values) {
    super(integration, engine, plan.settings.dt());
    this.plan = plan;
    this.values = values;
    if (plan.settings.forgettingRate() > 0 || plan.settings.localSensitivities()) {
      throw new ModelException(
          "the grid cannot slide under local or fading sensitivities, as homeostasis uses");
    }
    nodes = plan.nodesOfVariables();
    rates = new StepRates(plan, engine, nodes.keySet());
    int[] leaders = CoupledCells.of(plan).leaders();
    Map<Integer, SlidingSet> byLeader = new TreeMap<>();
    setOfCell =
        Arrays.stream(leaders)
            .mapToObj(
                leader ->
                    byLeader.computeIfAbsent(leader, unused -> new SlidingSet(plan, engine, rates)))
            .toArray(SlidingSet[]::new);
    sets = byLeader.values().toArray(new SlidingSet[0]);
    clamps = new VoltageClamps(plan);
    IntStream.range(0, leaders.length).forEach(cell -> setOfCell[cell].cells.add(cell));
    Set<Column> given = new LinkedHashSet<>();
    for (Group group : plan.groups) {
      for (Member member : group.members) {
        given.addAll(member.inputs());
      }
    }

    inputs = given.toArray(new Column[0]);
    states =
        nodes.keySet().stream().filter(column -> !given.contains(column)).toArray(Column[]::new);

    for (Map.Entry<Column, int[]> entry : nodes.entrySet()) {
      Column column = entry.getKey();

      for (int i = 0; i < column.size; i++) {
        SlidingSet set = setOf(entry.getValue()[i]);
        (given.contains(column) ? set.inputs : set.states).add(new Inventory.Item(column, i));
      }
    }
    for (SlidingSet set : sets) {
      set.nodes =
          set.states.stream()
              .filter(item -> item.column().equals(plan.voltage))
              .mapToInt(Inventory.Item::row)
              .toArray();
    }
    for (Switches.Switch one : Switches.of(plan)) {
      // A waveform's jumps are in its input's own rate.
      if (!one.isSampled()) {
        setOf(one.node()).switches.add(one);
      }
    }
  }

  private SlidingSet setOf(int node) {
    return setOfCell[plan.sites.get(node).cell];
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
      Arrays.fill(set.shift, 0);
      set.shiftInputs();
    }
  }

  @Override
  void beforeInputs() {
    rates.closeStep(inputs);
    rates.openStep(inputs);
    rates.closeStep(states);
  }

  @Override
  void beforeStep() {
    rates.openStep(states);
    for (SlidingSet set : sets) {
      if (set.remaining > 0) {
        set.shiftInputs();
      }
    }
  }

  @Override
  void afterStep() {
    for (int i = 0; plan.lanes.count > 0 && !isPinned && i < sets.length; i++) {
      SlidingSet set = sets[i];
      if (!knowsSwitchTimes) {
        set.findSwitchTimes(values);
      }
      if (set.frozen > 0) {
        set.frozen--;
        continue;
      }
      set.remaining =
          set.isFast() && !isClamped(set)
              ? 1 + Math.round(QUIET / dt)
              : Math.max(0, set.remaining - 1);
      double time = integration.time();
      if (set.remaining > 0 && set.switchesWithin(time - 2.01 * dt, time + 1.01 * dt)) {
        set.remaining = 0;
      }
      if (set.remaining > 0) {
        set.follow();
      } else if (set.isShifted()) {
        set.moveTo(0);
      }
    }
    knowsSwitchTimes = true;
  }

  private boolean isClamped(SlidingSet set) {
    for (int i = 0; i < set.cells.size(); i++) {
      if (clamps.holds(set.cells.get(i), integration.time(), engine)) {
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
      set.moveTo(1);
    }
  }

  @Override
  public double @Nullable [] shiftOf(int cell) {
    return setOfCell[cell].remaining > 0 ? setOfCell[cell].shift : null;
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
    return setOfCell[cell].shift[lane];
  }

  @Override
  public double tangent(Column column, int at, int lane) {
    return engine.tangent(column, at, lane) - rate(column, at) * setOf(column, at).shift[lane];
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
    for (int i = 0; i < sets.length; i++) {
      System.arraycopy(other.sets[i].shift, 0, sets[i].shift, 0, plan.lanes.count);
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
      for (double tangent : set.shift) {
        out.writeDouble(tangent);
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
      for (int lane = 0; lane < set.shift.length; lane++) {
        set.shift[lane] = in.readDouble();
      }
      set.shiftInputs();
    }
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
        double[] shift = setOf(column, at).shift;
        for (int lane = 0; lane < shift.length; lane++) {
          into[first + lane] -= rate * shift[lane];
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
