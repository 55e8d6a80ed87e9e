package org.dualcable.formats.internal.report;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.DoubleStream;

/** A curve of any length in bounded memory: its lowest and highest point in each bin of x. */
final class Envelope implements Serializable {
  private final double start;
  private final double binsPerUnit;

  /** For each bin: x and y of its lowest point, then of its highest. */
  private final double[] points;

  Envelope(double start, double end, int bins) {
    this.start = start;
    binsPerUnit = bins / (end - start);
    points = new double[4 * (bins + 1)];
    Arrays.fill(points, Double.NaN);
  }

  void add(double x, double y) {
    int at = 4 * Math.max(0, Math.min(points.length / 4 - 1, (int) ((x - start) * binsPerUnit)));
    if (!(y >= points[at + 1])) {
      points[at] = x;
      points[at + 1] = y;
    }
    if (!(y < points[at + 3])) {
      points[at + 2] = x;
      points[at + 3] = y;
    }
  }

  double[] xs() {
    return coordinates(0);
  }

  double[] ys() {
    return coordinates(1);
  }

  private double[] coordinates(int which) {
    DoubleStream.Builder kept = DoubleStream.builder();
    for (int at = 0; at < points.length; at += 4) {
      if (!Double.isNaN(points[at])) {
        int first = points[at] <= points[at + 2] ? 0 : 2;
        kept.add(points[at + first + which]);
        if (points[at] != points[at + 2]) {
          kept.add(points[at + 2 - first + which]);
        }
      }
    }
    return kept.build().toArray();
  }
}
