package org.dualcable.solver.internal;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Which entries of fixed columns follow each named value, by node. It is filled on demand. */
final class Dependents {
  record Entry(Column column, int row) {}

  private final Plan plan;
  private final Map<String, Map<Integer, List<Entry>>> byName = new ConcurrentHashMap<>();

  Dependents(Plan plan) {
    this.plan = plan;
  }

  Map<Integer, List<Entry>> of(String name) {
    return byName.computeIfAbsent(name, this::find);
  }

  private Map<Integer, List<Entry>> find(String name) {
    Map<Integer, List<Entry>> byNode = new HashMap<>();
    for (Column column : plan.columns.all) {
      for (int row = 0; row < column.quantities.size(); row++) {
        if (column.quantities.get(row).names().contains(name)) {
          byNode
              .computeIfAbsent(column.nodes[row], unused -> new ArrayList<>())
              .add(new Entry(column, row));
        }
      }
    }
    return byNode;
  }
}
