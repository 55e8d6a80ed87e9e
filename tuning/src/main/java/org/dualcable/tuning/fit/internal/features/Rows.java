package org.dualcable.tuning.fit.internal.features;

import java.util.Arrays;
import org.dualcable.ad.Dual;

/** Converts between rows, which cost nothing per sample, and dual numbers, which read well. */
public final class Rows {
  private Rows() {}

  public static Dual dual(Dual zero, double[] row) {
    return zero.with(row[0], Arrays.copyOfRange(row, 1, row.length));
  }

  public static double[] of(Dual number) {
    double[] partials = number.partials();
    double[] row = new double[partials.length + 1];
    row[0] = number.value();
    System.arraycopy(partials, 0, row, 1, partials.length);
    return row;
  }

  /** When the line between two samples is at a level. */
  static Dual crossing(double timeBefore, Dual before, double time, Dual now, Dual level) {
    return level.sub(before).div(now.sub(before)).mul(time - timeBefore).add(timeBefore);
  }
}
