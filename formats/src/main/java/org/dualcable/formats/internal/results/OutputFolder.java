package org.dualcable.formats.internal.results;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.CheckedOutputStream;
import java.util.zip.Checksum;
import org.dualcable.formats.InputException;

/**
 * A folder whose files are replaced together, or not at all. They are written under hidden names,
 * and {@link #commit} renames them once all are safely on disk; closing without that, or stopping
 * the JVM, removes them and leaves earlier results as they were. Those of a process that was killed
 * go when the folder is next opened.
 *
 * <p>Faults are {@link UncheckedIOException}s whose message names the file and the cause.
 */
public final class OutputFolder implements AutoCloseable {
  private final Path folder;
  private final Map<String, Staged> staged = new LinkedHashMap<>();
  private final Thread cleaner = new Thread(this::discard);
  private final PartFiles parts;
  private boolean closed;

  private OutputFolder(Path folder) {
    this.folder = folder;
    parts = new PartFiles(folder);
  }

  /**
   * Opens a folder, and makes it if need be.
   *
   * @throws InputException if it cannot be made or written to
   */
  public static OutputFolder open(Path folder) {
    try {
      if (!Files.isDirectory(folder)) {
        Files.createDirectories(folder);
      }
    } catch (IOException e) {
      throw new InputException(folder, "the output folder cannot be made: " + reason(e));
    }
    if (!Files.isWritable(folder)) {
      throw new InputException(folder, "no permission to write to the output folder");
    }
    OutputFolder output = new OutputFolder(folder);
    output.parts.removeAbandoned();
    try {
      Runtime.getRuntime().addShutdownHook(output.cleaner);
    } catch (IllegalStateException shuttingDown) {
      // A hook is waiting for these files, as after Ctrl-C in a fit.
    }
    return output;
  }

  /** The folder. */
  public Path path() {
    return folder;
  }

  /** Starts a text file in UTF-8. Each writer serves one thread, and may be left open. */
  public synchronized Writer writer(String name) {
    Path target = folder.resolve(name);
    if (closed || staged.containsKey(name)) {
      throw new IllegalStateException(target + " cannot be started again");
    }
    if (Files.isDirectory(target)) {
      throw new InputException(target, "a folder is in the way of this file");
    }
    try {
      Files.createDirectories(Objects.requireNonNull(target.toAbsolutePath().getParent()));
      Staged file = new Staged(target, parts.partOf(target));
      staged.put(name, file);
      return file;
    } catch (IOException e) {
      throw failure(target, e);
    }
  }

  /** Writes a whole text file. */
  public void write(String name, String text) {
    try (Writer writer = writer(name)) {
      writer.write(text);
    } catch (IOException e) {
      throw failure(folder.resolve(name), e);
    }
  }

  /** Ends the files that have been started, and gives each one's {@link #checksum} by its name. */
  public synchronized Map<String, String> checksums() {
    Map<String, String> sums = new TreeMap<>();
    staged.values().forEach(Staged::close);
    staged.forEach((name, file) -> sums.put(name, hex(file.sum)));
    return sums;
  }

  /** A file's CRC-32, in eight hexadecimal digits. */
  public static String checksum(Path file) throws IOException {
    try (CheckedInputStream in = new CheckedInputStream(Files.newInputStream(file), new CRC32())) {
      in.transferTo(OutputStream.nullOutputStream());
      return hex(in.getChecksum());
    }
  }

  private static String hex(Checksum sum) {
    return HexFormat.of().toHexDigits((int) sum.getValue());
  }

  /** Puts every file in its place. */
  public synchronized void commit() {
    staged.values().forEach(Staged::close);
    for (Staged file : staged.values()) {
      try {
        Files.move(file.temporary, file.target, StandardCopyOption.ATOMIC_MOVE);
      } catch (IOException e) {
        throw failure(file.target, e);
      }
    }
    staged.clear();
    parts.close();
  }

  @Override
  public void close() {
    discard();
    try {
      Runtime.getRuntime().removeShutdownHook(cleaner);
    } catch (IllegalStateException shuttingDown) {
      // The hook has nothing left to do.
    }
  }

  private synchronized void discard() {
    closed = true;
    for (Staged file : staged.values()) {
      try {
        file.channel.close();
        Files.deleteIfExists(file.temporary);
      } catch (IOException e) {
        // A hidden file left behind matters less than the fault that led here.
      }
    }
    staged.clear();
    parts.close();
  }

  private static UncheckedIOException failure(Path file, IOException e) {
    return new UncheckedIOException(file + ": cannot be written: " + reason(e), e);
  }

  private static String reason(IOException e) {
    if (e instanceof AccessDeniedException) {
      return "no permission";
    }
    if (e instanceof FileAlreadyExistsException) {
      return "a file is in the way";
    }
    String reason = e instanceof FileSystemException fault ? fault.getReason() : e.getMessage();
    return reason == null ? e.getClass().getSimpleName() : reason;
  }

  /** A file on its way. Its faults are unchecked, so that they can carry its name. */
  private static final class Staged extends Writer {
    final Path target;
    final Path temporary;
    final FileChannel channel;
    final Checksum sum = new CRC32();
    private final Writer text;

    Staged(Path target, Path temporary) throws IOException {
      this.target = target;
      this.temporary = temporary;
      channel =
          FileChannel.open(temporary, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
      text =
          new OutputStreamWriter(
              new BufferedOutputStream(
                  new CheckedOutputStream(Channels.newOutputStream(channel), sum), 1 << 16),
              UTF_8);
    }

    @Override
    public void write(char[] characters, int start, int length) {
      try {
        text.write(characters, start, length);
      } catch (IOException e) {
        throw failure(target, e);
      }
    }

    @Override
    public void flush() {
      // Nobody reads the file before it is closed.
    }

    @Override
    public void close() {
      if (!channel.isOpen()) {
        return;
      }
      try {
        text.flush();
        channel.force(false);
        channel.close();
      } catch (IOException e) {
        throw failure(target, e);
      }
    }
  }
}
