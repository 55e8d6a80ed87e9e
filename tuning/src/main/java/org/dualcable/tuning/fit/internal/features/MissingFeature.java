package org.dualcable.tuning.fit.internal.features;

import org.dualcable.ad.Dual;

/** Ends the measuring of a feature that the trace does not have. */
final class MissingFeature extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** See {@link Measurement#shortfall}. */
  final transient Dual shortfall;

  MissingFeature(Dual shortfall) {
    super(null, null, false, false);
    this.shortfall = shortfall;
  }
}
