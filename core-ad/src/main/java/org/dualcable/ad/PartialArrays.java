package org.dualcable.ad;

import java.util.Arrays;

/** The chain rule for a {@link Dual} with many partials, or with a slope that is not finite. */
final class PartialArrays {
  private PartialArrays() {}

  /** The partials that x holds, times a slope. */
  static double[] scaled(Dual x, double slope) {
    double[] scaled = new double[x.end - x.first];
    if (Double.isFinite(slope)) {
      for (int i = 0; i < scaled.length; i++) {
        scaled[i] = slope * x.many[i];
      }
    } else {
      Arrays.setAll(scaled, i -> term(slope, x.partial(x.first + i)));
    }
    return scaled;
  }

  /** a dx + b dy, by the variables from {@code from} to before {@code to}. */
  static double[] combined(Dual x, double a, Dual y, double b, int from, int to) {
    double[] sum = new double[to - from];
    if (!Double.isFinite(a + b)) {
      Arrays.setAll(sum, i -> term(a, x.partial(from + i)) + term(b, y.partial(from + i)));
    } else if (x.many.length == sum.length && y.many.length == sum.length) {
      for (int i = 0; i < sum.length; i++) {
        sum[i] = a * x.many[i] + b * y.many[i];
      }
    } else if (a == 1 && x.many.length > 0) {
      System.arraycopy(x.many, 0, sum, x.first - from, x.many.length);
      addInto(sum, y.first - from, y, b);
    } else {
      addInto(sum, x.first - from, x, a);
      addInto(sum, y.first - from, y, b);
    }
    return sum;
  }

  private static void addInto(double[] sum, int offset, Dual x, double slope) {
    double[] many = x.many;
    if (many.length == 0) {
      sum[offset] += slope * x.byFirst;
      if (x.end - x.first == 2) {
        sum[offset + 1] += slope * x.bySecond;
      }
    } else if (offset == 0) {
      // HotSpot vectorises a loop only where both arrays have the same index.
      for (int i = 0; i < many.length; i++) {
        sum[i] += slope * many[i];
      }
    } else {
      for (int i = 0; i < many.length; i++) {
        sum[offset + i] += slope * many[i];
      }
    }
  }

  /** A zero stays zero, whatever the slope. */
  private static double term(double slope, double partial) {
    return partial == 0 ? 0 : slope * partial;
  }
}
