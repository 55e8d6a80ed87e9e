package org.dualcable.solver.internal.plan;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.internal.support.NameList;

/**
 * Says which tangent lane holds the sensitivity to a parameter. In local mode each cell packs the
 * parameters that it uses from lane 0, so cells share lanes.
 */
public final class Lanes {
  public final List<String> parameters;
  public final int count;
  private final Map<String, Integer> indices = new HashMap<>();

  /** In local mode, for each cell the sorted indices of the parameters that it uses. */
  private final List<int[]> own = new ArrayList<>();

  Lanes(Plan plan) {
    parameters =
        plan.settings.sensitivities().orElse(List.copyOf(plan.model.parameters().keySet()));
    for (String name : parameters) {
      if (!plan.model.parameters().containsKey(name) || indices.put(name, indices.size()) != null) {
        throw new ModelException(
            "'%s' must be listed once, and be one of the parameters: %s"
                .formatted(name, NameList.list(plan.model.parameters().keySet())));
      }
    }
    if (plan.settings.localSensitivities()) {
      List<Set<Integer>> used = new ArrayList<>();
      plan.assembly.sites.forEach(cell -> used.add(new TreeSet<>()));
      for (Column column : plan.columns.all) {
        for (int i = 0; i < column.quantities.size(); i++) {
          for (String name : column.quantities.get(i).names()) {
            used.get(plan.sites.get(column.nodes[i]).cell).add(indexOf(name));
          }
        }
      }
      used.forEach(set -> own.add(set.stream().mapToInt(i -> i).filter(i -> i >= 0).toArray()));
    }
    count = own.stream().mapToInt(list -> list.length).max().orElse(parameters.size());
  }

  /** Whether cells share lanes. If not, each parameter's lane is its position. */
  public boolean areShared() {
    return !own.isEmpty();
  }

  /** The name's position among the differentiated parameters, or -1. */
  public int indexOf(String name) {
    return indices.getOrDefault(name, -1);
  }

  /** A cell's tangents as sensitivities, by parameter. */
  public double[] unpack(double[] tangents, int cell) {
    double[] sensitivities = new double[parameters.size()];
    Arrays.setAll(
        sensitivities, parameter -> of(parameter, cell) < 0 ? 0 : tangents[of(parameter, cell)]);
    return sensitivities;
  }

  /** The lane of a parameter, by position, in a cell; negative if the cell has none for it. */
  public int of(int parameter, int cell) {
    if (own.isEmpty() || parameter < 0) {
      return parameter;
    }
    return cell < 0 ? -1 : Arrays.binarySearch(own.get(cell), parameter);
  }
}
