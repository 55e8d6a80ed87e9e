package org.dualcable.solver.internal.step;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.Arrays;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.internal.engine.Engine;
import org.dualcable.solver.internal.engine.StateView;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.Inventory;
import org.dualcable.solver.internal.plan.NamedValues;
import org.dualcable.solver.internal.plan.Plan;
import org.dualcable.solver.internal.plan.VoltageClamps;
import org.jspecify.annotations.Nullable;

/**
 * Fixed steps whose grid slides with each spike. No value changes.
 *
 * <p>While a cell spikes, its grid's time has the tangents τ, and its rows hold R = S + x' τ in
 * place of the sensitivities S, with x' from {@link StepRates}. After each step τ moves by
 *
 * <pre>
 * δ = -Σ v' R / (max(Σ v'², Σ (v'' dt)²) + ε²)      and      R += x' δ
 * </pre>
 *
 * <p>which keeps the voltages' rows from growing along the motion, where the error of the steps
 * would multiply them. Between spikes τ is 0, and costs nothing.
 *
 * <p>S = R - x' τ holds only if the steps add to R what they add to x' τ. So whatever acts on a
 * cell from outside does one of two things. It enters the rows by the same differences as x', as
 * noise, waveforms and arrivals in an upstroke do. Or the grid pauses: τ is 0 until the differences
 * have left the kink behind, as at any other arrival, a stimulus's edge or a parameter's change.
 */
final class SlidingGrid extends FixedGrid {
  /** A slide ends after this long with no fast change, ms. */
  private static final double QUIET = 2;

  /** An edge this near to a step, in steps, may act in it. */
  private static final double NEAR = 0.01;

  /** The steps after a kink's own whose differences span it. */
  private static final int KINKED_STEPS = 2;

  private final Plan plan;
  private final NamedValues values;
  private final VoltageClamps clamps;
  private final long quietSteps;
  private final SlidingSet[] setOfCell;
  private final SlidingSet[] sets;
  private final ShiftedRows rows;
  private final StepRates rates;
  private final StateView before;
  private final double[] row;
  private final Column[] voltages;

  /** Whether any set may have a τ other than 0, and whether any has a δ yet to be made. */
  private boolean isShifted;

  private boolean isMoving;

  /** Whether a parameter has changed since the last step. */
  private boolean isChanged;

  private boolean knowsSwitchTimes;
  private boolean isPinned;

  SlidingGrid(Plan plan, Integration integration, Engine<?> engine, NamedValues values) {
    super(integration, engine, plan.settings.dt());
    if (plan.settings.forgettingRate() > 0 || plan.settings.localSensitivities()) {
      throw new ModelException(
          "the grid cannot slide under local or fading sensitivities, as homeostasis uses");
    }
    this.plan = plan;
    this.values = values;
    clamps = new VoltageClamps(plan);
    quietSteps = 1 + Math.round(QUIET / dt);
    setOfCell = SlidingSet.byCell(plan);
    // A cell that another thread has needs no set here.
    sets =
        Arrays.stream(setOfCell)
            .distinct()
            .filter(set -> set.nodes.length > 0)
            .toArray(SlidingSet[]::new);
    rows = new ShiftedRows(plan, engine, setOfCell);
    rates = rows.rates;
    before = rows.stepBefore();
    row = new double[plan.lanes.count];
    voltages = new Column[] {plan.voltage};
  }

  @Override
  void restart() {
    isPinned = false;
    isShifted = false;
    rows.restart();
    for (SlidingSet set : sets) {
      set.remaining = 0;
      // One step does not give the rates yet, and a settled start has tangents.
      set.waiting = 1;
    }
  }

  @Override
  void beforeChange() {
    knowsSwitchTimes = false;
    if (!isChanged) {
      isChanged = true;
      Arrays.stream(sets).forEach(this::pause);
      slide();
    }
  }

  @Override
  void beforeInputs() {
    rates.nextStep(rows.inputs);
  }

  @Override
  void afterInputs() {
    if (isShifted) {
      rows.shiftInputs();
    }
  }

  /**
   * A pause in an upstroke would let the steps' error into the spike. Anywhere else it costs
   * nothing, and τ may be so large there that it magnifies the small error of sliding through a
   * kink.
   */
  @Override
  public void noteArrival(int cell) {
    if (!setOfCell[cell].isRunningAway(plan.voltage, rates)) {
      pause(setOfCell[cell]);
    }
  }

