package org.dualcable.tuning.fit.internal.checkpoint;

import java.io.IOException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.zip.CRC32;
import org.dualcable.tuning.fit.Bounds;
import org.dualcable.tuning.fit.CheckpointException;
import org.dualcable.tuning.fit.FitOptions;
import org.dualcable.tuning.fit.FitProblem;
import org.dualcable.tuning.fit.FitSweep;
import org.dualcable.tuning.fit.Target;
import org.dualcable.tuning.fit.internal.loss.Point;

/**
 * The file of one start, in format 1: "dcfit", the format in three bytes, these components, and a
 * CRC-32 as a long. Numbers are big-endian, and each array of values follows its length. Every
 * release must read all of it but the scores, which only their own revision understands.
 *
 * @param origin where the search began, with its loss, which stands for the model and the settings
 * @param reached the best values so far
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and the arrays are never changed.
public record FitCheckpoint(
    long identity, Point origin, double[] reached, int revision, byte[] scores) {
  private static final long MAGIC = 0x64_6366_6974L;
  private static final int FORMAT = 1;
  private static final int FORMAT_BITS = 24;

  /** Tells fits apart by what the user gave. It is part of the format, and must never change. */
  public static long identity(FitProblem problem, FitOptions options, int start) {
    long hash = mix(mix(options.optimiser().key().hashCode(), options.seed()), start);
    for (String name : problem.parameters()) {
      Bounds bounds = problem.boundsOf(name);
      hash =
          mixAll(
              mix(hash, name.hashCode()), problem.model().value(name), bounds.min(), bounds.max());
    }
    for (FitSweep sweep : problem.sweeps().stream().filter(each -> !each.heldOut()).toList()) {
      for (Target target : sweep.targets()) {
        hash = mixAll(hash, target.values());
        for (Target.NamedFeature each : target.namedFeatures()) {
          hash = mixAll(mix(hash, each.name().hashCode()), each.mean(), each.sd());
        }
      }
    }
    return hash;
  }

  /** The checkpoint of the fit with this identity, if the file exists. */
  public static Optional<FitCheckpoint> read(Path file, long identity) {
    if (!Files.exists(file)) {
      return Optional.empty();
    }
    FitCheckpoint saved;
    try {
      saved = parse(file, Files.readAllBytes(file));
    } catch (IOException e) {
      throw new CheckpointException(file, "the checkpoint cannot be read: " + e.getMessage());
    } catch (BufferUnderflowException | IllegalArgumentException e) {
      throw damaged(file);
    }
    if (saved.identity != identity) {
      throw foreign(file);
    }
    return Optional.of(saved);
  }

  /** Replaces the file in one move, so that a kill leaves either the old one or the new. */
  public void write(Path file) {
    ByteBuffer buffer = ByteBuffer.allocate(44 + 16 * reached.length + scores.length);
    buffer.putLong(MAGIC << FORMAT_BITS | FORMAT).putLong(identity);
    put(buffer, origin.values());
    buffer.putDouble(origin.loss());
    put(buffer, reached);
    buffer.putInt(revision).put(scores);
    buffer.putLong(checksum(buffer.array()));
    Path partial = file.resolveSibling(file.getFileName() + ".part");
    // An interrupt would close the file's channel, and an interrupted fit needs this write most.
    boolean interrupted = Thread.interrupted();
    try {
      Files.createDirectories(file.toAbsolutePath().getParent());
      Files.write(partial, buffer.array());
      Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      throw new CheckpointException(file, "the checkpoint cannot be written: " + e.getMessage());
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  static CheckpointException foreign(Path file) {
    return new CheckpointException(
        file,
        "the checkpoint is of a fit with another model, data, optimiser or seed;"
            + " fit again without resuming");
  }

  public static void put(ByteBuffer buffer, double[] numbers) {
    buffer.putInt(numbers.length);
    Arrays.stream(numbers).forEach(buffer::putDouble);
  }

  static double[] numbers(ByteBuffer buffer) {
    int count = buffer.getInt();
    if (count > buffer.remaining() / Double.BYTES) {
      throw new BufferUnderflowException();
    }
    return DoubleStream.generate(buffer::getDouble).limit(count).toArray();
  }

  private static FitCheckpoint parse(Path file, byte[] whole) {
    ByteBuffer buffer = ByteBuffer.wrap(whole);
    long head = buffer.getLong();
    int end = whole.length - Long.BYTES;
    if (head >>> FORMAT_BITS != MAGIC || buffer.getLong(end) != checksum(whole)) {
      throw damaged(file);
    }
    long format = head - (MAGIC << FORMAT_BITS);
    if (format != FORMAT) {
      throw new CheckpointException(
          file, "the checkpoint has format " + format + ", which needs a later dualcable");
    }
    buffer.limit(end);
    return new FitCheckpoint(
        buffer.getLong(),
        new Point(numbers(buffer), buffer.getDouble()),
        numbers(buffer),
        buffer.getInt(),
        Arrays.copyOfRange(whole, buffer.position(), end));
  }

  private static CheckpointException damaged(Path file) {
    return new CheckpointException(file, "the checkpoint is damaged; fit again without resuming");
  }

  /** As floats, so that the last bits of a change of unit play no part. */
  private static long mixAll(long hash, double... values) {
    long mixed = hash;
    for (double value : values) {
      mixed = mix(mixed, Float.floatToIntBits((float) value));
    }
    return mixed;
  }

  private static long mix(long hash, long value) {
    return 1_000_003 * hash + value;
  }

  /** Of all but the last long, where it goes. */
  private static long checksum(byte[] whole) {
    CRC32 crc = new CRC32();
    crc.update(whole, 0, whole.length - Long.BYTES);
    return crc.getValue();
  }
}
