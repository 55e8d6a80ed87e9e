package org.dualcable.solver.internal.plan;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.Waveform;
import org.dualcable.solver.internal.stimuli.CommandElectrode;
import org.dualcable.solver.internal.stimuli.Corners;
import org.dualcable.solver.internal.stimuli.Playback;
import org.dualcable.solver.internal.stimuli.Track;

/** The instants at which a plan's equations jump, such as the edges of stimuli. */
public final class Switches {
  /**
   * An instance's switch, at a time in ms that follows the parameters at its node.
   *
   * @param isSampled whether the jump is in a waveform's samples, and not in the equations
   */
  public record Switch(Group.Slot slot, int node, Quantity time, boolean isSampled) {}

  private Switches() {}

  public static List<Switch> of(Plan plan) {
    return of(plan, Track::waveform);
  }

  /** The same where each electrode plays the given version of its waveform. */
  public static List<Switch> of(Plan plan, Function<Track, Waveform> played) {
    List<Switch> all = new ArrayList<>();
    for (Group group : plan.groups) {
      for (int position = 0; position < group.members.size(); position++) {
        for (int row = 0; group.members.get(position).readsTime() && row < group.count; row++) {
          add(new Group.Slot(group, position, row), played, all);
        }
      }
    }
    // In an order that only the model decides, since checkpoints number them.
    all.sort(
        Comparator.<Switch>comparingInt(one -> plan.sites.get(one.node).cell)
            .thenComparingInt(one -> plan.sites.get(one.node).node.index));
    return all;
  }

  /** Fixed steps give a patch one voltage for each step, which has no slope by an edge's time. */
  public static void refuseMovingEdgesOfPatch(Plan plan) {
    for (Switch edge : plan.model.patch().isPresent() ? of(plan) : List.<Switch>of()) {
      Group group = edge.slot.group();
      for (String name : edge.time.names()) {
        if (group.members.get(edge.slot.member()).equals(group.idealClamp)
            && plan.lanes.parameters.contains(name)) {
          throw new ModelException(
              name
                  + " moves an edge of the patch's command, so its sensitivity needs adaptive steps");
        }
      }
    }
  }

  private static void add(Group.Slot slot, Function<Track, Waveform> played, List<Switch> all) {
    Member member = slot.group().members.get(slot.member());
    int node = slot.group().nodes[slot.row()];
    IntFunction<Quantity> parameters = i -> member.parameters.get(i).quantities.get(slot.row());
    Mechanism mechanism = member.profile.mechanism();
    boolean isAllSamples =
        mechanism instanceof Playback && !(mechanism instanceof CommandElectrode);
    for (Quantity time : member.profile.continuous().switchTimes(Quantity.of(0), parameters)) {
      all.add(new Switch(slot, node, time, isAllSamples));
    }
    for (Track track : slot.tracks()) {
      for (double jump : Corners.of(played.apply(track)).jumps()) {
        all.add(new Switch(slot, node, parameters.apply(track.start()).add(jump), true));
      }
    }
  }
}
