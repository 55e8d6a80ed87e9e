package org.dualcable.formats.export;

import org.dualcable.solver.ModelException;
import org.jspecify.annotations.Nullable;

/** Says which part of a model the hosts cannot express. */
final class Refusal {
  private Refusal() {}

  static ModelException of(@Nullable Object subject, String part, String reason) {
    return new ModelException(subject, "cannot export " + part + ": " + reason);
  }
}
