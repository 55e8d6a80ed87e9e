package org.dualcable.ad.internal.kernel;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;

/**
 * Whether this JVM has fused multiply-add as an instruction. Where it has not, {@link Math#fma}
 * goes through {@code BigDecimal}, so kernels multiply and add, and their last bits differ.
 */
final class FusedMultiplyAdd {
  static final boolean IS_FAST = keepsPayload() || !isTurnedOff();

  private FusedMultiplyAdd() {}

  /** An instruction passes on a NaN's bits, and the emulation does not. This costs no start-up. */
  private static boolean keepsPayload() {
    long marked = 0x7ff8000000000123L;
    return Double.doubleToRawLongBits(Math.fma(Double.longBitsToDouble(marked), 1, 0)) == marked;
  }

  private static boolean isTurnedOff() {
    if (ModuleLayer.boot().findModule("jdk.management").isEmpty()) {
      return true;
    }
    try {
      HotSpotDiagnosticMXBean jvm =
          ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
      return jvm == null || jvm.getVMOption("UseFMA").getValue().equals("false");
    } catch (IllegalArgumentException notHotSpot) {
      return true;
    }
  }
}
