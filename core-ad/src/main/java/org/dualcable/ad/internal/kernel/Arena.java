package org.dualcable.ad.internal.kernel;

/**
 * Hands out addresses in one array of doubles. Kernels have these addresses compiled in, so their
 * loops need one base register, and copying the array copies a whole computation.
 */
public final class Arena {
  /** Doubles at the start that all kernels share for temporaries, so that these stay in cache. */
  static final int SHARED_SCRATCH = 3072;

  /** In doubles: a power of two, and so small that two addresses add without overflow. */
  static final int CAPACITY = 1 << 30;

  private static final int CACHE_LINE = 8;

  /** An array's data starts two doubles into its object, so this index starts a cache line. */
  static final int FIRST_ADDRESS = 6;

  private long size = FIRST_ADDRESS + SHARED_SCRATCH;

  /**
   * The doubles in a row of {@code lanes} tangents. It does not depend on the processor, so a
   * layout is known before the Vector API has loaded. Two lanes are padded too, since HotSpot on
   * x86 boxes the masks of two-lane vectors.
   */
  public static int rowWidth(int lanes) {
    return lanes <= 1 ? lanes : (lanes + 3) / 4 * 4;
  }

  /** The address of {@code count} new doubles. */
  public int allocate(long count) {
    int address = (int) size;
    long lines = (count + CACHE_LINE - 1) / CACHE_LINE;
    // An odd number of lines keeps equal indices of long columns out of the same cache set.
    size += count < CACHE_LINE / 2 ? CACHE_LINE / 2 : (lines < 64 ? lines : lines | 1) * CACHE_LINE;
    if (size > CAPACITY) {
      throw new IllegalArgumentException("the computation needs more than 8 GiB in one array");
    }
    return address;
  }

  /** The doubles handed out so far. */
  public int size() {
    return (int) size;
  }

  /** Zeroed memory for all that has been allocated. */
  public double[] newMemory() {
    return new double[size()];
  }
}
