package org.dualcable.ad.internal.kernel;

/** Where each instance of a kernel finds one number, or one row of tangents. */
final class Storage {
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

  private Storage(Kind kind, int address) {
    this.kind = kind;
    this.address = address;
  }

  static Storage column(int address) {
    return new Storage(Kind.COLUMN, address);
  }

  static Storage uniform(int address) {
    return new Storage(Kind.UNIFORM, address);
  }

  static Storage scratch(int slot) {
    return new Storage(Kind.SCRATCH, slot);
  }

  boolean sameAs(Storage other) {
    return kind == other.kind && address == other.address;
  }
}
