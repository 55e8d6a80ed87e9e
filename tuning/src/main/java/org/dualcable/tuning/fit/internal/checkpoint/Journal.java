package org.dualcable.tuning.fit.internal.checkpoint;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Optional;
import org.dualcable.tuning.fit.internal.loss.Point;
import org.dualcable.tuning.fit.internal.loss.Score;

/**
 * Keeps every score of one start in its {@link FitCheckpoint}. The optimisers are deterministic, so
 * a resumed fit is given these again, without simulating, and arrives in exactly the state it was
 * in.
 */
public final class Journal {
  /** Raise it when a stage's loss, or the layout of the scores, changes. */
  private static final int REVISION = 3;

  /** Rounding changes a loss by far less than this fraction, unless the run is chaotic. */
  private static final double SAME_MODEL = 1e-3;

  /** The file is written at most this often, and for at most a twentieth of the time. */
  private static final long PAUSE_NANOS = 500_000_000L;

  /** A score, when it was known, and a digest of the question that it answers. */
  public record Entry(long question, double seconds, Score score) {}

  /** The fit is the same, but its scores are of another release, or of other rounding. */
  public static final class Outdated extends RuntimeException {
    public final double[] reached;

    Outdated(double[] reached) {
      super(null, null, false, false);
      this.reached = reached;
    }
  }

  private final Path file;
  private final long identity;
  private final Point origin;
  private final ByteArrayOutputStream scores = new ByteArrayOutputStream();
  private ByteBuffer toReplay = ByteBuffer.allocate(0);
  private double[] reached;
  private long nextWrite = System.nanoTime();

  public Journal(Path file, long identity, Point origin) {
    this.file = file;
    this.identity = identity;
    this.origin = origin;
    reached = origin.values();
  }

  /**
   * Takes over the scores of a checkpoint with the same origin, or throws {@link Outdated}.
   *
   * @param scale a large loss, beside which one that is all rounding error counts as none
   */
  public void resume(FitCheckpoint saved, double scale) {
    double then = saved.origin().loss();
    double now = origin.loss();
    double tolerance = SAME_MODEL * (Math.min(Math.abs(then), Math.abs(now)) + 1e-9 * scale);
    // Another revision may measure a feature a little differently, so its loss proves nothing.
    if (saved.revision() == REVISION && then != now && !(Math.abs(then - now) <= tolerance)) {
      throw FitCheckpoint.foreign(file);
    }
    if (then != now || saved.revision() != REVISION) {
      throw new Outdated(saved.reached());
    }
    reached = saved.reached();
    scores.writeBytes(saved.scores());
    toReplay = ByteBuffer.wrap(saved.scores());
  }

  /** The next recorded answer, while there is one. Throws {@link Outdated} if it is to another. */
  public Optional<Entry> replay(long question) {
    if (!toReplay.hasRemaining()) {
      return Optional.empty();
    }
    if (toReplay.getLong() != question) {
      throw new Outdated(reached);
    }
    double seconds = toReplay.getDouble();
    Score score =
        new Score(
            toReplay.getDouble(),
            FitCheckpoint.numbers(toReplay),
            FitCheckpoint.numbers(toReplay),
            Optional.empty(),
            toReplay.getDouble());
    return Optional.of(new Entry(question, seconds, score));
  }

  public void record(Entry entry) {
    Score score = entry.score();
    ByteBuffer buffer =
        ByteBuffer.allocate(40 + 8 * (score.gradient.length + score.curvature.length));
    buffer.putLong(entry.question()).putDouble(entry.seconds()).putDouble(score.loss);
    FitCheckpoint.put(buffer, score.gradient);
    FitCheckpoint.put(buffer, score.curvature);
    buffer.putDouble(score.work);
    scores.writeBytes(buffer.array());
    if (System.nanoTime() - nextWrite >= 0) {
      write();
    }
  }

  /** Notes the best values so far. While it replays, the checkpoint knows of later ones. */
  public void reached(double[] values) {
    if (!toReplay.hasRemaining()) {
      reached = values;
    }
  }

  public void write() {
    long began = System.nanoTime();
    new FitCheckpoint(identity, origin, reached, REVISION, scores.toByteArray()).write(file);
    long now = System.nanoTime();
    nextWrite = now + Math.max(PAUSE_NANOS, 20 * (now - began));
  }
}
