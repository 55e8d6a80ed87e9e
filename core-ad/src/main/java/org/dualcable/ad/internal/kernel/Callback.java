package org.dualcable.ad.internal.kernel;

import java.lang.ref.WeakReference;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.dualcable.ad.CustomFunction;

/** A custom function under the number by which generated code calls it. Its kernels keep it. */
public final class Callback {
  private static final Map<Integer, WeakReference<Callback>> KNOWN = new ConcurrentHashMap<>();
  private static int issued;

  final int number;
  private final CustomFunction function;
  private final int arity;

  private Callback(int number, CustomFunction function, int arity) {
    this.number = number;
    this.function = function;
    this.arity = arity;
  }

  /** A function keeps its number, so that a kernel that is built again has the same bytes. */
  @SuppressWarnings("ReferenceEquality") // Equal functions need not compute the same.
  static synchronized Callback of(CustomFunction function, int arity) {
    KNOWN.values().removeIf(reference -> reference.get() == null);
    for (WeakReference<Callback> reference : KNOWN.values()) {
      Callback known = reference.get();
      if (known != null && known.function == function && known.arity == arity) {
        return known;
      }
    }
    Callback callback = new Callback(issued++, function, arity);
    KNOWN.put(callback.number, new WeakReference<>(callback));
    return callback;
  }

  /**
   * Reads one tile of numbers for each argument from {@code first} on, and puts the results after
   * them. {@code shape} is the tile's size times 2^16, plus the instances in it. A user's code
   * never sees the rest of the tile, nor the dummy data of a rehearsal.
   */
  public static void run(double[] memory, int[] plan, int first, int shape, int number) {
    if (Warmer.isRehearsing()) {
      return;
    }
    Callback callback = Objects.requireNonNull(Objects.requireNonNull(KNOWN.get(number)).get());
    int tile = shape >> 16;
    double[] x = new double[callback.arity];
    for (int at = first; at < first + (shape & 0xffff); at++) {
      for (int i = 0; i < x.length; i++) {
        x[i] = memory[at + i * tile];
      }
      memory[at + x.length * tile] = callback.function.value(x);
    }
  }
}
