package org.dualcable.tuning.fit.internal.features;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.dualcable.ad.Dual;
import org.jspecify.annotations.Nullable;

/** Finds the spikes of a trace and their shapes, with derivatives. It keeps nothing in between. */
public final class SpikeTracker implements Tracker {
  /** A spike ends this far below the threshold, so that noise does not split it. In mV. */
  private static final double HYSTERESIS = 10;

  /** How long after a spike its trough is looked for, ms. */
  private static final double TROUGH_SPAN = 50;

  public final List<Dual> times = new ArrayList<>();
  final List<Dual> widths = new ArrayList<>();
  final List<Dual> peaks = new ArrayList<>();
  final List<Dual> troughs = new ArrayList<>();

  private final double[] clock;
  private final double threshold;
  private final Dual zero;
  private double[] previous;
  private double[] beforeThat;
  private final double[] lowest;
  private boolean inSpike;
  private double troughUntil = Double.NEGATIVE_INFINITY;
  private @Nullable Dual peak;
  private Dual fall;

  public SpikeTracker(double[] clock, double threshold, Dual zero) {
    this.clock = clock;
    this.threshold = threshold;
    this.zero = zero;
    previous = new double[zero.partials().length + 1];
    beforeThat = previous.clone();
    lowest = previous.clone();
    fall = zero;
  }

  @Override
  public void add(int sample, double[] row) {
    if (inSpike) {
      followSpike(sample, row);
    } else if (sample > 0 && previous[0] < threshold && row[0] >= threshold) {
      finish();
      times.add(crossing(sample, row));
      inSpike = true;
      peak = null;
    } else if (clock[sample] <= troughUntil && row[0] < lowest[0]) {
      System.arraycopy(row, 0, lowest, 0, row.length);
    }
    double[] spare = beforeThat;
    beforeThat = previous;
    previous = spare;
    System.arraycopy(row, 0, previous, 0, row.length);
  }

  @Override
  public void finish() {
    if (troughs.size() < widths.size()) {
      troughs.add(Rows.dual(zero, lowest));
    }
  }

  private void followSpike(int sample, double[] row) {
    if (previous[0] >= beforeThat[0] && previous[0] > row[0]) {
      Dual top = vertex(row);
      peak = peak == null || top.value() > peak.value() ? top : peak;
    }
    if (previous[0] >= threshold && row[0] < threshold) {
      fall = crossing(sample, row);
    }
    if (row[0] < threshold - HYSTERESIS) {
      inSpike = false;
      widths.add(fall.sub(times.get(times.size() - 1)));
      peaks.add(Objects.requireNonNull(peak));
      System.arraycopy(row, 0, lowest, 0, row.length);
      troughUntil = clock[sample] + TROUGH_SPAN;
    }
  }

  /** The top of the parabola through three samples, which hardly moves when the spike does. */
  private Dual vertex(double[] row) {
    Dual left = Rows.dual(zero, beforeThat);
    Dual middle = Rows.dual(zero, previous);
    Dual right = Rows.dual(zero, row);
    return middle.add(right.sub(left).pow(2).div(middle.mul(2).sub(left).sub(right).mul(8)));
  }

  private Dual crossing(int sample, double[] row) {
    return Rows.crossing(
        clock[sample - 1],
        Rows.dual(zero, previous),
        clock[sample],
        Rows.dual(zero, row),
        zero.constant(threshold));
  }
}
