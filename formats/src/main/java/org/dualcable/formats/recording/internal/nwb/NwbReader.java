package org.dualcable.formats.recording.internal.nwb;

import io.jhdf.api.Group;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.dualcable.formats.recording.internal.RecordingBuilder;
import org.dualcable.formats.recording.internal.SweepListing;
import org.dualcable.formats.recording.internal.nwb.NwbRecordingsTable.Row;
import org.jspecify.annotations.Nullable;

/** Finds the intracellular sweeps of an NWB 2 file, and the stimulus of each. */
public final class NwbReader {
  private final RecordingBuilder builder;
  private final Hdf5Tree tree;
  private final List<NwbSeries> acquired;
  private final List<NwbSeries> presented;
  private final List<NwbSeries> templates;

  /** The table's rows for each response series, by its address. */
  private final Map<Long, List<Row>> rows = new LinkedHashMap<>();

  private NwbReader(RecordingBuilder builder) {
    this.builder = builder;
    tree = new Hdf5Tree(builder);
    if (tree.root.getAttribute("nwb_version") == null
        && tree.child(tree.root, "acquisition", "timeseries") != null) {
      throw builder.error("this is an NWB 1 file; only NWB 2 is read");
    }
    acquired = series("acquisition");
    presented = series("stimulus", "presentation");
    templates = series("stimulus", "templates");
    List<NwbSeries> known =
        Stream.of(acquired, presented, templates).flatMap(List::stream).toList();
    for (Row row : NwbRecordingsTable.read(tree, known, builder)) {
      rows.computeIfAbsent(row.response().series().address(), key -> new ArrayList<>()).add(row);
    }
  }

  public static SweepListing read(RecordingBuilder builder) {
    return Hdf5Tree.guarded(builder, () -> new NwbReader(builder).recording());
  }

  private SweepListing recording() {
    for (NwbSeries response : responses()) {
      List<Row> listed = rows.get(response.address());
      if (listed == null) {
        add(response.name(), NwbRange.whole(response), () -> partner(response));
        continue;
      }
      long covered = 0;
      Map<NwbRange, Row> distinct = new LinkedHashMap<>();
      listed.forEach(
          row -> distinct.merge(row.response(), row, (a, b) -> a.stimulus() != null ? a : b));
      int number = 0;
      for (Row row : distinct.values()) {
        String name = response.name() + (distinct.size() == 1 ? "" : "[" + number++ + "]");
        add(name, row.response(), () -> listedStimulus(row));
        covered += row.response().count();
      }
      if (covered < response.data().getSize()) {
        builder.warnOnce(
            "uncovered",
            "the table of recordings names "
                + covered
                + " of the "
                + response.data().getSize()
                + " samples of "
                + response.name()
                + ", and only those are read");
      }
    }
    return builder.finish("NWB 2");
  }

  private void add(String name, NwbRange response, Supplier<@Nullable NwbRange> stimulus) {
    builder.add(name, response.series().unit(), new NwbSweep(builder, response, stimulus));
  }

  /** What the table or the schema's types mark as a response; failing that, any series. */
  private List<NwbSeries> responses() {
    Map<Long, NwbSeries> marked = new LinkedHashMap<>();
    acquired.stream()
        .filter(s -> s.type().endsWith("ClampSeries"))
        .forEach(s -> marked.put(s.address(), s));
    rows.forEach((address, listed) -> marked.put(address, listed.get(0).response().series()));
    List<NwbSeries> responses =
        (marked.isEmpty() ? acquired : marked.values())
            .stream().sorted(Comparator.comparing(NwbSeries::sortKey)).toList();
    if (responses.isEmpty()) {
      builder.explainEmpty(
          "there is no series of voltage or current under /acquisition, as NWB 2 has");
      return responses;
    }
    List<String> electrodes = responses.stream().map(NwbSeries::electrode).distinct().toList();
    int chosen = builder.chosenChannel(electrodes);
    if (chosen < 0 && electrodes.size() > 1) {
      builder.warn(
          "the sweeps come from the electrodes "
              + RecordingBuilder.list(electrodes)
              + "; the option channel picks one");
    }
    return responses.stream()
        .filter(s -> chosen < 0 || s.electrode().equals(electrodes.get(chosen)))
        .toList();
  }

  private List<NwbSeries> series(String... path) {
    Map<Long, NwbSeries> found = new LinkedHashMap<>();
    for (Group group : tree.groups(tree.root, path)) {
      NwbSeries series = NwbSeries.of(tree, group, builder);
      if (series != null) {
        found.putIfAbsent(series.address(), series);
      }
    }
    return List.copyOf(found.values());
  }

  private @Nullable NwbRange listedStimulus(Row row) {
    if (row.stimulus() != null) {
      return row.stimulus();
    }
    if (row.template() != null) {
      builder.warn(
          "a sweep that has only a stimulus_template plays that, at the scale it is stored in");
    } else if (!presented.isEmpty() && !row.response().series().type().equals("IZeroClampSeries")) {
      builder.warn("some sweeps have no stimulus, since the table of recordings gives them none");
    }
    return row.template();
  }

  /** Without a table: pairs by sweep number, else by the numbers in the names. */
  private @Nullable NwbRange partner(NwbSeries response) {
    String electrode = response.electrode();
    List<NwbSeries> candidates =
        (presented.isEmpty() ? templates : presented)
            .stream()
                .filter(s -> s.baseUnit().kind() == response.baseUnit().stimulusKind())
                .toList();
    if ((presented.isEmpty() && candidates.isEmpty())
        || response.type().equals("IZeroClampSeries")) {
      return null;
    }
    // In a paired recording both cells' series have one sweep number.
    Set<String> others = acquired.stream().map(NwbSeries::electrode).collect(Collectors.toSet());
    candidates =
        candidates.stream()
            .filter(
                s ->
                    s.electrode().equals(electrode)
                        || s.electrode().isEmpty()
                        || !others.contains(s.electrode()))
            .toList();
    String number = response.attribute("sweep_number");
    Predicate<NwbSeries> sameNumbers = s -> s.numbersInName().equals(response.numbersInName());
    List<NwbSeries> found =
        candidates.stream()
            .filter(s -> !number.isEmpty() && s.attribute("sweep_number").equals(number))
            .toList();
    if (found.isEmpty()) {
      found = candidates.stream().filter(sameNumbers).toList();
    }
    String description = response.attribute("stimulus_description");
    found = narrow(found, s -> s.electrode().equals(electrode));
    found = narrow(found, s -> s.attribute("stimulus_description").equals(description));
    found = narrow(found, sameNumbers);
    if (found.size() != 1) {
      builder.warn("some sweeps have no stimulus, since no single series is marked as theirs");
      return null;
    }
    if (presented.isEmpty()) {
      builder.warn("the stimuli are templates, and are played at the scale they are stored in");
    }
    return NwbRange.whole(found.get(0));
  }

  private static List<NwbSeries> narrow(List<NwbSeries> found, Predicate<NwbSeries> test) {
    return found.size() > 1 ? found.stream().filter(test).toList() : found;
  }
}
