package org.dualcable.solver.internal.plan;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.Waveform;
import org.dualcable.solver.internal.stimuli.Corners;
import org.dualcable.solver.internal.stimuli.Playback;

/** The instants at which a plan's equations jump, such as the edges of stimuli. */
public final class Switches {
  /** An instance's switch, at a time in ms that follows the parameters at its node. */
  public record Switch(Group.Slot slot, int node, Quantity time) {}

  private Switches() {}

  public static List<Switch> of(Plan plan) {
    return of(plan, Playback::waveform);
  }

  /** The same where each electrode plays the given version of its waveform. */
  public static List<Switch> of(Plan plan, Function<Playback, Waveform> played) {
    List<Switch> all = new ArrayList<>();
    for (Group group : plan.groups) {
      for (int position = 0; position < group.members.size(); position++) {
        for (int row = 0; group.members.get(position).readsTime() && row < group.count; row++) {
          Group.Slot slot = new Group.Slot(group, position, row);
          for (Quantity time : times(slot, played)) {
            all.add(new Switch(slot, group.nodes[row], time));
          }
        }
      }
    }
    // In an order that only the model decides, since checkpoints number them.
    all.sort(
        Comparator.<Switch>comparingInt(one -> plan.sites.get(one.node).cell)
            .thenComparingInt(one -> plan.sites.get(one.node).node.index));
    return all;
  }

  private static List<Quantity> times(Group.Slot slot, Function<Playback, Waveform> played) {
    Member member = slot.group().members.get(slot.member());
    IntFunction<Quantity> parameters = i -> member.parameters.get(i).quantities.get(slot.row());
    List<Quantity> times =
        new ArrayList<>(member.profile.continuous().switchTimes(Quantity.of(0), parameters));
    Instance instance = slot.group().entries.get(slot.row()).stack().get(slot.member());
    if (instance.setup.mechanism() instanceof Playback playback) {
      for (double jump : Corners.of(played.apply(playback)).jumps()) {
        times.add(parameters.apply(0).add(jump));
      }
    }
    return times;
  }
}
