package org.dualcable.solver.internal.plan;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.solver.internal.stimuli.Electrodes;

/**
 * Says which cells are under a voltage clamp. Such a cell has no phase of its own, and its gates do
 * not follow its voltage, so its grid does not follow that voltage.
 */
public final class VoltageClamps {
  private record Clamp(Column start, List<Column> durations, int row) {}

  private final Map<Integer, List<Clamp>> byCell = new HashMap<>();

  public VoltageClamps(Plan plan) {
    for (Group group : plan.groups) {
      for (Member member : group.members) {
        Mechanism mechanism = member.profile.mechanism();
        for (int row = 0; Electrodes.isVoltageClamp(mechanism) && row < group.count; row++) {
          byCell
              .computeIfAbsent(plan.sites.get(group.nodes[row]).cell, unused -> new ArrayList<>())
              .add(new Clamp(named(member, "start").get(0), named(member, "duration"), row));
        }
      }
    }
  }

  private static List<Column> named(Member member, String prefix) {
    List<Parameter> parameters = member.profile.mechanism().parameters();
    return IntStream.range(0, parameters.size())
        .filter(i -> parameters.get(i).name().startsWith(prefix))
        .mapToObj(member.parameters::get)
        .toList();
  }

  /** Gives the present entry of a fixed column. */
  public interface Entries {
    double value(Column column, int row);
  }

  /** Whether a clamp holds the cell at a time in ms. */
  public boolean holds(int cell, double time, Entries entries) {
    List<Clamp> own = byCell.isEmpty() ? null : byCell.get(cell);
    for (int i = 0; own != null && i < own.size(); i++) {
      Clamp clamp = own.get(i);
      double elapsed = time - entries.value(clamp.start, clamp.row);
      double length = 0;
      for (int level = 0; level < clamp.durations.size(); level++) {
        length += entries.value(clamp.durations.get(level), clamp.row);
      }
      if (elapsed >= 0 && elapsed < length) {
        return true;
      }
    }
    return false;
  }
}
