package org.dualcable.formats.recording.internal.text;

import java.nio.file.Path;
import java.util.AbstractList;
import java.util.List;
import java.util.stream.IntStream;
import org.dualcable.formats.internal.InputFiles;
import org.dualcable.formats.recording.internal.PagedFile;

/** The lines of a large text file, each decoded when it is asked for. */
final class TextLines extends AbstractList<String> {
  private static final int LARGE_BYTES = 1 << 23;
  private static final int BLOCK_BYTES = 1 << 16;

  private final PagedFile file;

  /** Where each line starts, and where the last one ends. */
  private final int[] starts;

  private TextLines(PagedFile file, int[] starts) {
    this.file = file;
    this.starts = starts;
  }

  /** The lines of any text file. */
  static List<String> of(Path path) {
    long size = InputFiles.size(path);
    if (size > LARGE_BYTES && size < Integer.MAX_VALUE) {
      PagedFile file = new PagedFile(path);
      int[] starts = lineStarts(file);
      if (starts.length > 0) {
        return new TextLines(file, starts);
      }
    }
    return InputFiles.text(path).lines().toList();
  }

  /** None if a byte is 0, as in UTF-16 and in files that are not text. */
  private static int[] lineStarts(PagedFile file) {
    IntStream.Builder starts = IntStream.builder().add(0);
    byte previous = 0;
    for (long at = 0; at < file.size(); at += BLOCK_BYTES) {
      byte[] block = file.read(at, BLOCK_BYTES);
      for (int i = 0; i < block.length; i++) {
        if (block[i] == 0) {
          return new int[0];
        }
        if (previous == '\n' || (previous == '\r' && block[i] != '\n')) {
          starts.add((int) at + i);
        }
        previous = block[i];
      }
    }
    return starts.add((int) file.size()).build().toArray();
  }

  @Override
  public String get(int index) {
    String line = InputFiles.decoded(file.read(starts[index], starts[index + 1] - starts[index]));
    return line.endsWith("\n") ? line.substring(0, line.length() - 1) : line;
  }

  @Override
  public int size() {
    return starts.length - 1;
  }
}
