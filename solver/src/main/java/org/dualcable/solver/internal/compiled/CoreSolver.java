package org.dualcable.solver.internal.compiled;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.dualcable.ad.internal.kernel.RowSweep;
import org.dualcable.solver.internal.plan.Elimination;
import org.dualcable.solver.internal.plan.Plan;

/** Sparse LU, planned once, for the nodes that gap junctions join into loops. */
final class CoreSolver {
  final int[] nodes;

  private final List<int[]> coupled;
  private final int diagonal;
  private final int right;
  private final Map<Long, Integer> offDiagonal = new HashMap<>();
  private final int firstEntry;

  /** Pairs of addresses that fill the matrix: the first gets the second, added or subtracted. */
  private final int[] added;

  private final int[] subtracted;

  /**
   * For each pivot with n neighbours: n addresses below it, n beside it, and the n² that it
   * updates. The first 2n end up negated and divided by the pivot, which ends up inverted.
   */
  private final int[][] addresses;

  CoreSolver(
      Plan plan,
      Elimination order,
      Layout memory,
      List<CableSystem.Terms> points,
      int diagonal,
      int right) {
    nodes = order.core;
    coupled = order.coupled;
    this.diagonal = diagonal;
    this.right = right;
    for (int turn = 0; turn < nodes.length; turn++) {
      for (int other : coupled.get(turn)) {
        offDiagonal.put(key(nodes[turn], other), offDiagonal.size());
        offDiagonal.put(key(other, nodes[turn]), offDiagonal.size());
      }
    }
    firstEntry = memory.arena.allocate(offDiagonal.size());
    IntStream.Builder plus = IntStream.builder();
    IntStream.Builder minus = IntStream.builder();
    for (int node : nodes) {
      int parent = plan.parents[node];
      int conductance = memory.values(plan.axial) + node;
      if (parent >= 0) {
        plus.add(entry(node, node)).add(conductance).add(entry(parent, parent)).add(conductance);
        minus.add(entry(node, parent)).add(conductance).add(entry(parent, node)).add(conductance);
      }
    }
    for (CableSystem.Terms part : points) {
      for (int i = 0; i < part.group().peers.length; i++) {
        plus.add(entry(part.group().nodes[i], part.group().peers[i])).add(part.peerSlope() + i);
      }
    }
    added = plus.build().toArray();
    subtracted = minus.build().toArray();
    addresses = new int[nodes.length][];
    for (int turn = 0; turn < nodes.length; turn++) {
      addresses[turn] = planPivot(nodes[turn], coupled.get(turn));
    }
  }

  private int[] planPivot(int pivot, int[] around) {
    int n = around.length;
    int[] planned = new int[n * (n + 2)];
    for (int i = 0; i < n; i++) {
      planned[i] = entry(around[i], pivot);
      planned[n + i] = entry(pivot, around[i]);
      for (int j = 0; j < n; j++) {
        planned[n * (i + 2) + j] = entry(around[i], around[j]);
      }
    }
    return planned;
  }

  /** Appends the core's part of the tangent solve. */
  void planTangents(RowSweep down, RowSweep up, int rows, int width, int zero, int one) {
    for (int turn = 0; turn < nodes.length; turn++) {
      int[] around = coupled.get(turn);
      for (int i = 0; i < around.length; i++) {
        down.add(rows + around[i] * width, rows + nodes[turn] * width, addresses[turn][i], one);
      }
    }
    for (int turn = nodes.length - 1; turn >= 0; turn--) {
      int row = rows + nodes[turn] * width;
      int[] around = coupled.get(turn);
      up.add(row, row, zero, diagonal + nodes[turn]);
      for (int i = 0; i < around.length; i++) {
        up.add(row, rows + around[i] * width, addresses[turn][around.length + i], one);
      }
    }
  }

  /** Factors and solves. Returns the sum of the solution, which shows whether it is finite. */
  double solve(double[] m) {
    if (nodes.length == 0) {
      return 0;
    }
    Arrays.fill(m, firstEntry, firstEntry + offDiagonal.size(), 0);
    for (int i = 0; i < added.length; i += 2) {
      m[added[i]] += m[added[i + 1]];
    }
    for (int i = 0; i < subtracted.length; i += 2) {
      m[subtracted[i]] -= m[subtracted[i + 1]];
    }
    for (int turn = 0; turn < nodes.length; turn++) {
      eliminate(m, nodes[turn], coupled.get(turn), addresses[turn]);
    }
    double sum = 0;
    for (int turn = nodes.length - 1; turn >= 0; turn--) {
      int[] around = coupled.get(turn);
      double x = m[right + nodes[turn]] * m[diagonal + nodes[turn]];
      for (int i = 0; i < around.length; i++) {
        x += m[addresses[turn][around.length + i]] * m[right + around[i]];
      }
      m[right + nodes[turn]] = x;
      sum += x;
    }
    return sum;
  }

  private void eliminate(double[] m, int pivot, int[] around, int[] at) {
    int n = around.length;
    double inverse = 1 / m[diagonal + pivot];
    m[diagonal + pivot] = inverse;
    for (int i = 0; i < n; i++) {
      double factor = -inverse * m[at[i]];
      m[at[i]] = factor;
      m[right + around[i]] += factor * m[right + pivot];
      for (int j = 0; j < n; j++) {
        m[at[n * (i + 2) + j]] += factor * m[at[n + j]];
      }
    }
    for (int j = 0; j < n; j++) {
      m[at[n + j]] *= -inverse;
    }
  }

  private int entry(int row, int column) {
    return row == column
        ? diagonal + row
        : firstEntry + Objects.requireNonNull(offDiagonal.get(key(row, column)));
  }

  /** Multiplied by an odd number, since a Long hashes to the exclusive or of its halves. */
  private static long key(int row, int column) {
    return ((long) row << 32 | column) * 0x9E3779B97F4A7C15L;
  }
}
