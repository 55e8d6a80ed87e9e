package org.dualcable.solver;

/** A simulation whose numbers stopped being finite. The message names time, place and mechanism. */
public final class DivergenceException extends RuntimeException {
  /** With the message as it is shown. */
  public DivergenceException(String message) {
    super(message);
  }
}
