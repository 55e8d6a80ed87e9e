package org.dualcable.tuning.fit;

import java.util.List;
import org.dualcable.ad.Real;

/**
 * A user's loss of a whole trace, which is held in memory for it. It need not be a sum of squares,
 * so Levenberg-Marquardt refuses it, and it gives no standard errors. It is called from several
 * threads.
 */
public interface TraceLoss {
  /** The loss, from the samples in the target's windows. Leave the arrays as they are. */
  <T extends Real<T>> T apply(double[] times, List<T> model, double[] data);
}
