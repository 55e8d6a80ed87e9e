package org.dualcable.formats.recording.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** A binary file, where reading past the end is an input error. */
public final class Bytes {
  private static final int WINDOW_BYTES = 1 << 14;

  private final RecordingBuilder builder;
  private final PagedFile file;
  private final ByteBuffer window =
      ByteBuffer.allocate(WINDOW_BYTES).order(ByteOrder.LITTLE_ENDIAN);
  private long windowStart;

  public Bytes(RecordingBuilder builder) {
    this.builder = builder;
    file = new PagedFile(builder.file);
    window.limit(0);
    if (file.size() == 0) {
      throw builder.error("the file is empty");
    }
  }

  public void useBigEndian() {
    window.order(ByteOrder.BIG_ENDIAN);
  }

  /** Checks that a range lies in the file. */
  public void require(long start, long length) {
    if (start < 0 || length < 0) {
      throw builder.error("the header is damaged: it gives a negative position or size");
    }
    if (length > file.size() - start) {
      throw builder.error(
          "the file is truncated or damaged: it has "
              + file.size()
              + " bytes, but its header needs at least "
              + (start + length));
    }
  }

  /** Moves the window over a number, if it is not there, and returns the number's place in it. */
  private int reach(long at, int length) {
    require(at, length);
    if (at < windowStart || at + length > windowStart + window.limit()) {
      windowStart = at;
      try {
        file.read(at, window.clear());
      } finally {
        window.flip();
      }
    }
    return (int) (at - windowStart);
  }

  public int int8(long at) {
    return window.get(reach(at, 1));
  }

  public int int16(long at) {
    return window.getShort(reach(at, 2));
  }

  public int int32(long at) {
    return window.getInt(reach(at, 4));
  }

  public double float32(long at) {
    return window.getFloat(reach(at, 4));
  }

  public double float64(long at) {
    return window.getDouble(reach(at, 8));
  }

  public String raw(long at, int length) {
    require(at, length);
    return new String(file.read(at, length), ISO_8859_1);
  }

  /** A field of text, without its padding. */
  public String text(long at, int length) {
    String raw = raw(at, length);
    int end = raw.indexOf('\0');
    return (end < 0 ? raw : raw.substring(0, end)).strip();
  }
}
