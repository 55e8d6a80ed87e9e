package org.dualcable.solver.internal.events;

import java.util.ArrayList;
import java.util.List;
import org.dualcable.solver.internal.engine.Store;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.Group;
import org.dualcable.solver.internal.plan.Instance;
import org.dualcable.solver.internal.plan.Member;
import org.dualcable.solver.internal.plan.Plan;
import org.dualcable.solver.internal.plan.Site;
import org.dualcable.solver.internal.stimuli.Playback;
import org.dualcable.solver.internal.stimuli.Track;
import org.dualcable.solver.internal.support.Gaussian;

/** Fills the columns that come from outside the equations: noise, and the samples of waveforms. */
public final class Drives {
  /** A noise column, with one stream for each instance. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Streams(Column column, long[] keys) {}

  private record Player(Track track, Member member, int row, boolean shiftVaries) {}

  private final Streams[] streams;
  private final Player[] players;
  private final double dt;
  private final double whiteNoiseScale;

  public Drives(Plan plan) {
    dt = plan.settings.dt();
    whiteNoiseScale = 1 / Math.sqrt(dt);
    List<Streams> allStreams = new ArrayList<>();
    List<Player> allPlayers = new ArrayList<>();
    for (Group group : plan.groups) {
      for (int position = 0; position < group.members.size(); position++) {
        Member member = group.members.get(position);
        if (member.profile.mechanism() instanceof Playback) {
          for (int row = 0; row < group.count; row++) {
            Instance instance = group.entries.get(row).stack().get(position);
            for (Track track : new Group.Slot(group, position, row).tracks()) {
              // An ideal clamp holds the step's mean throughout.
              boolean varies =
                  !instance.parameter(track.start()).isNumber() && group.idealClamp == null;
              allPlayers.add(new Player(track, member, row, varies));
            }
          }
        } else {
          for (int noise = 0; noise < member.noises.size(); noise++) {
            allStreams.add(new Streams(member.noises.get(noise), keys(group, position, noise)));
          }
        }
      }
    }
    streams = allStreams.toArray(new Streams[0]);
    players = allPlayers.toArray(new Player[0]);
  }

  /** A stream is named by its cell and place, so other cells and threads do not affect it. */
  private static long[] keys(Group group, int position, int noise) {
    long[] keys = new long[group.count];
    for (int row = 0; row < keys.length; row++) {
      Site site = group.entries.get(row).site();
      Instance instance = group.entries.get(row).stack().get(position);
      long twins =
          (group.isMembrane ? site.stack : site.points)
              .stream()
                  .takeWhile(other -> !other.equals(instance))
                  .filter(other -> other.setup.name().equals(instance.setup.name()))
                  .count();
      String name = site.place() + " " + instance.setup.name() + " " + twins + " " + noise;
      for (int i = 0; i < name.length(); i++) {
        keys[row] = Gaussian.mix(keys[row] + name.charAt(i));
      }
    }
    return keys;
  }

  public void fill(Store engine, long seed, long step) {
    long counter = streams.length == 0 ? 0 : Gaussian.mix(Gaussian.mix(seed) + step);
    for (Streams noise : streams) {
      for (int row = 0; row < noise.keys.length; row++) {
        engine.drive(noise.column, row, whiteNoiseScale * Gaussian.of(noise.keys[row] ^ counter));
      }
    }
    for (Player player : players) {
      double shift = engine.value(player.member.parameters.get(player.track.start()), player.row);
      for (int input = 0; input < Track.INPUTS; input++) {
        double value = player.track.input(input, step * dt, dt, shift, player.shiftVaries);
        engine.drive(player.member.noises.get(player.track.input(input)), player.row, value);
      }
    }
  }
}
