package org.dualcable.solver.internal.plan;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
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
        if (member.profile.mechanism() instanceof Electrodes.Holding electrode) {
          Column start = column(member, electrode.start());
          List<Column> durations =
              electrode.durations().stream().map(each -> column(member, each)).toList();
          for (int row = 0; row < group.count; row++) {
            byCell
                .computeIfAbsent(plan.sites.get(group.nodes[row]).cell, unused -> new ArrayList<>())
                .add(new Clamp(start, durations, row));
          }
        }
      }
    }
  }

  private static Column column(Member member, Parameter parameter) {
    return member.parameters.get(member.profile.mechanism().parameters().indexOf(parameter));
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
        length += Math.max(0, entries.value(clamp.durations.get(level), clamp.row));
      }
      if (elapsed >= 0 && elapsed < length) {
        return true;
      }
    }
    return false;
  }
}
