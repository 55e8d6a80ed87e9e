package org.dualcable.formats.recording.internal.nwb;

import io.jhdf.api.Dataset;
import io.jhdf.object.datatype.FixedPoint;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.LongStream;
import org.dualcable.formats.recording.internal.RecordingBuilder;
import org.dualcable.formats.recording.internal.SignalUnit;
import org.dualcable.formats.recording.internal.SignalUnit.Kind;
import org.dualcable.formats.recording.internal.Trace;

/** The samples of a series that make one sweep or its stimulus: NWB's idx_start and count. */
record NwbRange(NwbSeries series, long first, long count) {
  private static final SignalUnit SECONDS = new SignalUnit("s", Kind.TIME, 1000);

  static NwbRange whole(NwbSeries series) {
    return new NwbRange(series, 0, series.data().getSize());
  }

  boolean isWhole() {
    return count == series.data().getSize();
  }

  /** Whether two of its samples are numbers. The first two mostly tell. */
  boolean hasSamples() {
    if (count < 2 || series.data().isEmpty()) {
      return false;
    }
    return series.data().getDataType().getDataClass() == FixedPoint.CLASS_ID
        || LongStream.of(2, count)
            .mapToObj(n -> series.tree().numbers(series.data(), first, n))
            .anyMatch(values -> Arrays.stream(values).filter(Double::isFinite).count() >= 2);
  }

  /** The samples, with times counted from the first. */
  Trace trace(SignalUnit unit, RecordingBuilder builder) {
    DoubleUnaryOperator conversion = series.conversion(unit, builder);
    double[] values = series.tree().numbers(series.data(), first, count);
    Arrays.setAll(values, i -> conversion.applyAsDouble(values[i]));
    return new Trace(times(builder), values, unit);
  }

  /** The time of the first sample on the session's clock, in ms. */
  double start(RecordingBuilder builder) {
    Dataset stamps = series.timestamps();
    double seconds =
        stamps != null
            ? series.tree().numbers(stamps, first, 1)[0]
            : series.tree().number(series.group(), "starting_time") + first / series.rate(builder);
    SignalUnit given = builder.options.overridesUnits ? builder.options.timeUnit : null;
    return (given != null ? given : SECONDS).factor() * seconds;
  }

  private double[] times(RecordingBuilder builder) {
    Dataset stamps = series.timestamps();
    if (stamps == null) {
      double rate = series.rate(builder);
      return Trace.evenTimes((int) count, rate / builder.units.time(SECONDS, 1 / rate).factor());
    }
    double[] times = series.tree().numbers(stamps, first, count);
    double start = times[0];
    double step = (times[times.length - 1] - start) / (count - 1);
    double factor = builder.units.time(SECONDS, step).factor();
    Arrays.setAll(times, i -> factor * (times[i] - start));
    return times;
  }
}
