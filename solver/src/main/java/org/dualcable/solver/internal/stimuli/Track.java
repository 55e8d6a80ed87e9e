package org.dualcable.solver.internal.stimuli;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Noise;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.solver.Waveform;

/**
 * One waveform of a {@link Playback}, with the parameter that shifts it and three inputs that carry
 * its samples into the equations. For a fixed step these are the mean, the slope and the shift. At
 * one instant they are the value, the slope and the time since the shift.
 */
public final class Track {
  public static final int INPUTS = 3;

  private final Waveform waveform;
  private final BiFunction<Waveform, Double, Waveform> outline;
  private final Map<Double, Waveform> outlines = new ConcurrentHashMap<>();
  private final Parameter shift;
  private final List<Noise> inputs;
  private final int start;
  private final int firstInput;

  /** {@code outline} gives what adaptive steps play at a tolerance. */
  Track(
      Mechanism owner,
      Waveform waveform,
      BiFunction<Waveform, Double, Waveform> outline,
      Parameter shift,
      List<Noise> inputs) {
    this.waveform = waveform;
    this.outline = outline;
    this.shift = shift;
    this.inputs = inputs;
    start = owner.parameters().indexOf(shift);
    firstInput = owner.noises().indexOf(inputs.get(0));
  }

  public Waveform waveform() {
    return waveform;
  }

  /** What adaptive steps play at a tolerance in mV. */
  public Waveform within(double tolerance) {
    return outlines.computeIfAbsent(tolerance, key -> outline.apply(waveform, key));
  }

  /** The index of the shift among the electrode's parameters. */
  public int start() {
    return start;
  }

  /** The index of input 0, 1 or 2 among the electrode's noises. */
  public int input(int index) {
    return firstInput + index;
  }

  /** The value of input 0, 1 or 2 in the fixed step from {@code time}. */
  public double input(int index, double time, double dt, double shifted, boolean shiftVaries) {
    double from = time - shifted;
    return switch (index) {
      case 0 -> waveform.mean(from, from + dt);
      case 1 -> shiftVaries ? (across(time + dt, shifted, dt) - across(time, shifted, dt)) / dt : 0;
      default -> shifted;
    };
  }

  /** A jump on a step's edge is shared between the two steps as in {@link StepFraction}. */
  private double across(double edge, double shifted, double dt) {
    double tie = StepFraction.TIE * dt;
    double before = waveform.at(edge - shifted - tie);
    return Math.abs(edge) < tie ? before : (before + waveform.at(edge - shifted + tie)) / 2;
  }

  /** The value, or its mean over the step. The second term is zero, but carries the derivative. */
  <T extends Real<T>> T level(Membrane<T> m) {
    T value = m.get(inputs.get(0));
    T slope = m.get(inputs.get(1));
    T fed = m.get(inputs.get(2));
    return StepFraction.isInstant(m)
        ? value.add(slope.mul(m.time().sub(m.get(shift)).sub(fed)))
        : value.sub(slope.mul(m.get(shift).sub(fed)));
  }
}
