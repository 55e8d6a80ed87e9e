package org.dualcable.formats.internal;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.dualcable.formats.InputException;

/** The one place where input files are read and decoded. */
public final class InputFiles {
  private static final long MAX_BYTES = 1L << 30;

  private static final ThreadLocal<Consumer<Path>> NOTED =
      ThreadLocal.withInitial(() -> file -> {});

  private InputFiles() {}

  /** Does some work, and meanwhile adds each file that this thread reads to a collection. */
  public static <T> T noting(Collection<Path> read, Supplier<T> work) {
    Consumer<Path> outer = NOTED.get();
    NOTED.set(outer.andThen(read::add));
    try {
      return work.get();
    } finally {
      NOTED.set(outer);
    }
  }

  /** The file's size in bytes on any file system, or 0 if reading it is going to fail. */
  public static long size(Path file) {
    try {
      return Files.size(file);
    } catch (IOException e) {
      return 0;
    }
  }

  /** The file's bytes. */
  public static byte[] bytes(Path file) {
    return read(
        file,
        () -> {
          if (Files.size(file) > MAX_BYTES) {
            throw new InputException(file, "the file is larger than the limit of 1 GiB");
          }
          return Files.readAllBytes(file);
        });
  }

  /** So many bytes from a position on, or fewer at the end, of a file of any size. */
  public static byte[] bytes(Path file, long position, int count) {
    return read(
        file,
        () -> {
          try (InputStream in = Files.newInputStream(file)) {
            return in.skip(position) == position ? in.readNBytes(count) : new byte[0];
          }
        });
  }

  private interface ByteReader {
    byte[] read() throws IOException;
  }

  private static byte[] read(Path file, ByteReader reader) {
    NOTED.get().accept(file);
    try {
      if (Files.isDirectory(file)) {
        throw new InputException(file, "this is a folder, not a file");
      }
      return reader.read();
    } catch (NoSuchFileException e) {
      throw new InputException(file, "no such file");
    } catch (AccessDeniedException e) {
      throw new InputException(file, "no permission to read it");
    } catch (IOException e) {
      throw new InputException(file, "cannot be read: " + e.getMessage());
    }
  }

  /** The file's text, with no byte-order mark and every line ended by {@code \n}. */
  public static String text(Path file) {
    ForeignFormats.refuse(file);
    String text = decoded(bytes(file));
    if (text.indexOf('\0') >= 0) {
      throw new InputException(file, "this is not a text file");
    }
    return text;
  }

  /**
   * In a file that is not Unicode, the first line with a character that depends on the code page.
   * The signs of units are the same in the usual ones.
   */
  public static OptionalInt firstGuessedLine(Path file) {
    byte[] bytes = bytes(file);
    if (unicode(bytes).isPresent()) {
      return OptionalInt.empty();
    }
    List<String> lines = decoded(bytes).lines().toList();
    return IntStream.rangeClosed(1, lines.size())
        .filter(line -> lines.get(line - 1).chars().anyMatch(c -> c > 127 && "µ°±·".indexOf(c) < 0))
        .findFirst();
  }

  /** Bytes as {@link #text} reads them. */
  public static String decoded(byte[] bytes) {
    // Numbers and keys are ASCII in every code page, so the choice affects only free text.
    String text =
        unicode(bytes).orElseGet(() -> new String(bytes, Charset.forName("windows-1252")));
    int start = 0;
    while (text.startsWith("\uFEFF", start)) {
      start++;
    }
    // Ctrl-Z is the end-of-file mark of DOS programs.
    int end = text.endsWith("\u001A") ? text.length() - 1 : text.length();
    return text.substring(start, end).replace("\r\n", "\n").replace('\r', '\n');
  }

  private static Optional<String> unicode(byte[] bytes) {
    if (startsWith(bytes, 0xFF, 0xFE, 0, 0)) {
      return Optional.of(new String(bytes, Charset.forName("UTF-32LE")));
    }
    if (startsWith(bytes, 0, 0, 0xFE, 0xFF)) {
      return Optional.of(new String(bytes, Charset.forName("UTF-32BE")));
    }
    if (startsWith(bytes, 0xFF, 0xFE) || isAsciiInUtf16(bytes, 1)) {
      return Optional.of(new String(bytes, UTF_16LE));
    }
    if (startsWith(bytes, 0xFE, 0xFF) || isAsciiInUtf16(bytes, 0)) {
      return Optional.of(new String(bytes, UTF_16BE));
    }
    // The strict decoder takes three times the memory, so it is kept for the doubtful case.
    String lenient = new String(bytes, UTF_8);
    if (lenient.indexOf('\uFFFD') < 0) {
      return Optional.of(lenient);
    }
    try {
      return Optional.of(UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString());
    } catch (CharacterCodingException notUtf8) {
      return Optional.empty();
    }
  }

  private static boolean isAsciiInUtf16(byte[] bytes, int highByte) {
    return bytes.length >= 4
        && bytes[highByte] == 0
        && bytes[highByte + 2] == 0
        && bytes[1 - highByte] != 0
        && bytes[3 - highByte] != 0;
  }

  private static boolean startsWith(byte[] bytes, int... prefix) {
    for (int i = 0; i < prefix.length; i++) {
      if (i >= bytes.length || (bytes[i] & 0xFF) != prefix[i]) {
        return false;
      }
    }
    return true;
  }
}
