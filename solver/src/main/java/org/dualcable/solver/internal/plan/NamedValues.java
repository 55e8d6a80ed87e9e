package org.dualcable.solver.internal.plan;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import org.dualcable.ad.Real;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.internal.engine.NumberType;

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

  /** A quantity at a node, with its tangents. */
  public <T extends Real<T>> T evaluate(Quantity quantity, int node, NumberType<T> numbers) {
    return quantity.evaluate(
        numbers.zero,
        name -> {
          int lane = lane(plan, name, node);
          if (lane < 0) {
            return numbers.zero.constant(named(name).at(node));
          }
          double[] unit = new double[numbers.width];
          unit[lane] = 1;
          return numbers.make(named(name).at(node), unit);
        });
  }
}
