package org.dualcable.formats.internal.results;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HexFormat;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Names the hidden files in which a folder's results are written, {@code .NAME.ID.part}, and
 * removes those that a killed process left. A writer holds a lock on {@code .lock.ID.part} while it
 * lives. The system drops that lock however the process ends, so another run's files are safe until
 * then.
 */
final class PartFiles implements AutoCloseable {
  private static final Pattern NAME = Pattern.compile("\\..+\\.([0-9a-f]{8,16})\\.part");

  /** Closing any channel to a file drops this process's lock on it, so ours are never opened. */
  private static final Set<String> OURS = ConcurrentHashMap.newKeySet();

  private final Path folder;
  private final String id = HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextLong());
  private @Nullable FileChannel lock;

  PartFiles(Path folder) {
    this.folder = folder;
  }

  /** Where to write what is going to be this file, which is in the folder or below it. */
  Path partOf(Path target) throws IOException {
    if (lock == null) {
      OURS.add(id);
      lock =
          FileChannel.open(
              lockFile(folder, id), StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
      try {
        lock.tryLock();
      } catch (IOException unsupported) {
        // Nobody can test the lock there either, and so nobody takes these files for a dead run's.
      }
    }
    return target.resolveSibling("." + target.getFileName() + "." + id + ".part");
  }

  /** Removes the files of writers that have died. */
  void removeAbandoned() {
    try (DirectoryStream<Path> files = Files.newDirectoryStream(folder, ".*.part")) {
      for (Path file : files) {
        Matcher name = NAME.matcher(String.valueOf(file.getFileName()));
        if (name.matches() && !OURS.contains(name.group(1)) && isDead(name.group(1))) {
          Files.deleteIfExists(file);
        }
      }
    } catch (IOException | DirectoryIteratorException e) {
      // Hidden files that stay are no reason to stop a run.
    }
  }

  private boolean isDead(String writer) {
    try (FileChannel channel =
        FileChannel.open(lockFile(folder, writer), StandardOpenOption.WRITE)) {
      return channel.tryLock() != null;
    } catch (NoSuchFileException none) {
      return true;
    } catch (IOException | OverlappingFileLockException unknown) {
      return false;
    }
  }

  private static Path lockFile(Path folder, String writer) {
    return folder.resolve(".lock." + writer + ".part");
  }

  @Override
  public void close() {
    if (lock != null) {
      try {
        lock.close();
        Files.deleteIfExists(lockFile(folder, id));
      } catch (IOException e) {
        // The next run removes it.
      }
      lock = null;
    }
    OURS.remove(id);
  }
}
