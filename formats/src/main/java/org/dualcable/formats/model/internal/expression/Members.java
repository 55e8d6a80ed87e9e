package org.dualcable.formats.model.internal.expression;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reads a value for each member of a population, and gives it its index and random numbers. */
public final class Members {
  /** The member of a population that is being read, and whether it has mattered. */
  private int index = -1;

  private @Nullable Random random;
  private boolean varies;

  /**
   * Reads something for each member of a population, in which {@code index} and random numbers may
   * be used. Where they are not, it is read once and shared.
   */
  public <T> List<T> forEach(int count, Random source, IntFunction<T> reader) {
    List<T> members = new ArrayList<>();
    random = source;
    varies = false;
    for (index = 0; index < count; index++) {
      members.add(index == 0 || varies ? reader.apply(index) : members.get(0));
    }
    index = -1;
    random = null;
    return members;
  }

  /**
   * Reads something once now, so that its faults come first, and gives what reads it for a count of
   * members as {@link #forEach} does. Where they cannot differ, the first reading serves them all.
   */
  public <T> IntFunction<List<T>> forAnyCount(Random source, Supplier<T> reader) {
    T first = forEach(1, new Random(0), unused -> reader.get()).get(0);
    return varies
        ? count -> forEach(count, source, unused -> reader.get())
        : count -> Collections.nCopies(count, first);
  }

  boolean areBeingRead() {
    return index >= 0;
  }

  int index() {
    varies = true;
    return index;
  }

  double draw() {
    if (random == null) {
      throw new IllegalArgumentException("random numbers cannot be used here");
    }
    varies = true;
    return Math.max(Double.MIN_NORMAL, random.nextDouble());
  }
}
