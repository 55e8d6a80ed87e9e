package org.dualcable.formats.recording.internal.abf;

import org.dualcable.formats.recording.internal.Knots;
import org.dualcable.formats.recording.internal.abf.AbfHeader.Epoch;
import org.dualcable.formats.recording.internal.abf.AbfHeader.Output;
import org.jspecify.annotations.Nullable;

/** Draws one sweep of an output's epoch table, in the output's own unit. */
final class AbfCommand {
  private static final int OFF = 0;
  private static final int STEP = 1;
  private static final int RAMP = 2;
  private static final int PULSES = 3;
  private static final int TRIANGLES = 4;
  private static final int COSINE = 5;
  private static final int BIPHASIC = 7;

  /** The epochs begin after this fraction of the sweep. */
  private static final int LEAD_IN_DIVISOR = 64;

  private final Knots.Builder waveform = new Knots.Builder();
  private final double ratePerMs;
  private long position;

  private AbfCommand(double ratePerMs) {
    this.ratePerMs = ratePerMs;
  }

  /** Why the output's waveform cannot be drawn, or null if it can. */
  static @Nullable String obstacle(Output output) {
    if (!Double.isFinite(output.holding())) {
      return "a damaged holding level";
    }
    if (!output.enabled() || output.override() != null) {
      return output.enabled() ? output.override() : null;
    }
    for (Epoch epoch : output.epochs()) {
      boolean known = (epoch.type() >= OFF && epoch.type() <= COSINE) || epoch.type() == BIPHASIC;
      boolean sound =
          Double.isFinite(epoch.level().applyAsDouble(1))
              && (epoch.type() < PULSES || (epoch.period() > 0 && epoch.width() >= 0));
      if (epoch.type() != OFF && !(known && sound)) {
        return "an epoch of type " + epoch.type() + " that is unknown or damaged";
      }
    }
    return null;
  }

  static Knots of(Output output, int sweep, int samples, double ratePerMs) {
    AbfCommand command = new AbfCommand(ratePerMs);
    double level = between(output, sweep - 1);
    command.line(samples / LEAD_IN_DIVISOR, level, level, samples);
    for (Epoch epoch : output.epochs()) {
      if (isActive(output, epoch, sweep)) {
        double target = epoch.level().applyAsDouble(sweep);
        command.draw(epoch, length(epoch, sweep), level, target, samples);
        level = epoch.type() <= RAMP ? target : level;
      }
    }
    level = between(output, sweep);
    command.line(samples, level, level, samples);
    return command.waveform.build();
  }

  /** The level from the end of a sweep's epochs to the start of the next sweep's. */
  private static double between(Output output, int sweep) {
    double level = output.holding();
    for (Epoch epoch : output.epochs()) {
      if (sweep >= 0
          && output.keepsLastLevel()
          && isActive(output, epoch, sweep)
          && epoch.type() <= RAMP) {
        level = epoch.level().applyAsDouble(sweep);
      }
    }
    return level;
  }

  private static boolean isActive(Output output, Epoch epoch, int sweep) {
    return output.enabled() && epoch.type() != OFF && length(epoch, sweep) > 0;
  }

  private static long length(Epoch epoch, int sweep) {
    return (long) Math.min(Integer.MAX_VALUE, epoch.length().applyAsDouble(sweep));
  }

  private void draw(Epoch epoch, long length, double base, double level, int samples) {
    long end = Math.min(samples, position + length);
    if (epoch.type() <= RAMP) {
      line(length, epoch.type() == STEP ? level : base, level, end);
    }
    int width = Math.min(epoch.width(), epoch.period());
    int rest = epoch.period() - width;
    while (position < end) {
      switch (epoch.type()) {
        case PULSES -> {
          line(width, level, level, end);
          line(rest, base, base, end);
        }
        case TRIANGLES -> {
          line(width, base, level, end);
          line(rest, level, base, end);
        }
        case BIPHASIC -> {
          line(width / 2, level, level, end);
          line(width - width / 2, 2 * base - level, 2 * base - level, end);
          line(rest, base, base, end);
        }
        default -> cosine(epoch.period(), base, level, end);
      }
    }
  }

  private void cosine(int period, double base, double level, long end) {
    double from = base;
    for (int i = 1; i <= period && position < end; i++) {
      double to = base + (level - base) * (1 - Math.cos(2 * Math.PI * i / period)) / 2;
      line(1, from, to, end);
      from = to;
    }
  }

  /** Draws a straight piece of the given number of samples, cut off at the limit. */
  private void line(long length, double from, double to, long limit) {
    long drawn = Math.min(length, limit - position);
    if (drawn > 0) {
      double reached = drawn == length ? to : from + (to - from) * drawn / length;
      waveform.line(position / ratePerMs, (position + drawn) / ratePerMs, from, reached);
      position += drawn;
    }
  }
}
