package org.dualcable.formats.recording.internal.abf;

import static java.util.Objects.requireNonNull;

import java.util.function.Function;
import org.dualcable.formats.recording.internal.Bytes;
import org.dualcable.formats.recording.internal.Knots;
import org.dualcable.formats.recording.internal.RecordingBuilder;
import org.dualcable.formats.recording.internal.SampledSweep;
import org.dualcable.formats.recording.internal.SignalUnit;
import org.dualcable.formats.recording.internal.Trace;
import org.dualcable.formats.recording.internal.abf.AbfHeader.Input;
import org.jspecify.annotations.Nullable;

/** The samples of an Axon binary file, whose channels are interleaved and whose sweeps abut. */
final class AbfData {
  private static final SignalUnit MICROSECONDS = requireNonNull(SignalUnit.parse("us"));

  private final RecordingBuilder builder;
  private final Bytes bytes;
  private final AbfHeader header;
  final double ratePerMs;

  /** The first sample of each sweep, and the end of the last. */
  private final int[] starts;

  private double[] times = {};

  AbfData(RecordingBuilder builder, Bytes bytes, AbfHeader header) {
    this.builder = builder;
    this.bytes = bytes;
    this.header = header;
    bytes.require(header.dataStart(), (long) header.points() * (header.floats() ? 4 : 2));
    double stated = 1000 / header.intervalUs();
    if (header.inputs().isEmpty() || !(stated > 0 && Double.isFinite(stated))) {
      throw builder.error("the header is damaged: it has no channels or no sample rate");
    }
    SignalUnit unit = builder.units.time(MICROSECONDS, header.intervalUs());
    ratePerMs = stated * (MICROSECONDS.factor() / unit.factor());
    starts = sweepStarts();
  }

  private int[] sweepStarts() {
    int channels = header.inputs().size();
    int samples = header.points() / channels;
    boolean variable = header.mode() == AbfHeader.VARIABLE_LENGTH && header.syncCount() > 0;
    int sweeps = header.mode() == AbfHeader.GAP_FREE ? 1 : Math.max(1, header.sweeps());
    sweeps = variable ? header.syncCount() : sweeps;
    if (samples < 2) {
      throw builder.error("the file holds no samples; is it a protocol?");
    }
    if (sweeps > samples / 2 || (!variable && samples % sweeps != 0)) {
      throw builder.error(
          "the header is damaged: " + samples + " samples do not make " + sweeps + " sweeps");
    }
    int[] result = new int[sweeps + 1];
    for (int i = 0; i < sweeps; i++) {
      int length =
          variable ? bytes.int32(header.syncStart() + 8L * i + 4) / channels : samples / sweeps;
      if (length < 1 || length > samples - result[i]) {
        throw builder.error("the header is damaged: sweep " + i + " lies outside the data");
      }
      result[i + 1] = result[i] + length;
    }
    return result;
  }

  int sweeps() {
    return starts.length - 1;
  }

  int length(int sweep) {
    return starts[sweep + 1] - starts[sweep];
  }

  /** One channel in one sweep, with a way to find its stimulus. */
  SampledSweep sweep(int channel, int sweep, Function<Trace, @Nullable Knots> stimulus) {
    return new SampledSweep(
        length(sweep), i -> sample(channel, sweep, i), () -> times(sweep), stimulus);
  }

  Trace trace(int channel, int sweep, SignalUnit unit) {
    return sweep(channel, sweep, response -> null).response(unit);
  }

  /** A sample in its channel's own unit. */
  double sample(int channel, int sweep, int index) {
    long point = (long) (starts[sweep] + index) * header.inputs().size() + channel;
    if (header.floats()) {
      return bytes.float32(header.dataStart() + 4 * point);
    }
    Input input = header.inputs().get(channel);
    if (input.gain() == 0 || !Double.isFinite(input.gain() + input.offset())) {
      throw builder.error("the header is damaged: channel " + channel + " has no usable gain");
    }
    return bytes.int16(header.dataStart() + 2 * point) * input.gain() + input.offset();
  }

  /** Sweeps of one length share their times. */
  private double[] times(int sweep) {
    if (times.length != length(sweep)) {
      times = Trace.evenTimes(length(sweep), ratePerMs);
    }
    return times;
  }
}
