package org.dualcable.ad.internal.kernel;

import java.util.List;

/** A number that each instance of a kernel reads, and where its tangents are. */
public final class Input {
  /**
   * One non-zero tangent for each instance: its lane, and a column that holds its size. Parameters
   * have tangents of this form, and then cost the same however many lanes there are.
   */
  @SuppressWarnings("ArrayRecordComponent") // Compared by identity, and never changed.
  public record Seed(int[] lanes, int weights) {}

  static final int NO_ROWS = -1;

  final Storage place;
  final boolean fixed;
  final int rows;
  final List<Seed> seeds;

  /** Whether its zero tangents must stay 0 even where a quotient or an exponential overflows. */
  final boolean isOftenZero;

  Input(Storage place, boolean fixed, int rows, List<Seed> seeds) {
    this(place, fixed, rows, seeds, true);
  }

  private Input(Storage place, boolean fixed, int rows, List<Seed> seeds, boolean isOftenZero) {
    this.isOftenZero = isOftenZero;
    this.place = place;
    this.fixed = fixed;
    this.rows = rows;
    this.seeds = List.copyOf(seeds);
  }

  /** A column that changes between runs, with a row of tangents for each instance. */
  public static Input varying(int values, int rows) {
    return new Input(Storage.column(values), false, rows, List.of());
  }

  /**
   * The same for a column that nearly all parameters move, as a voltage. An overflow would spoil
   * some lane in any case, so its rows are spared the guard against that.
   */
  public static Input dense(int values, int rows) {
    return new Input(Storage.column(values), false, rows, List.of(), false);
  }

  /** A column that changes between runs and has no tangents. */
  public static Input varying(int values) {
    return varying(values, NO_ROWS);
  }

  /** One number for all instances, with no tangents. */
  public static Input uniform(int address) {
    return new Input(Storage.uniform(address), false, NO_ROWS, List.of());
  }

  /** A column after whose every change {@link Kernel#prepare} is called. */
  public static Input fixed(int values, List<Seed> seeds) {
    return new Input(Storage.column(values), true, NO_ROWS, seeds);
  }
}
