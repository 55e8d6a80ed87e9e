package org.dualcable.solver.internal.adaptive;

/**
 * Something that happens at a time in ms, which has tangents.
 *
 * @param target an index, whose meaning the kind gives
 * @param cause equal only for events whose times are known to move together; {@link #FIXED} for
 *     those that no parameter moves. It follows from the model, and never from the tangents, so
 *     that values do not depend on which sensitivities are taken.
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record Event(Kind kind, int target, double time, double[] tangents, long cause) {
  static final long FIXED = 0;

  /** Checkpoints hold their names. */
  enum Kind {
    /** A detector's crossing. */
    SPIKE,
    /** A given train's spike. */
    TRAIN,
    /** One of the plan's switches. */
    SWITCH,
    /** A spike at a connection's synapse. */
    ARRIVAL,
    /** A watcher's threshold event. */
    FIRING,
    /** The end of a node's refractory time. */
    RELEASE
  }

  /** Whether it changes the equations or their states, so that no step may span it. */
  boolean endsStep() {
    return kind != Kind.SPIKE && kind != Kind.TRAIN;
  }
}
