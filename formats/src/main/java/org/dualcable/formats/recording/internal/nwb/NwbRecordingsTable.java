package org.dualcable.formats.recording.internal.nwb;

import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.dualcable.formats.recording.internal.RecordingBuilder;
import org.jspecify.annotations.Nullable;

/**
 * The table of intracellular recordings, which NWB 2.4 introduced. Each row names a range of a
 * response series and a range of a stimulus series, wherever in the file those lie.
 */
final class NwbRecordingsTable {
  /** One sweep. Its template is what was meant to be played, and its stimulus what was. */
  record Row(NwbRange response, @Nullable NwbRange stimulus, @Nullable NwbRange template) {}

  private static final int MAX_DEPTH = 8;

  private final Hdf5Tree tree;
  private final RecordingBuilder builder;
  private final Map<Long, Group> groups = new HashMap<>();
  private final Map<Long, Optional<NwbSeries>> series = new HashMap<>();
  private boolean searched;

  private NwbRecordingsTable(Hdf5Tree tree, RecordingBuilder builder) {
    this.tree = tree;
    this.builder = builder;
  }

  /** The rows that have a response; none if there is no table. They mostly name known series. */
  static List<Row> read(Hdf5Tree tree, List<NwbSeries> known, RecordingBuilder builder) {
    NwbRecordingsTable table = new NwbRecordingsTable(tree, builder);
    known.forEach(each -> table.series.put(each.address(), Optional.of(each)));
    Map<Integer, NwbRange> stimuli = table.column("stimuli", "stimulus");
    Map<Integer, NwbRange> templates = table.column("stimuli", "stimulus_template");
    List<Row> rows = new ArrayList<>();
    table
        .column("responses", "response")
        .forEach(
            (row, response) -> rows.add(new Row(response, stimuli.get(row), templates.get(row))));
    return rows;
  }

  /** The ranges by their rows' numbers. An idx_start of -1 marks a row that has none. */
  private Map<Integer, NwbRange> column(String category, String name) {
    Map<Integer, NwbRange> ranges = new TreeMap<>();
    Node node =
        tree.child(
            tree.root,
            "general",
            "intracellular_ephys",
            "intracellular_recordings",
            category,
            name);
    if (!(node instanceof Dataset dataset) || dataset.isEmpty()) {
      return ranges;
    }
    tree.requireMemory(dataset.getSize());
    if (!(dataset.getData() instanceof Map<?, ?> fields
        && fields.get("timeseries") instanceof long[] addresses
        && fields.containsKey("idx_start")
        && fields.containsKey("count"))) {
      throw builder.error(dataset.getPath() + " lacks idx_start, count or timeseries");
    }
    for (int row = 0; row < addresses.length; row++) {
      long first = ((Number) Array.get(fields.get("idx_start"), row)).longValue();
      long count = ((Number) Array.get(fields.get("count"), row)).longValue();
      if (first < 0 || count < 0) {
        continue;
      }
      NwbSeries named = seriesAt(addresses[row]).orElse(null);
      String place = "row " + row + " of the table of recordings";
      if (named == null) {
        builder.warnOnce(
            name, "the " + name + " in " + place + " is no series of voltage or current");
      } else if (count > named.data().getSize() - first) {
        throw builder.error(
            place
                + " takes "
                + count
                + " samples from "
                + first
                + " on, but "
                + named.name()
                + " has "
                + named.data().getSize());
      } else {
        ranges.put(row, new NwbRange(named, first, count));
      }
    }
    return ranges;
  }

  private Optional<NwbSeries> seriesAt(long address) {
    return series.computeIfAbsent(
        address,
        unknown -> {
          if (!searched) {
            searched = true;
            search(tree.root, 0);
          }
          return Optional.ofNullable(groups.get(address))
              .map(group -> NwbSeries.of(tree, group, builder));
        });
  }

  private void search(Group parent, int depth) {
    for (Node node : parent) {
      if (node instanceof Group group
          && groups.putIfAbsent(group.getAddress(), group) == null
          && depth < MAX_DEPTH
          && !group.getName().equals("specifications")) {
        search(group, depth + 1);
      }
    }
  }
}
