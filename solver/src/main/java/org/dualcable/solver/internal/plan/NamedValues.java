package org.dualcable.solver.internal.plan;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;

/** The present values of a model's parameters and constants, each of which may differ by node. */
public final class NamedValues {
  /** One name's value everywhere, and by node once any node has its own. */
  public static final class Named {
    public double everywhere;
    public double[] byNode = {};

    public double at(int node) {
      return node < 0 || byNode.length == 0 ? everywhere : byNode[node];
    }
  }

  public final Map<String, Named> byName = new LinkedHashMap<>();
  private final Plan plan;

  public NamedValues(Plan plan) {
    this.plan = plan;
    Map<String, Double> all = new LinkedHashMap<>(plan.model.parameters());
    all.putAll(plan.model.constants());
    all.forEach(
        (name, value) -> byName.computeIfAbsent(name, unused -> new Named()).everywhere = value);
  }

  public NamedValues copy() {
    NamedValues copy = new NamedValues(plan);
    byName.forEach(
        (name, named) -> {
          copy.named(name).everywhere = named.everywhere;
          copy.named(name).byNode = named.byNode.clone();
        });
    return copy;
  }

  public Named named(String name) {
    return Objects.requireNonNull(byName.get(name));
  }

  public void setAt(Named named, int node, double value) {
    if (named.byNode.length == 0) {
      named.byNode = new double[plan.sites.size()];
      Arrays.fill(named.byNode, named.everywhere);
    }
    named.byNode[node] = value;
  }

  /** The lane of a name at a node, which may be -1 for none; negative if it has no lane. */
  public static int lane(Plan plan, String name, int node) {
    return plan.lanes.of(plan.lanes.indexOf(name), node < 0 ? -1 : plan.sites.get(node).cell);
  }

  /** The same in this plan. */
  public int lane(String name, int node) {
    return lane(plan, name, node);
  }
}
