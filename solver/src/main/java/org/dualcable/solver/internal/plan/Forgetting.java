package org.dualcable.solver.internal.plan;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.internal.support.NameList;

/** The states whose tangents fade, and the factor on them after each step. */
public final class Forgetting {
  public final List<Column> columns;
  public final double factor;

  Forgetting(Plan plan) {
    factor = Math.exp(-plan.settings.forgettingRate() * plan.settings.dt());
    Set<String> wanted = plan.settings.forgetting();
    List<Column> chosen = new ArrayList<>();
    Set<String> known = new HashSet<>(Set.of("v"));
    if (wanted.isEmpty() || wanted.contains("v")) {
      chosen.add(plan.voltage);
      plan.gathers.forEach(gather -> chosen.add(gather.target()));
    }
    for (Group group : plan.groups) {
      for (Member member : group.members) {
        for (int i = 0; i < member.states.size(); i++) {
          known.addAll(List.of(member.name, member.stateName(i)));
          if (wanted.isEmpty()
              || wanted.contains(member.name)
              || wanted.contains(member.stateName(i))) {
            chosen.add(member.states.get(i));
          }
        }
      }
    }
    boolean wholeModel = plan.assembly.sites.stream().allMatch(cell -> cell.get(0).isSimulated());
    if (wholeModel && !known.containsAll(wanted)) {
      throw new ModelException(
          wanted,
          "forgetting names %s, but the model's states are %s"
              .formatted(wanted, NameList.list(new TreeSet<>(known))));
    }
    columns = factor == 1 ? List.of() : List.copyOf(chosen);
  }
}
