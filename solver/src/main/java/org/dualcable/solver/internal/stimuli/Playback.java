package org.dualcable.solver.internal.stimuli;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Noise;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.PointMechanism;
import org.dualcable.mechanisms.Unit;
import org.dualcable.solver.Waveform;

/**
 * An electrode that follows a waveform. The samples stay out of its equations, so all waveforms
 * share compiled code: each step, {@link Drives} feeds them in where other mechanisms get noise.
 */
public abstract class Playback extends PointMechanism {
  final Parameter start = parameter("start", 0, Unit.MS);
  private final Noise mean = noise("mean");
  private final Noise change = noise("change");
  private final Noise startNow = noise("start_now");
  private final Waveform waveform;

  private Playback(String name, Waveform waveform) {
    super(name);
    this.waveform = waveform;
  }

  public final Waveform waveform() {
    return waveform;
  }

  /** What adaptive steps play at a tolerance in mV. */
  public Waveform within(double tolerance) {
    return waveform;
  }

  /**
   * The value of input 0, 1 or 2 in the step from {@code time}, when the start is {@code shift}.
   */
  public final double input(int index, double time, double dt, double shift, boolean shiftVaries) {
    double from = time - shift;
    return switch (index) {
      case 0 -> waveform.mean(from, from + dt);
      case 1 -> shiftVaries ? (across(from + dt, dt) - across(from, dt)) / dt : 0;
      default -> shift;
    };
  }

  /** A jump on a step's edge counts half for each step, as in {@link StepFraction}. */
  private double across(double time, double dt) {
    return (waveform.at(time - StepFraction.TIE * dt) + waveform.at(time + StepFraction.TIE * dt))
        / 2;
  }

  /**
   * The mean over the step. The second term is zero, but carries the derivative by the start. At
   * one instant, the three inputs are the value, its slope, and the time since the start.
   */
  final <T extends Real<T>> T level(Membrane<T> m) {
    if (StepFraction.isInstant(m)) {
      return m.get(mean).add(m.get(change).mul(m.time().sub(m.get(start)).sub(m.get(startNow))));
    }
    return m.get(mean).sub(m.get(change).mul(m.get(start).sub(m.get(startNow))));
  }

  /** A sampled current. */
  public static final class Current extends Playback {
    private final Parameter scale = parameter("scale", 1, Unit.NONE);
    private final Map<Double, Waveform> outlines = new ConcurrentHashMap<>();

    public Current(Waveform current) {
      super("waveform", current);
    }

    @Override
    public Waveform within(double tolerance) {
      return outlines.computeIfAbsent(tolerance, key -> CurrentOutline.of(waveform(), key));
    }

    @Override
    public <T extends Real<T>> void define(Membrane<T> m) {
      m.current(level(m).mul(m.get(scale)).neg());
    }
  }

  /** A conductance towards a sampled voltage. */
  public static final class Clamp extends Playback {
    private final Parameter conductance = parameter("conductance", 1000, Unit.US);
    private final Parameter first;
    private final Parameter last;

    public Clamp(Waveform command) {
      super("waveform_clamp", command);
      first = parameter("first", command.start(), Unit.MS);
      last = parameter("last", command.end(), Unit.MS);
    }

    @Override
    public <T extends Real<T>> void define(Membrane<T> m) {
      T end = StepFraction.end(m).sub(m.get(start));
      T covered =
          StepFraction.after(m.get(first), end, m).sub(StepFraction.after(m.get(last), end, m));
      m.current(m.get(conductance).mul(m.voltage().mul(covered).sub(level(m))));
    }
  }
}
