package org.dualcable.formats.recording.internal.abf;

import java.util.ArrayList;
import java.util.List;
import org.dualcable.formats.recording.internal.Bytes;
import org.dualcable.formats.recording.internal.RecordingBuilder;
import org.dualcable.formats.recording.internal.SignalUnit;
import org.dualcable.formats.recording.internal.abf.AbfHeader.Epoch;
import org.dualcable.formats.recording.internal.abf.AbfHeader.Input;
import org.dualcable.formats.recording.internal.abf.AbfHeader.Output;

/** The byte positions of an ABF 1 header, which grew from 2 to 6 KiB with version 1.6. */
final class Abf1Layout {
  private static final int EPOCHS = 10;

  private Abf1Layout() {}

  static AbfHeader read(Bytes bytes, RecordingBuilder builder) {
    long dataBlock = bytes.int32(40);
    boolean extended = bytes.float32(4) > 1.59 && dataBlock >= 12;
    int channels = bytes.int16(120);
    if (channels < 1 || channels > AbfHeader.MAX_CHANNELS) {
      throw builder.error("the header is damaged: it gives " + channels + " channels");
    }
    double interval = bytes.float32(122);
    double secondInterval = bytes.float32(126);
    int mode = bytes.int16(8);
    if (mode == AbfHeader.EPISODIC && secondInterval != 0 && secondInterval != interval) {
      throw builder.error(
          "a sample rate that changes within the sweep (a split clock) is not supported");
    }
    List<Input> inputs = new ArrayList<>();
    for (int i = 0; i < channels; i++) {
      int physical = bytes.int16(410 + 2 * i);
      if (physical < 0 || physical >= AbfHeader.MAX_CHANNELS) {
        throw builder.error("the header is damaged: it names the input " + physical);
      }
      inputs.add(input(bytes, physical, extended));
    }
    boolean floats = bytes.int16(100) != 0;
    long ignoredBytes = (long) bytes.int16(14) * (floats ? 4 : 2);
    return new AbfHeader(
        1,
        mode,
        bytes.int32(16),
        interval * channels,
        dataBlock * AbfHeader.BLOCK + ignoredBytes,
        bytes.int32(10),
        floats,
        (long) bytes.int32(92) * AbfHeader.BLOCK,
        bytes.int32(96),
        inputs,
        extended ? List.of(output(bytes, 0), output(bytes, 1)) : List.of(oldOutput(bytes)));
  }

  private static Input input(Bytes bytes, int physical, boolean extended) {
    int entry = 4 * physical;
    double telegraphGain;
    if (extended) {
      telegraphGain = bytes.int16(4512 + 2 * physical) == 1 ? bytes.float32(4576 + entry) : 1;
    } else {
      telegraphGain =
          bytes.int16(262) == 1 && bytes.int16(264) == physical ? bytes.float32(268) : 1;
    }
    double programmableGain = bytes.float32(730 + entry);
    double instrumentScale = bytes.float32(922 + entry);
    double signalGain = bytes.float32(1050 + entry);
    double voltsPerCount = bytes.float32(244) / bytes.int32(252);
    return new Input(
        bytes.text(442 + 10 * physical, 10),
        SignalUnit.parse(bytes.text(602 + 8 * physical, 8)),
        voltsPerCount / (instrumentScale * signalGain * programmableGain * telegraphGain),
        bytes.float32(986 + entry) - bytes.float32(1114 + entry));
  }

  private static Output output(Bytes bytes, int number) {
    List<Epoch> epochs = new ArrayList<>();
    for (int i = number * EPOCHS; i < (number + 1) * EPOCHS; i++) {
      epochs.add(
          new Epoch(
              bytes.int16(2308 + 2 * i),
              AbfHeader.stepping(bytes.float32(2348 + 4 * i), bytes.float32(2428 + 4 * i)),
              AbfHeader.stepping(bytes.int32(2508 + 4 * i), bytes.int32(2588 + 4 * i)),
              bytes.int32(2136 + 4 * i),
              bytes.int32(2216 + 4 * i)));
    }
    int source = bytes.int16(2300 + 2 * number);
    boolean userList = bytes.int16(3360 + 2 * number) != 0;
    return new Output(
        SignalUnit.parse(bytes.text(1346 + 8 * number, 8)),
        bytes.float32(1394 + 4 * number),
        bytes.int16(2296 + 2 * number) != 0 && source != 0,
        bytes.int16(2304 + 2 * number) != 0,
        AbfHeader.override(source, userList, false),
        epochs);
  }

  /** The short header has one waveform, on the active output. */
  private static Output oldOutput(Bytes bytes) {
    List<Epoch> epochs = new ArrayList<>();
    for (int i = 0; i < EPOCHS; i++) {
      epochs.add(
          new Epoch(
              bytes.int16(1444 + 2 * i),
              AbfHeader.stepping(bytes.float32(1464 + 4 * i), bytes.float32(1504 + 4 * i)),
              AbfHeader.stepping(bytes.int16(1544 + 2 * i), bytes.int16(1564 + 2 * i)),
              0,
              0));
    }
    int source = bytes.int16(1438);
    int active = bytes.int16(1440) & 3;
    return new Output(
        SignalUnit.parse(bytes.text(1346 + 8 * active, 8)),
        bytes.float32(1394 + 4 * active),
        source != 0,
        bytes.int16(1442) != 0,
        AbfHeader.override(source, false, false),
        epochs);
  }
}
