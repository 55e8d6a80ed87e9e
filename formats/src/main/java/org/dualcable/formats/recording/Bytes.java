package org.dualcable.formats.recording;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.dualcable.formats.internal.InputFiles;

/** A binary file, where reading past the end is an input error. */
final class Bytes {
  private final ByteBuffer buffer;
  private final RecordingBuilder builder;

  Bytes(RecordingBuilder builder) {
    this.builder = builder;
    buffer = ByteBuffer.wrap(InputFiles.bytes(builder.file)).order(ByteOrder.LITTLE_ENDIAN);
    if (buffer.limit() == 0) {
      throw builder.error("the file is empty");
    }
  }

  void useBigEndian() {
    buffer.order(ByteOrder.BIG_ENDIAN);
  }

  /** Checks that a range lies in the file, and returns its start. */
  int require(long start, long length) {
    if (start < 0 || length < 0) {
      throw builder.error("the header is damaged: it gives a negative position or size");
    }
    if (length > buffer.limit() - start) {
      throw builder.error(
          "the file is truncated or damaged: it has "
              + buffer.limit()
              + " bytes, but its header needs at least "
              + (start + length));
    }
    return (int) start;
  }

  int int8(long at) {
    return buffer.get(require(at, 1));
  }

  int int16(long at) {
    return buffer.getShort(require(at, 2));
  }

  int int32(long at) {
    return buffer.getInt(require(at, 4));
  }

  double float32(long at) {
    return buffer.getFloat(require(at, 4));
  }

  double float64(long at) {
    return buffer.getDouble(require(at, 8));
  }

  String raw(long at, int length) {
    return new String(buffer.array(), require(at, length), length, ISO_8859_1);
  }

  /** A field of text, without its padding. */
  String text(long at, int length) {
    String raw = raw(at, length);
    int end = raw.indexOf('\0');
    return (end < 0 ? raw : raw.substring(0, end)).strip();
  }
}
