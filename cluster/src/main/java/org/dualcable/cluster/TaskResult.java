package org.dualcable.cluster;

import java.io.Serializable;
import java.util.List;
import org.dualcable.formats.InputException;
import org.dualcable.solver.DivergenceException;
import org.jspecify.annotations.Nullable;

/**
 * How a task ended: with a value and files, or with a fault. A fault of the model would recur, so
 * it comes back as a result, which Spark does not retry.
 */
record TaskResult<R>(
    @Nullable R value, List<CompressedFile> files, @Nullable RuntimeException fault)
    implements Serializable {
  static <R> TaskResult<R> failed(Throwable fault) {
    boolean ours = fault instanceof InputException || fault instanceof DivergenceException;
    return new TaskResult<>(null, List.of(), ours ? (RuntimeException) fault : new StandIn(fault));
  }

  /** Reads like a fault whose class, which may be a user's, the driver cannot load. */
  @SuppressWarnings("OverrideThrowableToString") // The class's name is the original's too.
  private static final class StandIn extends RuntimeException {
    StandIn(Throwable fault) {
      super(fault.toString());
      setStackTrace(fault.getStackTrace());
    }

    @Override
    public String toString() {
      return String.valueOf(getMessage());
    }
  }
}
