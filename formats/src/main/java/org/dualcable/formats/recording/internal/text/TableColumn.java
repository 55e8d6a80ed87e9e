package org.dualcable.formats.recording.internal.text;

import java.util.Arrays;
import java.util.function.Function;
import org.dualcable.formats.recording.internal.Heading;
import org.dualcable.formats.recording.internal.Knots;
import org.dualcable.formats.recording.internal.RecordingBuilder;
import org.dualcable.formats.recording.internal.SampledStimuli;
import org.dualcable.formats.recording.internal.SignalUnit;
import org.dualcable.formats.recording.internal.StoredSweep;
import org.dualcable.formats.recording.internal.Trace;
import org.jspecify.annotations.Nullable;

/** A column of a text table as a sweep, with its times in ms. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record TableColumn(NumberTable table, int index, double[] times) {
  Heading heading() {
    return table.headings.get(index);
  }

  Trace trace(SignalUnit unit) {
    return Trace.converted(times, Arrays.copyOf(table.column(index), times.length), unit);
  }

  /** This column as a response, with a way to find its stimulus. */
  StoredSweep asSweep(Function<Trace, @Nullable Knots> stimulus) {
    return new StoredSweep() {
      @Override
      public Trace response(SignalUnit unit) {
        return trace(unit);
      }

      @Override
      public @Nullable Knots stimulus(Trace response) {
        return stimulus.apply(response);
      }

      @Override
      public boolean hasSamples() {
        return times.length == table.rowCount()
            ? table.count(index) >= 2
            : StoredSweep.super.hasSamples();
      }

      @Override
      public double peak() {
        return times.length == table.rowCount() ? table.peak(index) : StoredSweep.super.peak();
      }
    };
  }

  /** This column as a stimulus. One that is headed as a command is never idealised. */
  @Nullable Knots asStimulus(SignalUnit stated, RecordingBuilder builder) {
    return SampledStimuli.named(heading().text(), trace(builder.units.stimulus(stated)), builder);
  }
}
