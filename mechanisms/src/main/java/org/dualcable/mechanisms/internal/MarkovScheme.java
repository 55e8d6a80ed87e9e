package org.dualcable.mechanisms.internal;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.dualcable.ad.Real;

/**
 * Backward Euler for first-order kinetic schemes. Each pivot is formed as a sum of rates, after
 * Grassmann, Taksar and Heyman, and nothing is subtracted. Occupancies therefore stay positive and
 * keep their total to rounding, however stiff the scheme or long the step.
 */
public final class MarkovScheme {
  /** A step after which every scheme is at its steady state, ms. */
  public static final double FOREVER = 1e18;

  /** A one-way flow between states by index, with its rate in 1/ms. */
  public record Transition<T>(int from, int to, T rate) {}

  private MarkovScheme() {}

  /** The states after {@code dt}. Those that no transition touches are unchanged. */
  public static <T extends Real<T>> List<T> step(
      List<Transition<T>> transitions, List<T> states, T dt) {
    SortedMap<Integer, Node<T>> nodes = new TreeMap<>();
    for (Transition<T> transition : transitions) {
      Node<T> from = nodes.computeIfAbsent(transition.from(), i -> new Node<>(states.get(i)));
      nodes.computeIfAbsent(transition.to(), i -> new Node<>(states.get(i)));
      if (transition.from() != transition.to()) {
        from.outflows.merge(transition.to(), transition.rate().mul(dt), T::add);
      }
    }
    nodes.forEach((index, node) -> node.eliminate(index, nodes.tailMap(index + 1)));
    List<T> result = new ArrayList<>(states);
    List<Integer> order = new ArrayList<>(nodes.keySet());
    List<Node<T>> eliminated = new ArrayList<>(nodes.values());
    for (int i = order.size() - 1; i >= 0; i--) {
      result.set(order.get(i), eliminated.get(i).solve(result));
    }
    return result;
  }

  /** For each state in a scheme, the lowest index among the states connected to it. */
  static <T> Map<Integer, Integer> components(List<Transition<T>> transitions) {
    Map<Integer, Integer> labels = new HashMap<>();
    for (Transition<T> transition : transitions) {
      int a = labels.computeIfAbsent(transition.from(), i -> i);
      int b = labels.computeIfAbsent(transition.to(), i -> i);
      labels.replaceAll((state, label) -> label == Math.max(a, b) ? Math.min(a, b) : label);
    }
    return labels;
  }

  private static final class Node<T extends Real<T>> {
    final SortedMap<Integer, T> outflows = new TreeMap<>();
    final SortedMap<Integer, T> inflows = new TreeMap<>();
    T amount;
    T retained;
    T inversePivot;

    Node(T amount) {
      this.amount = amount;
      retained = amount.constant(1);
      inversePivot = retained;
    }

    /** Reroutes all that flows through this state to where it would end up. */
    void eliminate(int index, SortedMap<Integer, Node<T>> later) {
      inversePivot = outflows.values().stream().reduce(retained, T::add).divInto(1);
      later.forEach(
          (other, node) -> {
            T outflow = outflows.get(other);
            if (outflow != null) {
              node.amount = node.amount.add(outflow.mul(inversePivot).mul(amount));
            }
            T inflow = node.outflows.remove(index);
            if (inflow != null) {
              inflows.put(other, inflow);
              T share = inflow.mul(inversePivot);
              node.retained = node.retained.add(share.mul(retained));
              outflows.forEach(
                  (target, onward) -> {
                    if (!target.equals(other)) {
                      node.outflows.merge(target, share.mul(onward), T::add);
                    }
                  });
            }
          });
    }

    T solve(List<T> solved) {
      T sum = amount;
      for (Map.Entry<Integer, T> inflow : inflows.entrySet()) {
        sum = sum.add(inflow.getValue().mul(solved.get(inflow.getKey())));
      }
      return sum.mul(inversePivot);
    }
  }
}
