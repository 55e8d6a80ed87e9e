package org.dualcable.formats.recording.internal.nwb;

import io.jhdf.HdfFile;
import io.jhdf.api.Attribute;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Link;
import io.jhdf.api.Node;
import io.jhdf.api.dataset.ChunkedDataset;
import io.jhdf.exceptions.HdfFilterException;
import io.jhdf.exceptions.UnsupportedHdfException;
import io.jhdf.links.ExternalLink;
import io.jhdf.object.message.DataLayout;
import java.lang.ref.SoftReference;
import java.lang.reflect.Array;
import java.net.URI;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.dualcable.formats.InputException;
import org.dualcable.formats.internal.Decimals;
import org.dualcable.formats.recording.internal.PagedFile;
import org.dualcable.formats.recording.internal.RecordingBuilder;
import org.jspecify.annotations.Nullable;

/** The groups and numbers of an HDF5 file, through jHDF. Links out of the file are not followed. */
final class Hdf5Tree {
  private static final int MAX_LINKS = 8;

  /** A sample passes through about this many bytes, in copies and in times. */
  private static final int BYTES_PER_SAMPLE = 32;

  /** Chunks of more samples than this often hold several sweeps, and are kept once inflated. */
  private static final int LARGE_CHUNK = 1 << 16;

  /** One each for the values and the times of a response and a stimulus. */
  private static final int CHUNKS_KEPT = 4;

  private final RecordingBuilder builder;
  private final Map<List<Long>, SoftReference<Object>> chunks = new LinkedHashMap<>(8, 0.75f, true);
  final Group root;

  Hdf5Tree(RecordingBuilder builder) {
    this.builder = builder;
    PagedFile bytes = new PagedFile(builder.file);
    root =
        guarded(builder, () -> new HdfFile(new Hdf5Channel(bytes), URI.create("file:/recording")));
  }

  /** Does work with jHDF, which meets damage with many kinds of exception. */
  static <T> T guarded(RecordingBuilder builder, Supplier<T> work) {
    try {
      return work.get();
    } catch (OutOfMemoryError fault) {
      // jHDF makes room for whatever length a header gives, before it finds that the file is
      // shorter.
      throw builder.error(
          "the file is damaged, or a part of it does not fit in Java's memory (-Xmx)");
    } catch (RuntimeException | StackOverflowError fault) {
      Throwable cause = fault;
      while (cause.getCause() != null && !(cause instanceof InputException)) {
        cause = cause.getCause();
      }
      throw cause instanceof InputException ours ? ours : builder.error(explanation(cause));
    }
  }

  private static String explanation(Throwable cause) {
    String message = cause.getMessage() == null ? cause.toString() : cause.getMessage();
    if (message.contains("No valid HDF5 signature")) {
      return "this is not an NWB file: it does not start as an HDF5 file does";
    }
    if (cause instanceof UnsupportedHdfException
        || cause instanceof HdfFilterException
        || message.contains("datatype version")) {
      return "the file uses a part of HDF5 that the jHDF library cannot read ("
          + message
          + "); write it again with h5py's default libver and with gzip or no compression,"
          + " for instance with pynwb's export and link_data=False";
    }
    return "the file is truncated or damaged (" + message + ")";
  }

  /** The node at a path of names below a group, or null. */
  @Nullable Node child(Group group, String... names) {
    return child(group, List.of(names), 0);
  }

  private @Nullable Node child(Group group, List<String> names, int links) {
    Node node = group;
    for (String name : names) {
      if (!(node instanceof Group parent)) {
        return null;
      }
      node = parent.getChildren().get(name);
      if (node instanceof ExternalLink link) {
        builder.warn(
            link.getPath()
                + " is a link to another file, "
                + link.getTargetPath()
                + ", and is passed over");
        return null;
      }
      if (node instanceof Link link) {
        String path = link.getTargetPath();
        List<String> steps =
            Pattern.compile("/").splitAsStream(path).filter(s -> !s.isEmpty()).toList();
        node =
            links < MAX_LINKS
                ? child(path.startsWith("/") ? root : parent, steps, links + 1)
                : null;
      }
    }
    return node;
  }

