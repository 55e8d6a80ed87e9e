package org.dualcable.solver.internal.adaptive;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.dualcable.ad.internal.kernel.RowSweep;
import org.dualcable.solver.internal.plan.CoupledCells;
import org.dualcable.solver.internal.plan.Plan;

/**
 * Chooses the tangents τ of each cell's grid: the shift in time that best explains its
 * sensitivities S, so that what is left, S + x' τ, is least. With u each entry's unit:
 *
 * <pre>
 * τ = -Σ (x' S / u²) / (Σ (x' / u)² + ε²)
 * </pre>
 */
final class Slide {
  /** ε in mV/ms. A cell that moves more slowly than this has no phase to follow. */
  private static final double STILL = 0.1;

  private final StateVectors vectors;
  private final int width;
  private final int cells;
  private final RowSweep project;
  private final RowSweep spread;

  /** The address of each cell's Σ (x' / u)². */
  private final int speeds;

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
    project = new RowSweep(RowSweep.Form.ADD, width);
    spread = new RowSweep(RowSweep.Form.COPY, width);
    for (int i = 0; width > 0 && i < vectors.controlled.length; i++) {
      int entry = vectors.controlled[i];
      project.add(
          shift(vectors.cells[entry]),
          vectors.rows + entry * width,
          vectors.slideWeight + entry,
          0);
    }
    for (int i = 0; width > 0 && i < formulas.size(); i++) {
      int[] nodes = plan.groups.get(i).nodes;
      int rows = vectors.layout.rows(formulas.get(i).shift);
      for (int row = 0; row < nodes.length; row++) {
        spread.add(rows + row * width, shift(plan.sites.get(nodes[row]).cell), 0, 0);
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

  /** Finds τ at the newest point. */
  void follow(double[] m) {
    Arrays.fill(m, shift(0), shift(cells), 0);
    Arrays.fill(m, speeds, speeds + cells, STILL * STILL);
    project.run(m);
    int cell = 0;
    double sum = 0;
    for (int entry : vectors.controlled) {
      if (vectors.cells[entry] != cell) {
        m[speeds + cell] += sum;
        cell = vectors.cells[entry];
        sum = 0;
      }
      sum += m[vectors.slideWeight + entry] * m[vectors.rates + entry];
    }
    m[speeds + cell] += sum;
    for (cell = 0; cell < cells; cell++) {
      double factor = -1 / m[speeds + cell];
      for (int at = shift(cell); at < shift(cell + 1); at++) {
        m[at] *= factor;
      }
    }
  }

  /** Gives each instance of each group its cell's τ. */
  void spread(double[] m) {
    spread.run(m);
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
