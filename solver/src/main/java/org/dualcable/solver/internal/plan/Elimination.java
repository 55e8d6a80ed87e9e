package org.dualcable.solver.internal.plan;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.dualcable.solver.ModelException;

/**
 * The order in which nodes leave the voltage equations. Branches go from their tips, with no
 * fill-in. Gap junctions make loops; their ends and the paths from these to each root form a core,
 * which is solved as a general sparse system, so junctions are fully implicit.
 */
public final class Elimination {
  /** Multiply-adds in one factoring of the core. Past this, one step would take a second. */
  private static final long MAX_CORE_WORK = 50_000_000;

  /** Nodes outside the core that have a parent, deepest first. */
  public final int[] branches;

  /** Roots outside the core. */
  public final int[] roots;

  /** The core's nodes, least connected first. */
  public final int[] core;

  /** For each of those, the later ones that it is coupled to when its turn comes. */
  public final List<int[]> coupled = new ArrayList<>();

  /** The order for trees joined by the gap junctions among {@code groups}. */
  public Elimination(int[] parents, List<Group> groups) {
    Map<Integer, Set<Integer>> neighbours = new HashMap<>();
    for (Group group : groups) {
      for (int i = 0; i < group.peers.length; i++) {
        join(neighbours, group.nodes[i], group.peers[i]);
      }
    }
    Set<Integer> climbed = new TreeSet<>();
    for (int end : List.copyOf(neighbours.keySet())) {
      for (int node = end; climbed.add(node) && parents[node] >= 0; node = parents[node]) {
        join(neighbours, node, parents[node]);
      }
    }
    roots =
        IntStream.range(0, parents.length)
            .filter(i -> parents[i] < 0 && !climbed.contains(i))
            .toArray();
    branches = deepestFirst(parents).filter(i -> parents[i] >= 0 && !climbed.contains(i)).toArray();
    core = orderCore(neighbours);
  }

  private static IntStream deepestFirst(int[] parents) {
    int[] depths = new int[parents.length];
    int[] path = new int[parents.length];
    long[] keys = new long[parents.length];
    for (int i = 0; i < parents.length; i++) {
      int length = 0;
      for (int node = i; parents[node] >= 0 && depths[node] == 0; node = parents[node]) {
        path[length++] = node;
      }
      while (length > 0) {
        int node = path[--length];
        depths[node] = depths[parents[node]] + 1;
      }
      keys[i] = -((long) depths[i] << 32 | i);
    }
    Arrays.sort(keys);
    return Arrays.stream(keys).mapToInt(key -> (int) -key);
  }

  private int[] orderCore(Map<Integer, Set<Integer>> neighbours) {
    int[] order = new int[neighbours.size()];
    TreeSet<Long> byDegree = new TreeSet<>();
    neighbours.keySet().forEach(node -> byDegree.add(rank(neighbours, node)));
    long work = 0;
    for (int turn = 0; turn < order.length; turn++) {
      int pivot = Objects.requireNonNull(byDegree.pollFirst()).intValue();
      Set<Integer> around = Objects.requireNonNull(neighbours.remove(pivot));
      work += (long) around.size() * around.size();
      if (work > MAX_CORE_WORK) {
        throw new ModelException(
            "the gap junctions join too many cells too densely to be solved together");
      }
      for (int node : around) {
        byDegree.remove(rank(neighbours, node));
        Set<Integer> theirs = Objects.requireNonNull(neighbours.get(node));
        theirs.addAll(around);
        theirs.remove(node);
        theirs.remove(pivot);
        byDegree.add(rank(neighbours, node));
      }
      order[turn] = pivot;
      coupled.add(around.stream().mapToInt(node -> node).toArray());
    }
    return order;
  }

  private static long rank(Map<Integer, Set<Integer>> neighbours, int node) {
    return (long) Objects.requireNonNull(neighbours.get(node)).size() << 32 | node;
  }

  private static void join(Map<Integer, Set<Integer>> neighbours, int a, int b) {
    neighbours.computeIfAbsent(a, unused -> new TreeSet<>()).add(b);
    neighbours.computeIfAbsent(b, unused -> new TreeSet<>()).add(a);
  }
}
