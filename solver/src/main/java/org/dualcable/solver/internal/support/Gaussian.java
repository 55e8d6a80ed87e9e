package org.dualcable.solver.internal.support;

/**
 * Normal deviates as a pure function of a key, so that noise needs no state and is the same on
 * every JVM. It is the ziggurat method of Marsaglia and Tsang on the SplitMix64 hash.
 */
public final class Gaussian {
  private static final int LAYERS = 256;

  /** Where the tail starts, for 256 layers of equal area. */
  private static final double TAIL = 3.654152885361009;

  /** The half-width of each layer, widest first. */
  private static final double[] WIDTHS = new double[LAYERS + 1];

  static {
    double area = 0.004928673233974658; // Of one layer, under exp(-x²/2).
    WIDTHS[0] = area / density(TAIL);
    WIDTHS[1] = TAIL;
    for (int i = 2; i < LAYERS; i++) {
      WIDTHS[i] = Math.sqrt(-2 * StrictMath.log(area / WIDTHS[i - 1] + density(WIDTHS[i - 1])));
    }
  }

  private Gaussian() {}

  public static long mix(long key) {
    long z = key + 0x9E3779B97F4A7C15L;
    z = (z ^ (z >>> 30)) * 0xBF58476D1CE4E5B9L;
    z = (z ^ (z >>> 27)) * 0x94D049BB133111EBL;
    return z ^ (z >>> 31);
  }

  public static double of(long key) {
    long bits = mix(key);
    int layer = (int) bits & (LAYERS - 1);
    double x = (bits >> 11) * 0x1p-52 * WIDTHS[layer];
    return Math.abs(x) < WIDTHS[layer + 1] ? x : beyondCore(x, layer, mix(bits));
  }

  private static double beyondCore(double x, int layer, long bits) {
    if (layer > 0) {
      double low = density(WIDTHS[layer]);
      return low + uniform(bits) * (density(WIDTHS[layer + 1]) - low) < density(x) ? x : of(bits);
    }
    while (true) {
      double beyond = -StrictMath.log(uniform(bits)) / TAIL;
      bits = mix(bits);
      if (-2 * StrictMath.log(uniform(bits)) > beyond * beyond) {
        return Math.copySign(TAIL + beyond, x);
      }
      bits = mix(bits);
    }
  }

  private static double uniform(long bits) {
    return ((bits >>> 11) + 1) * 0x1p-53;
  }

  private static double density(double x) {
    return StrictMath.exp(-x * x / 2);
  }
}
