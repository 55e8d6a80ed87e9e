package org.dualcable.solver.internal.adaptive;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.dualcable.solver.internal.compiled.Layout;
import org.dualcable.solver.internal.formulas.ContinuousForm;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.Plan;

/**
 * Where the adaptive integrator keeps its numbers. Each vector has an entry for every voltage,
 * state and input, in the order of the packed layout. All the ints here are addresses.
 */
final class StateVectors {
  /** A state's largest size so far counts as this many mV in its error. */
  private static final double MILLIVOLTS_PER_RANGE = 30;

  /** No state counts as smaller than this, in its own unit. */
  private static final double SMALLEST_RANGE = 1e-6;

  /** The unit of an entry whose error does not count. */
  private static final double UNCONTROLLED = 1e100;

  /** The past points that are kept: enough to interpolate within a step of the highest order. */
  static final int SLOTS = StepControl.HIGHEST_ORDER + 1;

  final Layout layout;
  final int size;

  /** The newest point, or the one being tried. */
  final int values;

  final int rates;
  final int rows;

  /** See {@link BdfWeights}. */
  final int predicted;

  final int base;
  final int baseRates;

  /** A state's change from its prediction if the voltage kept to its own, and its gain per mV. */
  final int increment;

  final int gain;

  /** How much of an entry counts as 1 mV, and the same if the step being tried is accepted. */
  final int unit;

  final int nextUnit;

  /** The unit per size of a state; 0 for a voltage. */
  final int unitPerSize;

  /** 1 where an entry has a rate. */
  final int moves;

  final int error;

  /** By node: the axial inflow that the voltages' rates would drive, and the holds in force. */
  final int axialRate;

  final int holds;

  /** A row for each cell: the tangents of its grid's time. */
  final int shifts;

  /** The time at which inputs are read, and g and 1/g of {@link BdfWeights}. */
  final Column clock;

  final Column g;
  final Column inverseG;
  final int[] slotValues = new int[SLOTS];
  final int[] slotRates = new int[SLOTS];
  final int[] slotRows = new int[SLOTS];

  /** Each entry's cell, or -1. */
  final int[] cells;

  /** The entries whose error counts: voltages with a membrane, and differential states. */
  final int[] controlled;

  private final Plan plan;

  StateVectors(Plan plan, List<ContinuousForm> forms) {
    this.plan = plan;
    layout = new Layout(plan, true);
    size = layout.packedSize;
    values = layout.packedValues;
    rows = layout.packedRows;
    rates = vector();
    predicted = vector();
    base = vector();
    baseRates = vector();
    increment = vector();
    gain = vector();
    unit = vector();
    nextUnit = vector();
    unitPerSize = vector();
    moves = vector();
    error = vector();

    axialRate = layout.arena.allocate(plan.sites.size());
    holds = layout.arena.allocate(plan.sites.size());
    shifts = layout.allocateRows(plan.assembly.sites.size());
    clock = plan.clock;
    g = layout.uniform();
    inverseG = layout.uniform();
    for (int slot = 0; slot < SLOTS; slot++) {
      slotValues[slot] = vector();
      slotRates[slot] = vector();
      slotRows[slot] = layout.allocateRows(size);
    }
    cells = new int[size];
    Arrays.fill(cells, -1);
    plan.nodesOfVariables()
        .forEach(
            (column, nodes) -> {
              for (int row = 0; row < nodes.length; row++) {
                cells[index(column) + row] = plan.sites.get(nodes[row]).cell;
              }
            });
    IntStream voltages =
        plan.sites.stream()
            .filter(site -> site.node.hasMembrane)
            .mapToInt(site -> index(plan.voltage) + site.index);
    IntStream states =
        forms.stream().flatMap(form -> form.differential.stream()).flatMapToInt(this::entries);
    controlled = IntStream.concat(voltages, states).sorted().toArray();
  }

  private int vector() {
    return layout.arena.allocate(size);
  }

  int index(Column column) {
    return layout.packedIndex(column);
  }

  private IntStream entries(Column column) {
    return IntStream.range(index(column), index(column) + column.size);
  }

  /** A column's part of a vector, with no tangents. */
  Column part(int vector, Column column) {
    return layout.view(vector + index(column), column.size);
  }

  /** Empties the newest point, and sets what a run starts with. */
  void reset(double[] m) {
    Arrays.fill(m, values, values + size, 0);
    Arrays.fill(m, rates, rates + size, 0);
    Arrays.fill(m, rows, rows + size * layout.width, 0);
    Arrays.fill(m, holds, holds + plan.sites.size(), 0);
    Arrays.fill(m, shifts, shifts + plan.assembly.sites.size() * layout.width, 0);
    Arrays.fill(m, unit, unit + size, UNCONTROLLED);
    int firstVoltage = index(plan.voltage);
    for (int entry : controlled) {
      boolean isVoltage = entry >= firstVoltage && entry < firstVoltage + plan.voltage.size;
      m[unitPerSize + entry] = isVoltage ? 0 : 1 / MILLIVOLTS_PER_RANGE;
      m[unit + entry] = isVoltage ? 1 : SMALLEST_RANGE / MILLIVOLTS_PER_RANGE;
      m[moves + entry] = 1;
    }
    entries(plan.voltage).forEach(entry -> m[moves + entry] = 1);
    plan.gathers.forEach(gather -> entries(gather.target()).forEach(entry -> m[moves + entry] = 1));
  }
}
