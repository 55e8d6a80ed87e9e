package org.dualcable.ad.internal.kernel;

import java.util.Locale;

/** Whether and how this JVM runs the Vector API. */
final class VectorApi {
  /** The values of the system property {@code dualcable.kernels}. */
  enum Mode {
    /** Plain loops until the vector code is fast. */
    AUTO,
    /** Vector code from the first call. */
    VECTOR,
    /** Plain loops only. */
    PLAIN
  }

  private static final String MODULE = "jdk.incubator.vector";

  static final Mode MODE = chooseMode();

  private VectorApi() {}

  /** The doubles in the processor's widest vector. The first call loads the Vector API. */
  static int lanes() {
    try {
      Object species =
          Class.forName(MODULE + ".DoubleVector").getField("SPECIES_PREFERRED").get(null);
      int lanes =
          (int) Class.forName(MODULE + ".VectorSpecies").getMethod("length").invoke(species);
      // Tests set the property, to try widths that their processor lacks.
      return Integer.getInteger("dualcable.lanes", Math.min(lanes, 8));
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("this JVM's Vector API is not the expected one", e);
    }
  }

  private static Mode chooseMode() {
    String wanted = System.getProperty("dualcable.kernels", "auto");
    if (!wanted.matches("auto|vector|plain")) {
      throw new IllegalArgumentException(
          "dualcable.kernels must be auto, vector or plain, not " + wanted);
    }
    if (!wanted.equals("plain") && ModuleLayer.boot().findModule(MODULE).isEmpty()) {
      System.err.println(
          "dualcable: using plain loops; start the JVM with --add-modules " + MODULE + " for SIMD");
      return Mode.PLAIN;
    }
    return Mode.valueOf(wanted.toUpperCase(Locale.ROOT));
  }
}
