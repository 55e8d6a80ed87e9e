package org.dualcable.ad.internal.kernel;

import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Generated code that starts as plain loops and moves to vectors once those are fast. Vector API
 * code is a hundred times slower than plain loops until HotSpot's optimiser has compiled it, so
 * {@link Warmer} runs it on dummy data until then. Both versions give the same bits.
 */
final class TieredCode {
  /** Dummy work: a memory size, a plan, and the count of a typical call from item 0. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Rehearsal(int memorySize, int[] plan, int count) {}

  /**
   * Numbers that each loop works through before it is worth vectorising. The cost of compiling and
   * the gain both grow with the count of loops, so this holds for code of any size.
   */
  private static final int WARM_AFTER = 8_000_000;

  /** Equal plain code may have another vector form for another count, which short calls omit. */
  private record Key(ByteBuffer plain, int count) {}

  private static final int CACHED = 512;

  /** A model that is built again keeps its machine code. */
  private static final Map<Key, TieredCode> CACHE = new LinkedHashMap<>(16, 0.75f, true);

  private final Loader loader = new Loader();
  private final Consumer<ClassBuilder> writer;
  private final Rehearsal rehearsal;
  private volatile Code code;

  /** Threads may race on this; at worst the warm-up starts a little later. */
  private int itemsUntilWarming;

  private TieredCode(byte[] plain, Consumer<ClassBuilder> writer, Rehearsal rehearsal) {
    this.writer = writer;
    this.rehearsal = rehearsal;
    code = loader.define(plain);
  }

  /**
   * The code that {@code writer} makes, which it must be able to make again for other lanes. {@code
   * numbers} is how many of an item's numbers go into vectors; code with none stays plain.
   */
  static TieredCode of(Consumer<ClassBuilder> writer, int numbers, Rehearsal rehearsal) {
    ClassBuilder builder = new ClassBuilder(1);
    writer.accept(builder);
    byte[] plain = builder.bytes();
    Key key = new Key(ByteBuffer.wrap(plain), rehearsal.count());
    synchronized (CACHE) {
      TieredCode tiered = CACHE.get(key);
      if (tiered == null) {
        tiered = new TieredCode(plain, writer, rehearsal);
        if (numbers > 0 && VectorApi.MODE == VectorApi.Mode.AUTO) {
          tiered.itemsUntilWarming = 1 + WARM_AFTER / numbers;
        } else if (numbers > 0 && VectorApi.MODE == VectorApi.Mode.VECTOR) {
          tiered.use(tiered.vectorised());
        }
        CACHE.put(key, tiered);
        if (CACHE.size() > CACHED) {
          CACHE.remove(CACHE.keySet().iterator().next());
        }
      }
      return tiered;
    }
  }

  void run(double[] memory, int[] plan, int first, int count) {
    int remaining = itemsUntilWarming;
    if (remaining > 0) {
      itemsUntilWarming = remaining - count;
      if (remaining <= count) {
        Warmer.offer(this);
      }
    }
    code.run(memory, plan, first, count);
  }

  Rehearsal rehearsal() {
    return rehearsal;
  }

  Code current() {
    return code;
  }

  void use(Code faster) {
    code = faster;
  }

  /** Generates the vector version. It may be called once. */
  Code vectorised() {
    if (VectorApi.lanes() == 1) {
      return code;
    }
    ClassBuilder builder = new ClassBuilder(VectorApi.lanes());
    writer.accept(builder);
    return loader.define(builder.bytes());
  }

  /** One loader for each pair of classes, so that they can be unloaded. */
  private static final class Loader extends ClassLoader {
    Loader() {
      super(Code.class.getClassLoader());
    }

    @SuppressWarnings("BanClassLoader") // The bytes were generated here.
    Code define(byte[] bytes) {
      try {
        return (Code) defineClass(null, bytes, 0, bytes.length).getConstructor().newInstance();
      } catch (ReflectiveOperationException e) {
        throw new LinkageError("a generated kernel did not load", e);
      }
    }
  }
}