  /** The groups in the group at a path. */
  List<Group> groups(Group group, String... path) {
    List<Group> found = new ArrayList<>();
    if (child(group, path) instanceof Group parent) {
      for (String name : parent.getChildren().keySet()) {
        if (child(parent, name) instanceof Group each) {
          found.add(each);
        }
      }
    }
    return found;
  }

  /** Part of a dataset that has one column. The rest is not read. */
  double[] numbers(Dataset dataset, long first, long count) {
    requireMemory(count);
    double[] values = new double[(int) count];
    if (count == 0 || dataset.isEmpty()) {
      Arrays.fill(values, Double.NaN);
      return values;
    }
    int chunk = dataset instanceof ChunkedDataset chunked ? chunked.getChunkDimensions()[0] : 0;
    if (dataset.getDataLayout() == DataLayout.COMPACT) {
      copy(dataset.getDataFlat(), (int) first, values, 0);
    } else if (chunk <= LARGE_CHUNK || count == dataset.getSize()) {
      copy(slice(dataset, first, count), 0, values, 0);
    } else {
      int done = 0;
      while (done < count) {
        int offset = (int) ((first + done) % chunk);
        done += copy(chunk(dataset, first + done - offset, chunk), offset, values, done);
      }
    }
    return values;
  }

  void requireMemory(long samples) {
    if (samples
        > Math.min(Integer.MAX_VALUE - 8, Runtime.getRuntime().maxMemory() / BYTES_PER_SAMPLE)) {
      throw builder.error(samples + " samples at once do not fit in Java's memory (-Xmx)");
    }
  }

  private Object chunk(Dataset dataset, long first, int length) {
    List<Long> key = List.of(dataset.getAddress(), first);
    SoftReference<Object> kept = chunks.get(key);
    Object array = kept == null ? null : kept.get();
    if (array == null) {
      if (chunks.size() >= CHUNKS_KEPT) {
        chunks.remove(chunks.keySet().iterator().next());
      }
      array = slice(dataset, first, Math.min(length, dataset.getSize() - first));
      chunks.put(key, new SoftReference<>(array));
    }
    return array;
  }

  private Object slice(Dataset dataset, long first, long count) {
    requireMemory(count);
    long[] offset = new long[dataset.getDimensionsAsLong().length];
    int[] shape = new int[offset.length];
    Arrays.fill(shape, 1);
    offset[0] = first;
    shape[0] = (int) count;
    Object slice =
        count == dataset.getSize() ? dataset.getDataFlat() : dataset.getData(offset, shape);
    if (slice instanceof Object[] rows && rows.length > 0 && rows[0].getClass().isArray()) {
      return Arrays.stream(rows)
          .mapToDouble(row -> ((Number) Array.get(row, 0)).doubleValue())
          .toArray();
    }
    return slice;
  }

  /** Copies as many numbers as both arrays have room for, and returns their count. */
  private static int copy(Object array, int from, double[] values, int to) {
    int count = Math.min(Array.getLength(array) - from, values.length - to);
    if (count <= 0) {
      throw new IllegalStateException("a dataset is shorter than it says");
    }
    for (int i = 0; i < count; i++) {
      if (array instanceof float[] floats) {
        values[to + i] = floats[from + i];
      } else if (array instanceof double[] doubles) {
        values[to + i] = doubles[from + i];
      } else if (array instanceof short[] shorts) {
        values[to + i] = shorts[from + i];
      } else {
        values[to + i] = ((Number) Array.get(array, from + i)).doubleValue();
      }
    }
    return count;
  }

  /** The one number that a child holds, or NaN. */
  double number(Group group, String name) {
    return child(group, name) instanceof Dataset dataset && dataset.getSize() == 1
        ? Decimals.parse(text(dataset.getData()))
        : Double.NaN;
  }

  /** Going through text turns a single-precision 0.001 into the double 0.001. */
  static double numberAttribute(Node node, String name, double absent) {
    String text = attribute(node, name);
    return text.isEmpty() ? absent : Decimals.parse(text);
  }

  /** An attribute as text, which is empty if there is none. */
  static String attribute(Node node, String name) {
    Attribute attribute = node.getAttribute(name);
    return attribute == null ? "" : text(attribute.getData());
  }

  private static String text(@Nullable Object value) {
    boolean wrapped = value != null && value.getClass().isArray() && Array.getLength(value) == 1;
    return value == null ? "" : String.valueOf(wrapped ? Array.get(value, 0) : value);
  }
}
