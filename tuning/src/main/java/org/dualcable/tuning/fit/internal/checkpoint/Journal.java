package org.dualcable.tuning.fit.internal.checkpoint;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.dualcable.tuning.fit.internal.loss.Point;
import org.jspecify.annotations.Nullable;

/**
 * Keeps what one start has computed in its {@link FitCheckpoint}, as answers to questions. A search
 * is deterministic, so a resumed one asks the same questions, and arrives in exactly the state it
 * was in. Any thread may use it.
 */
public final class Journal {
  /** Raise it when a stage's loss, the search or the layout of the answers changes. */
  private static final int REVISION = 5;

  /** Rounding changes a loss by far less than this fraction, unless the run is chaotic. */
  private static final double SAME_MODEL = 1e-3;

  /** The file is written at most this often, and for at most a twentieth of the time. */
  private static final long PAUSE_NANOS = 500_000_000L;

  /** The fit is the same, but its answers are of another release, or of other rounding. */
  public static final class Outdated extends RuntimeException {
    public final double[] reached;

    Outdated(double[] reached) {
      super(null, null, false, false);
      this.reached = reached;
    }
  }

  private final @Nullable Path file;
  private final long identity;
  private final Point origin;
  private final ByteArrayOutputStream answers = new ByteArrayOutputStream();
  private final Map<Long, double[]> toReplay = new HashMap<>();
  private double[] reached;
  private double earlierSeconds;
  private boolean isResumed;
  private boolean hasGoneOn;
  private final long began = System.nanoTime();
  private long nextWrite = began;

  /** Without a file it keeps nothing. */
  public Journal(@Nullable Path file, long identity, Point origin) {
    this.file = file;
    this.identity = identity;
    this.origin = origin;
    reached = origin.values();
  }

  /**
   * Takes over the answers of a checkpoint with the same origin, or throws {@link Outdated}.
   *
   * @param scale a large loss, beside which one that is all rounding error counts as none
   */
  public synchronized void resume(FitCheckpoint saved, double scale) {
    double then = saved.origin().loss();
    double now = origin.loss();
    double tolerance = SAME_MODEL * (Math.min(Math.abs(then), Math.abs(now)) + 1e-9 * scale);
    // Another revision may measure a feature a little differently, so its loss proves nothing.
    if (saved.revision() == REVISION && then != now && !(Math.abs(then - now) <= tolerance)) {
      throw FitCheckpoint.foreign(Objects.requireNonNull(file));
    }
    ByteBuffer buffer = ByteBuffer.wrap(saved.scores());
    if (then != now || saved.revision() != REVISION || buffer.getLong() != identity) {
      throw new Outdated(saved.reached());
    }
    isResumed = true;
    reached = saved.reached();
    earlierSeconds = buffer.getDouble();
    answers.write(buffer.array(), buffer.position(), buffer.remaining());
    while (buffer.hasRemaining()) {
      toReplay.put(buffer.getLong(), FitCheckpoint.numbers(buffer));
    }
  }

  /** How long the start had run when it was resumed. */
  public synchronized double earlierSeconds() {
    return earlierSeconds;
  }

  /** The answer that a resumed checkpoint has. */
  public synchronized Optional<double[]> replay(long question) {
    return Optional.ofNullable(toReplay.remove(question));
  }

  public synchronized void record(long question, double[] answer) {
    if (file == null) {
      return;
    }
    ByteBuffer buffer = ByteBuffer.allocate(12 + 8 * answer.length).putLong(question);
    FitCheckpoint.put(buffer, answer);
    answers.writeBytes(buffer.array());
    hasGoneOn = true;
    if (System.nanoTime() - nextWrite >= 0) {
      write();
    }
  }

  /** Notes the best values so far, unless the checkpoint knows of later ones. */
  public synchronized void reached(double[] values) {
    reached = hasGoneOn || toReplay.isEmpty() ? values : reached;
  }

  /** A start that was only replayed leaves its file as it was, with the time that it took. */
  public synchronized void write() {
    if (file == null || (isResumed && !hasGoneOn)) {
      return;
    }
    long start = System.nanoTime();
    ByteBuffer scores = ByteBuffer.allocate(16 + answers.size());
    scores
        .putLong(identity)
        .putDouble(earlierSeconds + (start - began) / 1e9)
        .put(answers.toByteArray());
    new FitCheckpoint(identity, origin, reached, REVISION, scores.array()).write(file);
    long now = System.nanoTime();
    nextWrite = now + Math.max(PAUSE_NANOS, 20 * (now - start));
  }
}
