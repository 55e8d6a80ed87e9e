package org.dualcable.solver.internal.adaptive;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.ejml.data.Complex_F64;

/**
 * The damped oscillations that a small push would start in the model, and the steps that they need.
 *
 * <p>A sensitivity can ring while all values rest, where the values' error lets the steps grow past
 * the period. Long steps of order 3 or 4 then amplify it, since they are not A-stable. So where the
 * values do not limit the steps, the eigenvalues λ = -σ ± iω of the model's Jacobian do. Those do
 * not depend on which sensitivities are taken.
 */
final class Ringing {
  /** A damped oscillation: σ and |λ|, in 1/ms. */
  record Mode(double decay, double speed) {}

  /** The first search comes this long after an event, ms. Until then all steps are short. */
  private static final double FIRST_SEARCH = 2;

  /** Each later one comes when the time since the event has grown by this factor. */
  private static final double SEARCH_SPACING = 4;

  /** A mode that decays more slowly than this share of |λ|, or grows, counts as this damped. */
  private static final double LEAST_DAMPING = 0.01;

  /** The h |λ| from which orders above 2 may amplify a mode. */
  private static final double UNSTABLE = 0.6;

  private List<Mode> modes = List.of();

  /** The time since the last event at which the modes are due to be found again, ms. */
  private double nextSearch = FIRST_SEARCH;

  /** Called at each event. */
  void forget() {
    modes = List.of();
    nextSearch = FIRST_SEARCH;
  }

  /**
   * Whether to search before the next step.
   *
   * @param isQuiet whether the values' error would allow a longer step
   */
  boolean isDue(double sinceEvent, boolean isQuiet) {
    return sinceEvent >= nextSearch && (isQuiet || !modes.isEmpty());
  }

  /** Keeps those of the eigenvalues that ring: a mode with ω under σ / 2 dies within a swing. */
  void update(List<Complex_F64> eigenvalues, double sinceEvent) {
    List<Mode> found = new ArrayList<>();
    for (Complex_F64 one : eigenvalues) {
      if (one.imaginary > Math.abs(one.real) / 2) {
        double speed = one.getMagnitude();
        found.add(new Mode(coarse(Math.max(-one.real, LEAST_DAMPING * speed)), coarse(speed)));
      }
    }
    modes = List.copyOf(found);
    nextSearch = SEARCH_SPACING * sinceEvent;
  }

  /** Cut to six bits, so that rounding, as of another back end, almost never changes a step. */
  private static double coarse(double number) {
    return Double.longBitsToDouble(Double.doubleToLongBits(number) & (-1L << 46));
  }

  /**
   * The time scale, ms, that steps must resolve. A mode's error adds up to (h |λ|)⁴ |λ| / σ over
   * its life, and a step's own error, of order 5, may grow as the mode fades.
   */
  double timeScale(double sinceEvent) {
    double shortest = Double.POSITIVE_INFINITY;
    for (int i = 0; i < modes.size(); i++) {
      Mode mode = modes.get(i);
      double fading = StrictMath.exp(mode.decay * sinceEvent / 5);
      double life = Math.sqrt(Math.sqrt(mode.decay / mode.speed));
      shortest = Math.min(shortest, life * fading / mode.speed);
    }
    return shortest;
  }

  /** Whether a step of this length must be of order 2 at most, to let the faded modes die. */
  boolean needsLowOrder(double length) {
    for (int i = 0; i < modes.size(); i++) {
      if (length * modes.get(i).speed > UNSTABLE) {
        return true;
      }
    }
    return false;
  }

  void copyFrom(Ringing other) {
    modes = other.modes;
    nextSearch = other.nextSearch;
  }

  void write(DataOutputStream out) throws IOException {
    out.writeDouble(nextSearch);
    out.writeByte(modes.size());
    for (Mode mode : modes) {
      out.writeDouble(mode.decay);
      out.writeDouble(mode.speed);
    }
  }

  void read(DataInputStream in) throws IOException {
    nextSearch = in.readDouble();
    List<Mode> stored = new ArrayList<>();
    for (int left = in.readByte(); left > 0; left--) {
      stored.add(new Mode(in.readDouble(), in.readDouble()));
    }
    modes = List.copyOf(stored);
  }
}
