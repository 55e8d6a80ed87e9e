package org.dualcable.solver.internal.adaptive;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.dualcable.ad.internal.kernel.RowSweep;
import org.dualcable.solver.internal.compiled.ArrayStore;
import org.dualcable.solver.internal.plan.CoupledCells;
import org.dualcable.solver.internal.plan.Plan;
import org.dualcable.solver.internal.plan.VoltageClamps;

/**
 * Chooses the tangents τ of each cell's grid: the shift in time that best explains the
 * sensitivities S of its voltages, so that what is left, S + v' τ, is least.
 *
 * <pre>
 * τ = -Σ v' S / (Σ v'² + ε²)
 * </pre>
 *
 * <p>Where a compartment's voltage moves fast, its own shift prevails: (λ² τ - v' S) / (λ² + v'²).
 * That is the shift of the time at which it passes any level. So where a rate jumps at some
 * voltage, τ ρ of {@link BdfFormulas} is the jump that this gives the sensitivities. States have no
 * say, since τ would then feed on that jump.
 */
final class Slide {
  /** ε in mV/ms. A cell that moves more slowly than this has no phase to follow. */
  private static final double STILL = 0.01;

  /** λ in mV/ms. */
  private static final double FAST = 2;

  private final StateVectors vectors;
  private final VoltageClamps clamps;
  private final int width;
  private final int cells;

  /** The nodes that have a membrane, and the entry of the first node's voltage. */
  private final int[] nodes;

  private final int firstVoltage;
  private final RowSweep project;
  private final RowSweep spread;
  private final RowSweep localise;

  /** Addresses, by cell: Σ v'² + ε², and 1 if it slides or else 0. */
  private final int speeds;

  private final int slides;

  /** The address of a row for each cell: Σ v' S. */
  private final int sums;

  /** Addresses, by node: the weights of its cell's τ and of its own S. */
  private final int onCell;

  private final int onOwn;

  /** The cell that stands for each cell's gap-coupled set. */
  final int[] leaders;

  /** By leader: the entries and the cells of its set. */
  private final int[][] entriesOfSet;

  private final int[][] cellsOfSet;

  Slide(Plan plan, StateVectors vectors, List<BdfFormulas> formulas) {
    this.vectors = vectors;
    width = vectors.layout.width;
    cells = plan.assembly.sites.size();
    speeds = vectors.layout.arena.allocate(cells);
    slides = vectors.layout.arena.allocate(cells);
    sums = vectors.layout.allocateRows(cells);
    onCell = vectors.layout.arena.allocate(plan.voltage.size);
    onOwn = vectors.layout.arena.allocate(plan.voltage.size);
    clamps = new VoltageClamps(plan);
    nodes =
        plan.sites.stream()
            .filter(site -> site.node.hasMembrane)
            .mapToInt(site -> site.index)
            .toArray();
    firstVoltage = vectors.index(plan.voltage);
    int voltageRows = vectors.layout.rows(plan.voltage);
    project = new RowSweep(RowSweep.Form.ADD, width);
    spread = new RowSweep(RowSweep.Form.COPY, width);
    localise = new RowSweep(RowSweep.Form.SCALE_AND_ADD, width);
    for (int i = 0; width > 0 && i < nodes.length; i++) {
      project.add(
          sums + cell(nodes[i]) * width,
          voltageRows + nodes[i] * width,
          vectors.rates + firstVoltage + nodes[i],
          0);
    }
    for (int i = 0; width > 0 && i < formulas.size(); i++) {
      int row = vectors.layout.rows(formulas.get(i).shift);
      for (int node : plan.groups.get(i).nodes) {
        spread.add(row, shift(cell(node)), 0, 0);
        localise.add(row, voltageRows + node * width, onOwn + node, onCell + node);
        row += width;
      }
    }
    leaders = CoupledCells.of(plan).leaders();
    entriesOfSet = byLeader(vectors.cells);
    cellsOfSet = byLeader(IntStream.range(0, cells).toArray());
  }

  private int[][] byLeader(int[] cellOfItem) {
    int[] counts = new int[cells];
    Arrays.stream(cellOfItem).filter(cell -> cell >= 0).forEach(cell -> counts[leaders[cell]]++);
    int[][] items = Arrays.stream(counts).mapToObj(int[]::new).toArray(int[][]::new);
    for (int item = cellOfItem.length - 1; item >= 0; item--) {
      if (cellOfItem[item] >= 0) {
        int leader = leaders[cellOfItem[item]];
        items[leader][--counts[leader]] = item;
      }
    }
    return items;
  }

  /** The address of a cell's τ. */
  int shift(int cell) {
    return vectors.shifts + cell * width;
  }

  private int cell(int node) {
    return vectors.cells[firstVoltage + node];
  }

  /** Finds each cell's τ at the working point, whose time is given. */
  void follow(ArrayStore store, double time) {
    double[] m = store.m;
    Arrays.fill(m, sums, sums + cells * width, 0);
    Arrays.fill(m, speeds, speeds + cells, STILL * STILL);
    project.run(m);
    for (int node : nodes) {
      double rate = m[vectors.rates + firstVoltage + node];
      m[speeds + cell(node)] += rate * rate;
    }
    for (int cell = 0; cell < cells; cell++) {
      // Under a clamp, the grid stays with the last event.
      if (!clamps.holds(cell, time, store)) {
        for (int lane = 0; lane < width; lane++) {
          m[shift(cell) + lane] = -m[sums + cell * width + lane] / m[speeds + cell];
        }
      }
    }
  }

  /** Gives each instance its τ, from the newest point, whose rates and time are given. */
  void spread(ArrayStore store, int rates, double time) {
    double[] m = store.m;
    for (int cell = 0; cell < cells; cell++) {
      m[slides + cell] = clamps.holds(cell, time, store) ? 0 : 1;
    }
    // A node with no membrane takes its cell's.
    Arrays.fill(m, onCell, onOwn, 1);
    for (int node : nodes) {
      double rate = m[rates + firstVoltage + node] * m[slides + cell(node)];
      double inverse = 1 / (rate * rate + FAST * FAST);
      m[onCell + node] = FAST * FAST * inverse;
      m[onOwn + node] = -rate * inverse;
    }
    spread.run(m);
    localise.run(m);
  }

  /**
   * Moves a gap-coupled set onto the grid of an event whose time has these tangents. Its rows
   * become S + x' τ, which is what the event's formula must see. The next step finds the new rates,
   * and takes them off again; that is the jump (x'before - x'after) τ.
   */
  void joinEvent(double[] m, int leader, double[] tangents) {
    for (int entry : entriesOfSet[leader]) {
      for (int lane = 0; lane < tangents.length; lane++) {
        m[vectors.rows + entry * width + lane] += m[vectors.rates + entry] * tangents[lane];
      }
      m[vectors.rates + entry] = 0;
    }
    for (int cell : cellsOfSet[leader]) {
      System.arraycopy(tangents, 0, m, shift(cell), tangents.length);
    }
  }
}
