package org.dualcable.ad.internal.kernel;

/** Where each instance of a kernel finds one number, or one row of tangents. */
final class Place {
  enum Kind {
    /** At the address plus the instance's index. */
    COLUMN,
    /** At the address, for all instances. */
    UNIFORM,
    /** A numbered temporary, which holds only the current tile of instances. */
    SCRATCH
  }

  final Kind kind;
  final int address;

  private Place(Kind kind, int address) {
    this.kind = kind;
    this.address = address;
  }

  static Place column(int address) {
    return new Place(Kind.COLUMN, address);
  }

  static Place uniform(int address) {
    return new Place(Kind.UNIFORM, address);
  }

  static Place scratch(int slot) {
    return new Place(Kind.SCRATCH, slot);
  }

  boolean sameAs(Place other) {
    return kind == other.kind && address == other.address;
  }
}
