package org.dualcable.solver.internal.plan;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Tape;
import org.dualcable.solver.Model;
import org.dualcable.solver.Quantity;

/**
 * Lets the synapses of a site share one set of states, where they have the same name, equations and
 * values, and their responses add up. Each connection keeps its own weight and delay.
 */
final class SharedSynapses {
  private final Map<Quantity, Object> formulas = new IdentityHashMap<>();

  /** Marks each that can follow an earlier one. Those that a link may read stay apart. */
  void share(Site site) {
    if (site.points.size() < 2
        || site.isRead
        || Stream.concat(site.stack.stream(), site.points.stream())
            .anyMatch(Instance::namesOthers)) {
      return;
    }
    Map<List<Object>, Instance> leaders = new HashMap<>();
    for (Instance point : site.points) {
      if (point.subject instanceof Model.Synapse
          && point.profile.superposes()
          && point.setup.initial().isEmpty()) {
        List<Object> kind = new ArrayList<>(point.shape);
        for (int i = 0; i < point.setup.mechanism().parameters().size(); i++) {
          kind.add(formula(point.parameter(i)));
        }
        point.leader = leaders.putIfAbsent(kind, point);
      }
    }
  }

  /** Equal for quantities that are the same at any values of the parameters. */
  private Object formula(Quantity quantity) {
    return quantity.isNumber()
        ? quantity.value(unused -> 0)
        : formulas.computeIfAbsent(
            quantity, key -> new Tape(List.of(key.evaluate(Expr.ZERO, Expr::variable))).listing());
  }
}
