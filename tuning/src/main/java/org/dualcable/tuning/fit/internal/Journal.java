package org.dualcable.tuning.fit.internal;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.zip.CRC32;
import org.dualcable.tuning.fit.CheckpointException;

/**
 * The checkpoint of one start: every score so far. The optimisers are deterministic, so a resumed
 * fit is given these again, without simulating, and arrives in exactly the state it was in.
 */
final class Journal {
  private static final long MAGIC = 0x6463_6669_7400_0001L;

  /** The file is written at most this often, and for at most a twentieth of the time. */
  private static final long PAUSE_NANOS = 500_000_000L;

  /** A score, when it was known, and a digest of the question that it answers. */
  record Entry(long question, double seconds, Score score) {}

  private final Path file;
  private final long fingerprint;
  private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();
  private final Deque<Entry> toReplay = new ArrayDeque<>();
  private long nextWrite = System.nanoTime();

  /** The fingerprint tells this fit from any other. */
  Journal(Path file, long fingerprint, boolean resume) {
    this.file = file;
    this.fingerprint = fingerprint;
    bytes.writeBytes(ByteBuffer.allocate(16).putLong(MAGIC).putLong(fingerprint).array());
    if (resume && Files.exists(file)) {
      read();
    }
  }

  /** The next recorded answer, while there is one. */
  Optional<Entry> replay(long question) {
    Entry entry = toReplay.poll();
    if (entry != null && entry.question() != question) {
      throw foreign();
    }
    return Optional.ofNullable(entry);
  }

  void record(Entry entry) {
    Score score = entry.score();
    ByteBuffer buffer =
        ByteBuffer.allocate(32 + 8 * (score.gradient.length + score.curvature.length));
    buffer.putLong(entry.question()).putDouble(entry.seconds()).putDouble(score.loss);
    for (double[] numbers : List.of(score.gradient, score.curvature)) {
      buffer.putInt(numbers.length);
      Arrays.stream(numbers).forEach(buffer::putDouble);
    }
    bytes.writeBytes(buffer.array());
    if (System.nanoTime() - nextWrite >= 0) {
      write();
    }
  }

  /** Replaces the file in one move, so that a kill leaves either the old one or the new. */
  void write() {
    long began = System.nanoTime();
    byte[] content = bytes.toByteArray();
    byte[] whole =
        ByteBuffer.allocate(content.length + 8)
            .put(content)
            .putLong(checksum(content, content.length))
            .array();
    Path partial = file.resolveSibling(file.getFileName() + ".part");
    // An interrupt would close the file's channel, and an interrupted fit needs this write most.
    boolean interrupted = Thread.interrupted();
    try {
      Files.createDirectories(file.toAbsolutePath().getParent());
      Files.write(partial, whole);
      Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      throw new CheckpointException(file, "the checkpoint cannot be written: " + e.getMessage());
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
    long now = System.nanoTime();
    nextWrite = now + Math.max(PAUSE_NANOS, 20 * (now - began));
  }

  private void read() {
    byte[] whole;
    try {
      whole = Files.readAllBytes(file);
    } catch (IOException e) {
      throw new CheckpointException(file, "the checkpoint cannot be read: " + e.getMessage());
    }
    int length = whole.length - 8;
    ByteBuffer buffer = ByteBuffer.wrap(whole);
    if (length < 16
        || buffer.getLong(length) != checksum(whole, length)
        || buffer.getLong() != MAGIC) {
      throw new CheckpointException(file, "the checkpoint is damaged; fit again without resuming");
    }
    if (buffer.getLong() != fingerprint) {
      throw foreign();
    }
    while (buffer.position() < length) {
      long question = buffer.getLong();
      double seconds = buffer.getDouble();
      Score score = new Score(buffer.getDouble(), numbers(buffer), numbers(buffer));
      toReplay.add(new Entry(question, seconds, score));
    }
    bytes.write(whole, 16, length - 16);
  }

  private CheckpointException foreign() {
    return new CheckpointException(
        file,
        "the checkpoint is of a fit with another model, data, optimiser or seed;"
            + " fit again without resuming");
  }

  private static double[] numbers(ByteBuffer buffer) {
    return DoubleStream.generate(buffer::getDouble).limit(buffer.getInt()).toArray();
  }

  private static long checksum(byte[] content, int length) {
    CRC32 crc = new CRC32();
    crc.update(content, 0, length);
    return crc.getValue();
  }
}
