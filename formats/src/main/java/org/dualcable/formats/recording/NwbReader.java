package org.dualcable.formats.recording;

import io.jhdf.HdfFile;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.dualcable.formats.InputException;
import org.dualcable.formats.internal.InputFiles;
import org.jspecify.annotations.Nullable;

/** Reads the intracellular series of an NWB 2 file, and finds the stimulus of each. */
final class NwbReader {
  /** A series passes through about this many bytes a sample, in copies and in times. */
  private static final int BYTES_PER_SAMPLE = 32;

  private final RecordingBuilder builder;
  private final HdfFile file;
  private final List<NwbSeries> stimuli;
  private final Map<Long, Long> stimulusAddresses;

  private NwbReader(RecordingBuilder builder, HdfFile file) {
    this.builder = builder;
    this.file = file;
    stimuli = series("stimulus", "presentation");
    stimulusAddresses = recordingsTable();
  }

  static Recording read(RecordingBuilder builder) {
    byte[] bytes = InputFiles.bytes(builder.file);
    try (HdfFile file = HdfFile.fromBytes(bytes)) {
      return new NwbReader(builder, file).recording();
    } catch (InputException e) {
      throw e;
    } catch (RuntimeException e) {
      // jHDF meets damage with many kinds of exception.
      boolean hdf5 = bytes.length > 3 && bytes[1] == 'H' && bytes[2] == 'D' && bytes[3] == 'F';
      throw builder.error(
          hdf5
              ? "the file is truncated or damaged, or uses a part of HDF5 that cannot be read ("
                  + e.getMessage()
                  + ")"
              : "this is not an NWB file: it does not start as an HDF5 file does");
    }
  }

  private Recording recording() {
    if (NwbSeries.child(file, "acquisition", "timeseries") != null
        && file.getAttribute("nwb_version") == null) {
      throw builder.error("this is an NWB 1 file; only NWB 2 is read");
    }
    List<NwbSeries> responses = responses();
    double samples = responses.stream().mapToDouble(series -> series.data().getSize()).sum();
    requireMemory(samples);
    for (NwbSeries response : responses) {
      Trace trace = response.trace(builder);
      builder.add(response.name(), trace, stimulus(response, trace));
    }
    return builder.finish("NWB 2");
  }

  private void requireMemory(double samples) {
    if (samples * BYTES_PER_SAMPLE > Runtime.getRuntime().maxMemory()) {
      throw builder.error("its " + (long) samples + " samples do not fit in Java's memory (-Xmx)");
    }
  }

  private List<NwbSeries> responses() {
    List<NwbSeries> all = series("acquisition");
    List<NwbSeries> clamped =
        all.stream().filter(s -> s.attribute("neurodata_type").endsWith("ClampSeries")).toList();
    List<NwbSeries> responses = clamped.isEmpty() ? all : clamped;
    if (responses.isEmpty()) {
      throw builder.error(
          "there is no series of voltage or current under /acquisition, as NWB 2 has");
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
    List<NwbSeries> found = new ArrayList<>();
    if (NwbSeries.child(file, path) instanceof Group group) {
      for (Node node : group) {
        NwbSeries series = NwbSeries.of(node);
        if (series != null) {
          found.add(series);
        }
      }
    }
    found.sort(Comparator.comparing(NwbSeries::sortKey));
    return found;
  }

  private @Nullable Stimulus stimulus(NwbSeries response, Trace recorded) {
    NwbSeries series = partner(response);
    if (series == null) {
      return null;
    }
    requireMemory((double) series.data().getSize());
    Trace trace = series.trace(builder);
    double delay = series.start() - response.start();
    double duration = Arrays.stream(recorded.times()).max().orElse(0);
    // A stimulus that several sweeps share keeps the starting time of only one of them.
    double shift = Math.abs(delay) < duration ? delay : 0;
    double[] times = Arrays.stream(trace.times()).map(time -> time + shift).toArray();
    Stimulus stimulus =
        SampledStimuli.measured(new Trace(times, trace.values(), trace.unit()), builder);
    double bias = response.biasCurrent();
    if (stimulus == null || bias == 0) {
      return stimulus;
    }
    builder.warn("each sweep's bias_current is added to its stimulus");
    return stimulus.map(current -> current + bias);
  }

  /** Pairs by the table of recordings, else by sweep number, else by the numbers in the names. */
  private @Nullable NwbSeries partner(NwbSeries response) {
    Long listed = stimulusAddresses.get(response.group().getAddress());
    String number = response.attribute("sweep_number");
    List<NwbSeries> candidates =
        stimuli.stream().filter(s -> s.unit().kind() == response.unit().stimulusKind()).toList();
    if (candidates.isEmpty() || response.attribute("neurodata_type").equals("IZeroClampSeries")) {
      return null;
    }
    Predicate<NwbSeries> sameNumbers = s -> s.numbersInName().equals(response.numbersInName());
    List<NwbSeries> found = List.of();
    if (listed != null) {
      found = candidates.stream().filter(s -> s.group().getAddress() == listed).toList();
    } else if (!number.isEmpty()) {
      found = candidates.stream().filter(s -> s.attribute("sweep_number").equals(number)).toList();
    }
    if (listed == null && found.isEmpty()) {
      found = candidates.stream().filter(sameNumbers).toList();
    }
    String description = response.attribute("stimulus_description");
    found = narrow(found, s -> s.electrode().equals(response.electrode()));
    found = narrow(found, s -> s.attribute("stimulus_description").equals(description));
    found = narrow(found, sameNumbers);
    if (found.size() != 1) {
      builder.warn("some sweeps have no stimulus, since no single series is marked as theirs");
      return null;
    }
    return found.get(0);
  }

  private static List<NwbSeries> narrow(List<NwbSeries> found, Predicate<NwbSeries> test) {
    return found.size() > 1 ? found.stream().filter(test).toList() : found;
  }

  /** The address of each response's stimulus, from the table that NWB 2.4 introduced. */
  private Map<Long, Long> recordingsTable() {
    long[] responses = references("responses", "response");
    long[] commands = references("stimuli", "stimulus");
    Map<Long, Long> pairs = new HashMap<>();
    for (int i = 0; i < Math.min(responses.length, commands.length); i++) {
      pairs.put(responses[i], commands[i]);
    }
    return pairs;
  }

  private long[] references(String table, String column) {
    Node node =
        NwbSeries.child(
            file, "general", "intracellular_ephys", "intracellular_recordings", table, column);
    if (node instanceof Dataset dataset) {
      requireMemory((double) dataset.getSize());
      if (dataset.getData() instanceof Map<?, ?> fields
          && fields.get("timeseries") instanceof long[] addresses) {
        return addresses;
      }
    }
    return new long[0];
  }
}
