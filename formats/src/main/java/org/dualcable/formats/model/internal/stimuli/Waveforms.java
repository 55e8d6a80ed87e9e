package org.dualcable.formats.model.internal.stimuli;

import java.util.List;
import org.dualcable.formats.model.internal.reader.ModelReader;
import org.dualcable.formats.model.internal.toml.ModelTable;
import org.dualcable.formats.model.internal.toml.Value;
import org.dualcable.formats.recording.Recording;
import org.dualcable.formats.recording.RecordingOptions;
import org.dualcable.formats.recording.Stimulus;
import org.dualcable.formats.recording.Sweep;
import org.dualcable.mechanisms.Unit;
import org.dualcable.solver.Waveform;

/** Reads a stimulus's waveform, which is written out or taken from a recording. */
public final class Waveforms {
  static final List<String> KEYS =
      RecordingKeys.joined(RecordingKeys.OF_SIGNALS, "times", "values", "file", "column");

  /** In ms: longer than the step across an event, and too short for any gate to notice. */
  private static final double MOMENT = 1e-5;

  private Waveforms() {}

  /** The waveform in nA or mV. */
  static Waveform read(ModelReader reader, ModelTable table, Unit unit) {
    table.allowOneOf("file", "times");
    table.allowOneOf("file", "values");
    if (table.has("file")) {
      return recorded(reader, table, unit);
    }
    if (!table.has("times")) {
      throw table.error("a waveform needs times and values, or a file");
    }
    for (String key : RecordingKeys.joined(RecordingKeys.OF_SIGNALS, "column")) {
      table.allowOneOf("times", key);
    }
    double[] times = numbers(reader, table.get("times"), Unit.MS);
    double[] values = numbers(reader, table.getFirst("values"), unit);
    return table.get("times").attempt(() -> Waveform.of(times, values));
  }

  /**
   * A recorded command with its jumps a moment earlier. A file dates a jump by the first sample
   * that shows it, whereas a run's sample on an edge sees what came before.
   */
  public static Waveform reachedAtJumps(Waveform command) {
    double[] given = command.times();
    double[] times = given.clone();
    for (int i = 1; i < times.length; i++) {
      if (given[i] == given[i - 1]) {
        times[i] = Math.max(given[i] - MOMENT, i > 1 ? times[i - 2] : Double.NEGATIVE_INFINITY);
        times[i - 1] = times[i];
      }
    }
    return Waveform.of(times, command.values());
  }

  private static double[] numbers(ModelReader reader, Value list, Unit unit) {
    return list.list().stream().mapToDouble(value -> reader.scope.number(value, unit)).toArray();
  }

  /** A sweep's times strictly increase, so it has the two sides of a jump one double apart. */
  private static double[] withJumps(double[] times) {
    for (int i = 1; i < times.length; i++) {
      times[i - 1] = Math.nextUp(times[i - 1]) == times[i] ? times[i] : times[i - 1];
    }
    return times;
  }

  /** A column in the wanted unit is the waveform; a response in the other gives its stimulus. */
  private static Waveform recorded(ModelReader reader, ModelTable table, Unit wanted) {
    Value file = table.get("file");
    Recording recording =
        RecordingKeys.open(
            reader,
            file,
            RecordingKeys.given(table, RecordingKeys.OF_SIGNALS),
            RecordingOptions.defaults().asSignalIn(wanted.symbol()));
    if (!table.has("column") && recording.sweeps().size() > 1) {
      throw file.error("the file has several sweeps or columns; choose one with 'column'");
    }
    Sweep sweep =
        table
            .find("column")
            .map(
                column -> column.raw() instanceof Long number ? number.toString() : column.string())
            .map(recording::sweep)
            .orElse(recording.sweeps().get(0));
    if (sweep.isVoltageClamp() == wanted.equals(Unit.NA)) {
      return file.attempt(() -> Waveform.of(withJumps(sweep.times()), sweep.values()));
    }
    Stimulus stimulus =
        sweep
            .stimulus()
            .orElseThrow(() -> file.invalid("it has nothing that converts to " + wanted.symbol()));
    return file.attempt(() -> Waveform.of(stimulus.times(), stimulus.values()));
  }
}
