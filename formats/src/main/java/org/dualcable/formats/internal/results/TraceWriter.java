package org.dualcable.formats.internal.results;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.dualcable.solver.Observer;
import org.dualcable.solver.Spike;
import org.jspecify.annotations.Nullable;

/**
 * Streams a run into {@code traces.csv}, {@code spikes.csv} and {@code spike_sensitivities.csv}.
 */
public final class TraceWriter implements Observer {
  private final Writer traceText;
  private final Writer spikeText;
  private final Writer slopeText;
  private final CsvWriter spikes;
  private @Nullable CsvWriter traces;
  private @Nullable CsvWriter spikeSlopes;
  private int parameterCount;

  /** Starts the files. A suffix, such as {@code -2}, goes before their extension. */
  public TraceWriter(OutputFolder folder, String suffix) {
    traceText = folder.writer("traces" + suffix + ".csv");
    spikeText = folder.writer("spikes" + suffix + ".csv");
    slopeText = folder.writer("spike_sensitivities" + suffix + ".csv");
    spikes = new CsvWriter(spikeText, List.of("cell", "t"));
  }

  @Override
  public void begin(List<String> probes, List<String> parameters) {
    List<String> header = new ArrayList<>(List.of("t"));
    header.addAll(probes);
    for (String parameter : parameters) {
      probes.forEach(probe -> header.add("d(" + probe + ")/d(" + parameter + ")"));
    }
    traces = new CsvWriter(traceText, header);
    List<String> spikeHeader = new ArrayList<>(List.of("cell", "t"));
    parameters.forEach(parameter -> spikeHeader.add("d(t)/d(" + parameter + ")"));
    spikeSlopes = new CsvWriter(slopeText, spikeHeader);
    parameterCount = parameters.size();
  }

  @Override
  public void sample(double time, double[] values, double[][] sensitivities) {
    CsvWriter row = Objects.requireNonNull(traces, "begin was not called").time(time);
    for (double value : values) {
      row.number(value);
    }
    for (int parameter = 0; values.length > 0 && parameter < sensitivities[0].length; parameter++) {
      for (double[] ofProbe : sensitivities) {
        row.number(ofProbe[parameter]);
      }
    }
    row.endRow();
  }

  @Override
  public void spike(Spike spike) {
    spikes.text(spike.cell()).number(spike.time()).endRow();
    CsvWriter row = Objects.requireNonNull(spikeSlopes, "begin was not called");
    row.text(spike.cell()).number(spike.time());
    Arrays.stream(spike.sensitivities(), 0, parameterCount).forEach(row::number);
    row.endRow();
  }

  /** Closes the files before the folder does, so that many runs do not hold many open. */
  public void finish() {
    try {
      traceText.close();
      spikeText.close();
      slopeText.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
