package org.dualcable.tuning.fit.internal.features;

import java.util.Comparator;
import java.util.Optional;
import java.util.stream.IntStream;
import org.dualcable.ad.Dual;
import org.dualcable.tuning.fit.Target;
import org.dualcable.tuning.fit.internal.math.ArrayMath;

/** The response to a current step, from means over stretches so that noise does not bias it. */
final class StepTracker implements Tracker {
  private static final int BINS = 50;
  private static final int FIRST_STEADY_BIN = 40;

  private final double[] clock;
  private final Target.Step step;
  private final Dual zero;

  /** The step's bins, and last the time before it. */
  private final double[][] sums;

  private final int[] counts = new int[BINS + 1];

  StepTracker(double[] clock, Target.Step step, Dual zero) {
    this.clock = clock;
    this.step = step;
    this.zero = zero;
    sums = new double[BINS + 1][zero.partials().length + 1];
  }

  @Override
  public void add(int sample, double[] row) {
    double position = (clock[sample] - step.start()) / step.duration();
    if (position < 1) {
      int bin = position <= 0 ? BINS : (int) (position * BINS);
      ArrayMath.addTo(sums[bin], 1, row);
      counts[bin]++;
    }
  }

  Optional<Dual> rest() {
    return mean(BINS, BINS + 1);
  }

  Optional<Dual> inputResistance() {
    return mean(FIRST_STEADY_BIN, BINS)
        .filter(steady -> step.amplitude() != 0)
        .flatMap(steady -> rest().map(rest -> steady.sub(rest).div(step.amplitude())));
  }

  Optional<Dual> sag() {
    double sign = Math.signum(step.amplitude());
    return IntStream.range(0, BINS)
        .boxed()
        .flatMap(bin -> mean(bin, bin + 1).stream())
        .max(Comparator.comparingDouble(level -> sign * level.value()))
        .flatMap(top -> mean(FIRST_STEADY_BIN, BINS).map(steady -> top.sub(steady).mul(sign)));
  }

  private Optional<Dual> mean(int from, int to) {
    Dual sum = zero;
    int count = 0;
    for (int bin = from; bin < to; bin++) {
      sum = sum.add(Rows.dual(zero, sums[bin]));
      count += counts[bin];
    }
    return count == 0 ? Optional.empty() : Optional.of(sum.div(count));
  }
}
