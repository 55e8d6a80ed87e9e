package org.dualcable.solver.internal.stimuli;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.DoubleStream;
import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Noise;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.PointMechanism;
import org.dualcable.mechanisms.Unit;
import org.dualcable.solver.Command;
import org.dualcable.solver.Waveform;

/**
 * An electrode that follows waveforms. The samples stay out of its equations, so all waveforms
 * share compiled code: each step feeds them in where other mechanisms get noise.
 */
public abstract class Playback extends PointMechanism {
  final Parameter start = parameter("start", 0, Unit.MS);
  private final List<Track> tracks = new ArrayList<>();

  Playback(String name) {
    super(name);
  }

  public final List<Track> tracks() {
    return tracks;
  }

  /** Declares a waveform that a parameter shifts. */
  final Track track(
      Waveform waveform, Parameter shift, BiFunction<Waveform, Double, Waveform> outline) {
    String number = tracks.isEmpty() ? "" : Integer.toString(tracks.size() + 1);
    List<Noise> inputs =
        List.of(noise("mean" + number), noise("change" + number), noise("start_now" + number));
    tracks.add(new Track(this, waveform, outline, shift, inputs));
    return tracks.get(tracks.size() - 1);
  }

  /** A sampled current. */
  public static final class Current extends Playback {
    private final Parameter scale = parameter("scale", 1, Unit.NONE);
    private final Track track;

    public Current(Waveform current) {
      super("waveform");
      track = track(current, start, CurrentOutline::of);
    }

    /** What adaptive steps play at a tolerance in mV. */
    public Waveform within(double tolerance) {
      return track.within(tolerance);
    }

    @Override
    public <T extends Real<T>> void define(Membrane<T> m) {
      m.current(track.level(m).mul(m.get(scale)).neg());
    }
  }

  /** A variable of the compartment that follows a waveform, and is 0 outside it. */
  public static final class Variable extends Playback implements VariableSource {
    private final String variable;
    private final Track track;

    public Variable(String variable, Waveform values) {
      super("play into " + variable);
      track = track(values, start, (all, tolerance) -> all);
      this.variable = variable;
    }

    @Override
    public String variable() {
      return variable;
    }

    public <T extends Real<T>> T value(Membrane<T> m) {
      return track.level(m);
    }

    @Override
    public <T extends Real<T>> void define(Membrane<T> m) {}
  }

  /** A conductance towards a sampled voltage. */
  public static final class Clamp extends Playback {
    private final Parameter conductance = parameter("conductance", 1000, Unit.US);
    private final Parameter first;
    private final Parameter last;
    private final Command played;
    private final Track track;

    public Clamp(Waveform command) {
      super("waveform_clamp");
      first = parameter("first", command.start(), Unit.MS);
      last = parameter("last", command.end(), Unit.MS);
      track = track(command, start, (all, tolerance) -> all);
      double[] elapsed = DoubleStream.of(command.times()).map(t -> t - command.start()).toArray();
      played =
          command.end() > command.start()
              ? Command.EMPTY.then(Waveform.of(elapsed, command.values()))
              : Command.EMPTY;
    }

    /** The samples, from the first one's time. */
    public Command command() {
      return played;
    }

    @Override
    public <T extends Real<T>> void define(Membrane<T> m) {
      T end = StepFraction.end(m).sub(m.get(start));
      T covered =
          StepFraction.after(m.get(first), end, m).sub(StepFraction.after(m.get(last), end, m));
      m.current(m.get(conductance).mul(m.voltage().mul(covered).sub(track.level(m))));
    }
  }
}
