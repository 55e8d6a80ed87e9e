package org.dualcable.tuning.fit;

import org.dualcable.ad.Real;

/**
 * A user's residual at each sample; its mean square is added to the loss. It suits every optimiser,
 * and needs no memory. It is called from several threads.
 */
public interface SampleResidual {
  /** The residual at a time in ms. */
  <T extends Real<T>> T apply(double time, T model, double data);
}