  @Override
  void beforeStep() {
    double time = integration.time();
    for (SlidingSet set : sets) {
      if (!knowsSwitchTimes) {
        set.findSwitchTimes(values);
      }
      if (set.switchesWithin(time - NEAR * dt, time + (1 + NEAR) * dt)) {
        pause(set);
      }
    }
    knowsSwitchTimes = true;
    isChanged = false;
    slide();
    rates.nextStep(rows.states);
  }

  @Override
  void afterStep() {
    if (row.length == 0 || isPinned) {
      return;
    }
    rates.update(voltages);
    double time = integration.time();
    isShifted = false;
    for (SlidingSet set : sets) {
      chooseMove(set, time);
      isShifted |= set.remaining > 0;
    }
    slide();
  }

  /** Writes a set's δ. */
  private void chooseMove(SlidingSet set, double time) {
    if (set.waiting > 0) {
      set.waiting--;
      return;
    }
    long remaining =
        set.isFast(rates.rates) && !isClamped(set, time) ? quietSteps : set.remaining - 1;
    if (remaining > 0) {
      set.remaining = remaining;
      set.follow(engine, plan.voltage, rates, row, rows.moves);
      isMoving = true;
    } else {
      endSlide(set);
    }
  }

  private void endSlide(SlidingSet set) {
    if (set.remaining > 0) {
      for (int at = set.at; at < set.at + row.length; at++) {
        rows.moves[at] = -rows.shifts[at];
      }
      isMoving = true;
    }
    set.remaining = 0;
  }

  private void pause(SlidingSet set) {
    if (!isPinned) {
      endSlide(set);
      set.waiting = KINKED_STEPS;
    }
  }

  private void slide() {
    if (isMoving) {
      isMoving = false;
      rows.move();
    }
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
    isShifted = true;
    for (SlidingSet set : sets) {
      set.remaining = 1;
    }
    Arrays.setAll(rows.moves, i -> 1 - rows.shifts[i]);
    rows.move();
  }

  @Override
  public double @Nullable [] shiftOf(int cell) {
    SlidingSet set = setOfCell[cell];
    return set.remaining > 0 ? Arrays.copyOfRange(rows.shifts, set.at, set.at + row.length) : null;
  }

  @Override
  public void noteJump(Column column, int at, double jump) {
    rates.skip(column, at, jump);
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
    return rows.shifts[setOfCell[cell].at + lane];
  }

  @Override
  public double tangent(Column column, int at, int lane) {
    return rows.tangent(column, at, lane);
  }

  @Override
  public int points() {
    return 2;
  }

  @Override
  public StateView point(int age) {
    return age == 0 ? rows : before;
  }

  @Override
  public double slopeWeight(int age) {
    return (age == 0 ? 1 : -1) / dt;
  }

  @Override
  void copyFrom(FixedGrid grid) {
    SlidingGrid other = (SlidingGrid) grid;
    rates.copyFrom(other.rates);
    System.arraycopy(other.rows.shifts, 0, rows.shifts, 0, rows.shifts.length);
    isShifted = other.isShifted;
    for (int i = 0; i < sets.length; i++) {
      sets[i].remaining = other.sets[i].remaining;
      sets[i].waiting = other.sets[i].waiting;
    }
  }

  @Override
  void write(DataOutputStream out, Inventory inventory) throws IOException {
    rates.write(out, inventory);
    for (SlidingSet set : setOfCell) {
      out.writeLong(set.remaining);
      out.writeInt(set.waiting);
      for (int lane = 0; lane < row.length; lane++) {
        out.writeDouble(rows.shifts[set.at + lane]);
      }
    }
  }

  @Override
  void read(DataInputStream in, Inventory inventory) throws IOException {
    rates.read(in, inventory);
    isChanged = false;
    knowsSwitchTimes = false;
    for (SlidingSet set : setOfCell) {
      set.remaining = in.readLong();
      set.waiting = in.readInt();
      for (int lane = 0; lane < row.length; lane++) {
        rows.shifts[set.at + lane] = in.readDouble();
      }
    }
    isShifted = true;
    rows.shiftInputs();
  }
}
