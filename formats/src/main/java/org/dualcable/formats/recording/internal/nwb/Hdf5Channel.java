package org.dualcable.formats.recording.internal.nwb;

import io.jhdf.checksum.ChecksumUtils;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.NonWritableChannelException;
import java.nio.channels.SeekableByteChannel;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import org.dualcable.formats.recording.internal.PagedFile;

/**
 * A file as jHDF reads it, with one change. HDF5 1.12 and later may mark a compound type as version
 * 4 or 5, which jHDF refuses although it is laid out as version 3 is. NWB's table of recordings has
 * such a type, so jHDF is shown that object header with a 3 in it, and with the checksum to match.
 */
final class Hdf5Channel implements SeekableByteChannel {
  private static final byte[] HEADER_SIGNATURE = {'O', 'H', 'D', 'R', 2};
  private static final int LONGEST_PREFIX = 34;
  private static final int LONGEST_HEADER = 1 << 16;
  private static final int DATATYPE_MESSAGE = 3;
  private static final int COMPOUND = 6;

  private final PagedFile file;

  /** The changed headers, by their positions. */
  private final TreeMap<Long, byte[]> changed = new TreeMap<>();

  private long position;

  Hdf5Channel(PagedFile file) {
    this.file = file;
  }

  @Override
  public int read(ByteBuffer into) {
    if (position >= file.size()) {
      return -1;
    }
    if (Arrays.equals(file.read(position, HEADER_SIGNATURE.length), HEADER_SIGNATURE)) {
      changeHeader();
    }
    int start = into.position();
    file.read(position, into);
    int count = into.position() - start;
    Map.Entry<Long, byte[]> header = changed.floorEntry(position);
    if (header != null && position - header.getKey() < header.getValue().length) {
      int offset = (int) (position - header.getKey());
      into.put(
          start, header.getValue(), offset, Math.min(count, header.getValue().length - offset));
    }
    position += count;
    return count;
  }

  /** The fields are those of a version 2 object header in the HDF5 file format specification. */
  private void changeHeader() {
    ByteBuffer prefix = little(Arrays.copyOf(file.read(position, LONGEST_PREFIX), LONGEST_PREFIX));
    int flags = prefix.get(5);
    int sizeAt = 6 + ((flags & 0x20) != 0 ? 16 : 0) + ((flags & 0x10) != 0 ? 4 : 0);
    int sizeBytes = 1 << (flags & 3);
    long size = prefix.getLong(sizeAt) & (-1L >>> (64 - 8 * sizeBytes));
    int at = sizeAt + sizeBytes;
    if (size < 0 || size > LONGEST_HEADER || position + at + size + 4 > file.size()) {
      return;
    }
    int end = at + (int) size;
    byte[] bytes = file.read(position, end + 4);
    ByteBuffer header = little(bytes);
    int messagePrefix = (flags & 4) != 0 ? 6 : 4;
    for (; at + messagePrefix < end; at += messagePrefix + header.getChar(at + 1)) {
      int versionAndClass = bytes[at + messagePrefix] & 0xFF;
      if (bytes[at] == DATATYPE_MESSAGE
          && (versionAndClass == (0x40 | COMPOUND) || versionAndClass == (0x50 | COMPOUND))
          && header.getInt(end) == ChecksumUtils.checksum(Arrays.copyOf(bytes, end))) {
        bytes[at + messagePrefix] = 0x30 | COMPOUND;
        header.putInt(end, ChecksumUtils.checksum(Arrays.copyOf(bytes, end)));
        changed.put(position, bytes);
      }
    }
  }

  private static ByteBuffer little(byte[] bytes) {
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  @Override
  public long position() {
    return position;
  }

  @Override
  public SeekableByteChannel position(long to) {
    if (to < 0) {
      throw new IllegalArgumentException("a negative address");
    }
    position = to;
    return this;
  }

  @Override
  public long size() {
    return file.size();
  }

  @Override
  public int write(ByteBuffer from) {
    throw new NonWritableChannelException();
  }

  @Override
  public SeekableByteChannel truncate(long size) {
    throw new NonWritableChannelException();
  }

  @Override
  public boolean isOpen() {
    return true;
  }

  @Override
  public void close() {}
}
