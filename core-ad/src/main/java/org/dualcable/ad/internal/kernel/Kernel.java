package org.dualcable.ad.internal.kernel;

import org.jspecify.annotations.Nullable;

/** Compiled code over a fixed number of instances. It holds no data, so threads can share it. */
public final class Kernel {
  /** Instances worked at a time, so that temporaries and fresh rows stay in the first cache. */
  private static final int LARGEST_TILE = 128;

  /** The same with tangents. Few instances stay in cache anyway, and gain more from fewer calls. */
  private static final int TILE_OF_ROWS = 32;

  private static final int SMALLEST_TILE = 16;

  private final Pass prepare;
  private final Pass run;

  Kernel(Arena arena, int count, int width, Schedule fixed, Schedule values, TangentPlan tangents) {
    prepare = new Pass(arena, count, 0, fixed, TangentPlan.none());
    run = new Pass(arena, count, width, values, tangents);
  }

  /** Recomputes what depends only on fixed inputs. */
  public void prepare(double[] memory) {
    prepare.run(memory, 0, prepare.count);
  }

  /** Computes the outputs of every instance. */
  public void run(double[] memory) {
    run.run(memory, 0, run.count);
  }

  /** The same, from the last tile to the first, for when the last ones are still in cache. */
  public void runBackwards(double[] memory) {
    run.runBackwards(memory);
  }

  /**
   * Runs {@code earlier}, a kernel over the same instances, and this one tile by tile, so that rows
   * that both use come from memory once.
   */
  public void runAfter(Kernel earlier, double[] memory, boolean backwards) {
    for (int passed = 0; passed <= run.lastTile; passed += run.tile) {
      int first = backwards ? run.lastTile - passed : passed;
      int end = Math.min(first + run.tile, run.count);
      earlier.run.run(memory, first, end);
      run.run(memory, first, end);
    }
  }

  private static final class Pass {
    private final int count;
    private final int tile;
    private final int lastTile;
    private final int[] lanes;
    private final @Nullable TieredCode values;
    private final @Nullable TieredCode rows;

    Pass(Arena arena, int count, int width, Schedule schedule, TangentPlan tangents) {
      this.count = count;
      lanes = tangents.lanes();
      long slots = schedule.slots() + (long) tangents.scratchRows() * width;
      long fitting = Arena.SHARED_SCRATCH / Math.max(1, slots) / 8 * 8;
      int wanted =
          width == 0 ? LARGEST_TILE : count > LARGEST_TILE ? TILE_OF_ROWS : 2 * TILE_OF_ROWS;
      int limit = (int) Math.max(SMALLEST_TILE, Math.min(wanted, fitting));
      // Routines work on whole tiles, so the last one should be nearly full.
      int tiles = (count + limit - 1) / limit;
      tile = tiles == 1 ? count : ((count + tiles - 1) / tiles + 7) / 8 * 8;
      lastTile = (count - 1) / tile * tile;
      int scratch =
          slots * tile <= Arena.SHARED_SCRATCH ? Arena.FIRST_ADDRESS : arena.allocate(slots * tile);
      KernelWriter writer = new KernelWriter(schedule, tangents, width, tile, scratch);
      TieredCode.Rehearsal rehearsal = new TieredCode.Rehearsal(arena.size(), lanes, tile);
      values =
          schedule.stages().isEmpty()
              ? null
              : TieredCode.of(writer::writeValues, tile >= 4 ? 1 : 0, rehearsal);
      rows =
          tangents.loops().isEmpty()
              ? null
              : TieredCode.of(writer::writeTangents, width > 1 ? width : 0, rehearsal);
    }

    void runBackwards(double[] memory) {
      for (int first = lastTile; first >= 0; first -= tile) {
        runTile(memory, first, Math.min(tile, count - first));
      }
    }

    void run(double[] memory, int from, int end) {
      for (int first = from; first < end; first += tile) {
        runTile(memory, first, Math.min(tile, end - first));
      }
    }

    private void runTile(double[] memory, int first, int size) {
      if (values != null) {
        values.run(memory, lanes, first, size);
      }
      if (rows != null) {
        rows.run(memory, lanes, first, size);
      }
    }
  }
}
