package org.dualcable.solver.internal.adaptive;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntToDoubleFunction;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.solver.Waveform;
import org.dualcable.solver.internal.compiled.ArrayStore;
import org.dualcable.solver.internal.engine.Store;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.Group;
import org.dualcable.solver.internal.plan.Member;
import org.dualcable.solver.internal.plan.Plan;
import org.dualcable.solver.internal.stimuli.CommandElectrode;
import org.dualcable.solver.internal.stimuli.Corners;
import org.dualcable.solver.internal.stimuli.Electrodes;
import org.dualcable.solver.internal.stimuli.Playback;
import org.dualcable.solver.internal.stimuli.TimeScale;
import org.dualcable.solver.internal.stimuli.Track;

/** Feeds waveforms to their electrodes, and says how long a step the inputs allow. */
final class WaveformInputs {
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Player(Track track, Waveform waveform, double[] bends, Member member, int row) {
    double start(Store store) {
      return store.value(member.parameters.get(track.start()), row);
    }
  }

  private record Commanded(CommandElectrode electrode, Member member, int row) {}

  private final StateVectors vectors;
  private final List<Player> players = new ArrayList<>();
  private final List<Commanded> commands = new ArrayList<>();
  private final List<Column> sineFrequencies = new ArrayList<>();
  private double timeScale = Double.POSITIVE_INFINITY;

  WaveformInputs(Plan plan, StateVectors vectors, double tolerance) {
    this.vectors = vectors;
    for (Group group : plan.groups) {
      for (int position = 0; position < group.members.size(); position++) {
        Member member = group.members.get(position);
        Mechanism mechanism = member.profile.mechanism();
        for (int row = 0; mechanism instanceof Playback && row < group.count; row++) {
          for (Track track : new Group.Slot(group, position, row).tracks()) {
            Waveform waveform = track.within(tolerance);
            players.add(new Player(track, waveform, Corners.of(waveform).bends(), member, row));
          }
          if (mechanism instanceof CommandElectrode electrode && electrode.hasFormulas()) {
            commands.add(new Commanded(electrode, member, row));
          }
        }
        if (mechanism instanceof Electrodes.Sine sine) {
          sineFrequencies.add(member.parameters.get(sine.parameters().indexOf(sine.frequency)));
        } else if (member.profile.continuous().driftsWithTime()
            && !(mechanism instanceof Playback || mechanism instanceof Electrodes.Ramp)) {
          timeScale = TimeScale.UNKNOWN;
        }
      }
    }
  }

  /** The time in ms over which smooth inputs change, at a time. */
  double timeScale(Store store, double time) {
    double shortest = timeScale;
    for (Commanded each : commands) {
      IntToDoubleFunction values = i -> store.value(each.member.parameters.get(i), each.row);
      shortest = Math.min(shortest, each.electrode.timeScale(time, values));
    }
    for (int i = 0; i < sineFrequencies.size(); i++) {
      Column frequency = sineFrequencies.get(i);
      for (int row = 0; row < frequency.size; row++) {
        shortest = Math.min(shortest, 1000 / (2 * Math.PI * Math.abs(store.value(frequency, row))));
      }
    }
    return shortest;
  }

  /** The first time after this at which a waveform bends. Steps land there, so none is missed. */
  double nextBend(Store store, double after) {
    double next = Double.POSITIVE_INFINITY;
    for (int i = 0; i < players.size(); i++) {
      Player player = players.get(i);
      double start = player.start(store);
      int found = Arrays.binarySearch(player.bends, after - start);
      found = found < 0 ? ~found : found + 1;
      next = found < player.bends.length ? Math.min(next, start + player.bends[found]) : next;
    }
    return next;
  }

  /**
   * Sets the inputs at a time. A waveform's slope is taken by the step's own formula, as (value -
   * base) / g, so that its bends cancel in ρ of {@link BdfFormulas}.
   */
  void fill(ArrayStore store, double time, double inverseG) {
    for (int i = 0; i < players.size(); i++) {
      Player player = players.get(i);
      List<Column> inputs = player.member.noises;
      double offset = store.value(Objects.requireNonNull(player.member.timeOffset), player.row);
      double elapsed = time + offset - player.start(store);
      double value = player.waveform.at(elapsed);
      double base =
          store.m[vectors.base + vectors.index(inputs.get(player.track.input(0))) + player.row];
      store.drive(inputs.get(player.track.input(0)), player.row, value);
      store.drive(
          inputs.get(player.track.input(1)),
          player.row,
          inverseG == 0 ? 0 : (value - base) * inverseG);
      store.drive(inputs.get(player.track.input(2)), player.row, elapsed);
    }
  }
}
