package org.dualcable.formats.recording.internal;

import java.nio.ByteBuffer;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import org.dualcable.formats.InputException;
import org.dualcable.formats.internal.InputFiles;
import org.jspecify.annotations.Nullable;

/**
 * The bytes of a file of any size, read in pages as they are wanted. The file is open only while a
 * page is read, so there is nothing to close. Not for several threads.
 */
public final class PagedFile {
  private static final int PAGE_BYTES = 1 << 16;
  private static final int PAGES_KEPT = 64;

  private final Path file;
  private final long size;
  private final long modified;
  private final Map<Long, byte[]> pages = new LinkedHashMap<>(16, 0.75f, true);

  /** All of a small file, or of one in an archive, which cannot be read from the middle. */
  private final byte @Nullable [] whole;

  public PagedFile(Path file) {
    this.file = file;
    boolean paged =
        file.getFileSystem().equals(FileSystems.getDefault())
            && InputFiles.size(file) > (long) PAGES_KEPT * PAGE_BYTES;
    modified = paged ? file.toFile().lastModified() : 0;
    whole = paged ? null : InputFiles.bytes(file);
    size = whole == null ? InputFiles.size(file) : whole.length;
    // Reading a page notes the file as one that the model needs.
    read(0, ByteBuffer.allocate(1));
  }

  public long size() {
    return size;
  }

  /** Fills the buffer with the bytes from a position on, as far as the file has them. */
  public void read(long position, ByteBuffer into) {
    long at = position;
    while (into.hasRemaining() && at < size) {
      byte[] page = whole != null ? whole : page(at / PAGE_BYTES);
      int offset = (int) (whole != null ? at : at % PAGE_BYTES);
      int count = Math.min(into.remaining(), page.length - offset);
      into.put(page, offset, count);
      at += count;
    }
  }

  /** So many bytes from a position on, or fewer at the file's end. */
  public byte[] read(long position, int count) {
    ByteBuffer bytes = ByteBuffer.allocate((int) Math.max(0, Math.min(count, size - position)));
    read(position, bytes);
    return bytes.array();
  }

  private byte[] page(long number) {
    byte[] page = pages.get(number);
    if (page == null) {
      long start = number * PAGE_BYTES;
      page = InputFiles.bytes(file, start, PAGE_BYTES);
      if (page.length != Math.min(PAGE_BYTES, size - start)
          || file.toFile().lastModified() != modified) {
        throw new InputException(file, "the file changed while it was being read");
      }
      if (pages.size() == PAGES_KEPT) {
        pages.remove(pages.keySet().iterator().next());
      }
      pages.put(number, page);
    }
    return page;
  }
}
