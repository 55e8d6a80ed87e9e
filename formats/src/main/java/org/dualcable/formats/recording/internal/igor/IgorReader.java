package org.dualcable.formats.recording.internal.igor;

import java.util.Arrays;
import org.dualcable.formats.recording.internal.Bytes;
import org.dualcable.formats.recording.internal.RecordingBuilder;
import org.dualcable.formats.recording.internal.SampledSweep;
import org.dualcable.formats.recording.internal.SignalUnit;
import org.dualcable.formats.recording.internal.SignalUnit.Kind;
import org.dualcable.formats.recording.internal.SweepListing;

/** Reads Igor binary waves of versions 2 and 5. Each column of a matrix is a sweep. */
public final class IgorReader {
  private static final int FLOAT = 2;
  private static final int DOUBLE = 4;
  private static final int SHORT = 0x10;
  private static final int INT = 0x20;

  /** The byte positions of one version's fields. */
  private record Layout(
      int type, int points, int step, int start, int unit, int timeUnit, int data) {}

  private static final Layout VERSION_2 = new Layout(16, 58, 64, 72, 50, 54, 126);
  private static final Layout VERSION_5 = new Layout(80, 76, 148, 180, 212, 216, 384);
  private static final int VERSION_5_ROWS = 132;

  private IgorReader() {}

  public static SweepListing read(RecordingBuilder builder) {
    Bytes bytes = new Bytes(builder);
    if (bytes.int8(0) == 0) {
      bytes.useBigEndian();
    }
    int version = bytes.int16(0);
    if (version != 2 && version != 5) {
      throw builder.error("this is not an Igor binary wave of version 2 or 5; export it as text");
    }
    Layout layout = version == 2 ? VERSION_2 : VERSION_5;
    int type = bytes.int16(layout.type);
    int width =
        switch (type) {
          case SHORT -> 2;
          case FLOAT, INT -> 4;
          case DOUBLE -> 8;
          default ->
              throw builder.error("the Igor wave is of type " + type + ", not signed real numbers");
        };
    int points = bytes.int32(layout.points);
    bytes.require(layout.data, (long) points * width);
    int rows = version == 2 ? points : bytes.int32(VERSION_5_ROWS);
    double step = bytes.float64(layout.step);
    double start = bytes.float64(layout.start);
    if (rows < 2 || rows > points || points % rows != 0 || !(step > 0)) {
      throw builder.error("the Igor wave has fewer than two samples, or its header is damaged");
    }
    SignalUnit timeUnit = SignalUnit.parse(bytes.text(layout.timeUnit, 4));
    SignalUnit statedUnit = SignalUnit.parse(bytes.text(layout.unit, 4));
    if ((timeUnit != null && timeUnit.kind() != Kind.TIME)
        || SignalUnit.is(statedUnit, Kind.TIME)) {
      throw builder.error("the Igor wave is not a voltage or current against time");
    }
    if (builder.options.channel != null) {
      builder.warn("channel is not used, since an Igor wave has only one");
    }
    SignalUnit time = builder.units.time(timeUnit, step);
    double[] times = new double[rows];
    Arrays.setAll(times, i -> time.convert(start) + i * time.convert(step));
    for (int sweep = 0; sweep < points / rows; sweep++) {
      long first = layout.data + (long) sweep * rows * width;
      builder.add(
          String.valueOf(sweep),
          statedUnit,
          new SampledSweep(
              rows,
              i -> sample(bytes, type, first + (long) i * width),
              () -> times,
              response -> null));
    }
    return builder.finish("Igor binary wave " + version);
  }

  private static double sample(Bytes bytes, int type, long at) {
    return switch (type) {
      case SHORT -> bytes.int16(at);
      case INT -> bytes.int32(at);
      case FLOAT -> bytes.float32(at);
      default -> bytes.float64(at);
    };
  }
}
