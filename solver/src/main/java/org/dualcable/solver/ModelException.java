package org.dualcable.solver;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A model that cannot be simulated as it is described. */
public final class ModelException extends IllegalArgumentException {
  private final transient @Nullable Object subject;

  /** A fault of the model as a whole, or of the part being made. */
  public ModelException(String message) {
    this(null, message);
  }

  /** A fault of one part of the description, such as a paint, a stimulus or a probe. */
  public ModelException(@Nullable Object subject, String message) {
    super(message);
    this.subject = subject;
  }

  /** The part at fault, by identity, so that a reader can point at the line it came from. */
  public Optional<Object> subject() {
    return Optional.ofNullable(subject);
  }
}
