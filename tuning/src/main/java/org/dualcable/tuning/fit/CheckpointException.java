package org.dualcable.tuning.fit;

import java.nio.file.Path;

/** A checkpoint that cannot be written or resumed. The message names the file and the cause. */
public final class CheckpointException extends RuntimeException {
  /** With the file, and what is wrong with it. */
  public CheckpointException(Path file, String cause) {
    super(file + ": " + cause);
  }
}
