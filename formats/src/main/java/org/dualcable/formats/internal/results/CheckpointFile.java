package org.dualcable.formats.internal.results;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.Objects;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.dualcable.formats.InputException;
import org.dualcable.solver.Simulation;

/** A simulation's state in a file: a line that names it, then gzip, which has a checksum. */
public final class CheckpointFile {
  private static final byte[] HEADER = "dualcable checkpoint\n".getBytes(StandardCharsets.US_ASCII);

  private CheckpointFile() {}

  /**
   * Makes the file's folder, so that a long run does not fail at its first save.
   *
   * @throws InputException if it cannot be written to, or the file is something else
   */
  public static void requireReplaceable(Path file) {
    if (Files.exists(file)) {
      try (InputStream in = Files.newInputStream(file)) {
        requireHeader(in);
      } catch (IOException e) {
        throw new InputException(file, "this is not a checkpoint, so it is not overwritten");
      }
    }
    OutputFolder.open(folderOf(file)).close();
  }

  /** Replaces the file, once the whole state is safely on disk. */
  public static void save(Path file, Simulation simulation) {
    try (PartFiles parts = new PartFiles(folderOf(file))) {
      Path temporary = parts.partOf(file.toAbsolutePath());
      try (FileChannel channel =
          FileChannel.open(temporary, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE)) {
        OutputStream out = Channels.newOutputStream(channel);
        out.write(HEADER);
        try (GZIPOutputStream packed = new GZIPOutputStream(out, 1 << 16)) {
          simulation.save(packed);
          packed.finish();
          channel.force(false);
        }
        Files.move(temporary, file, StandardCopyOption.ATOMIC_MOVE);
      } finally {
        Files.deleteIfExists(temporary);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(file + ": cannot be written: " + e.getMessage(), e);
    }
  }

  /**
   * Puts the saved state into a simulation of the same model and settings.
   *
   * @throws InputException if the file is missing, damaged, or of another simulation
   */
  public static void restore(Path file, Simulation simulation) {
    if (!Files.isRegularFile(file)) {
      throw new InputException(file, "there is no such checkpoint");
    }
    // The checksum is at the end, and nothing is believed before it has been seen.
    try (InputStream in = Files.newInputStream(file)) {
      unpack(in).transferTo(OutputStream.nullOutputStream());
    } catch (IOException e) {
      throw new InputException(file, "this is not a checkpoint, or it is damaged or cut short");
    }
    try (InputStream in = Files.newInputStream(file)) {
      simulation.restore(unpack(in));
    } catch (IOException e) {
      throw new InputException(file, Objects.requireNonNullElse(e.getMessage(), "it is cut short"));
    }
  }

  private static InputStream unpack(InputStream in) throws IOException {
    requireHeader(in);
    return new BufferedInputStream(new GZIPInputStream(in, 1 << 16));
  }

  private static void requireHeader(InputStream in) throws IOException {
    if (!Arrays.equals(in.readNBytes(HEADER.length), HEADER)) {
      throw new IOException("this is not a checkpoint");
    }
  }

  private static Path folderOf(Path file) {
    return Objects.requireNonNullElse(file.toAbsolutePath().getParent(), file);
  }
}
