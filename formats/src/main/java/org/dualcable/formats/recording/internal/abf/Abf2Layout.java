package org.dualcable.formats.recording.internal.abf;

import java.util.List;
import java.util.stream.LongStream;
import org.dualcable.formats.recording.internal.Bytes;
import org.dualcable.formats.recording.internal.RecordingBuilder;
import org.dualcable.formats.recording.internal.SignalUnit;
import org.dualcable.formats.recording.internal.abf.AbfHeader.Epoch;
import org.dualcable.formats.recording.internal.abf.AbfHeader.Input;
import org.dualcable.formats.recording.internal.abf.AbfHeader.Output;
import org.jspecify.annotations.Nullable;

/** The byte positions of an ABF 2 header: a directory of sections, each a table of entries. */
final class Abf2Layout {
  private static final int PROTOCOL = 76;
  private static final int INPUTS = 92;
  private static final int OUTPUTS = 108;
  private static final int EPOCHS = 156;
  private static final int USER_LISTS = 172;
  private static final int STRINGS = 220;
  private static final int DATA = 236;
  private static final int SYNC = 316;
  private static final int STRINGS_PREAMBLE = 44;
  private static final int MAX_EPOCHS = 1000;

  private final Bytes bytes;
  private final RecordingBuilder builder;
  private final List<String> strings;
  private final long protocol;

  private Abf2Layout(Bytes bytes, RecordingBuilder builder) {
    this.bytes = bytes;
    this.builder = builder;
    protocol = start(PROTOCOL);
    String text = bytes.raw(start(STRINGS) + STRINGS_PREAMBLE, size(STRINGS) - STRINGS_PREAMBLE);
    strings = List.of(text.split("\0", Short.MAX_VALUE));
  }

  static AbfHeader read(Bytes bytes, RecordingBuilder builder) {
    return new Abf2Layout(bytes, builder).header();
  }

  private AbfHeader header() {
    if (bytes.int8(protocol + 6) != 0) {
      throw builder.error("compressed ABF files are not supported");
    }
    return new AbfHeader(
        2,
        bytes.int16(protocol),
        bytes.int32(12),
        bytes.float32(protocol + 2),
        start(DATA),
        count(DATA),
        bytes.int16(30) != 0,
        start(SYNC),
        count(SYNC),
        entries(INPUTS, AbfHeader.MAX_CHANNELS).mapToObj(this::input).toList(),
        entries(OUTPUTS, AbfHeader.MAX_CHANNELS).mapToObj(this::output).toList());
  }

  private Input input(long at) {
    double telegraphGain = bytes.int16(at + 2) == 1 ? bytes.float32(at + 6) : 1;
    double programmableGain = bytes.float32(at + 28);
    double instrumentScale = bytes.float32(at + 40);
    double signalGain = bytes.float32(at + 48);
    double voltsPerCount = bytes.float32(protocol + 110) / bytes.int32(protocol + 118);
    return new Input(
        string(at + 74),
        unit(at + 78),
        voltsPerCount / (instrumentScale * signalGain * programmableGain * telegraphGain),
        bytes.float32(at + 44) - bytes.float32(at + 52));
  }

  private Output output(long at) {
    int number = bytes.int16(at);
    UserList list =
        entries(USER_LISTS, AbfHeader.MAX_CHANNELS)
            .filter(entry -> bytes.int16(entry) == number)
            .mapToObj(this::userList)
            .findFirst()
            .orElse(UserList.NONE);
    List<Epoch> epochs =
        entries(EPOCHS, MAX_EPOCHS)
            .filter(entry -> bytes.int16(entry + 2) == number)
            .mapToObj(entry -> epoch(entry, list))
            .toList();
    int source = bytes.int16(at + 42);
    return new Output(
        unit(at + 28),
        bytes.float32(at + 12),
        bytes.int16(at + 40) != 0 && source != 0,
        bytes.int16(at + 44) != 0,
        AbfHeader.override(source, !list.isUnderstood(), bytes.int16(protocol + 182) != 0),
        epochs);
  }

  private UserList userList(long at) {
    int minorVersion = bytes.int8(6);
    return UserList.of(bytes.int16(at + 4), minorVersion, string(at + 8), bytes.int16(at + 6) != 0);
  }

  private Epoch epoch(long at, UserList list) {
    int number = bytes.int16(at);
    return new Epoch(
        bytes.int16(at + 4),
        list.level(number, AbfHeader.stepping(bytes.float32(at + 6), bytes.float32(at + 10))),
        list.length(number, AbfHeader.stepping(bytes.int32(at + 14), bytes.int32(at + 18))),
        bytes.int32(at + 22),
        bytes.int32(at + 26));
  }

  private @Nullable SignalUnit unit(long at) {
    return SignalUnit.parse(string(at));
  }

  /** Strings are numbered from 1. */
  private String string(long at) {
    int number = bytes.int32(at);
    return number >= 1 && number <= strings.size() ? strings.get(number - 1).strip() : "";
  }

  private LongStream entries(int section, int limit) {
    int count = count(section);
    if (count < 0 || count > limit) {
      throw builder.error("the header is damaged: a table of settings has " + count + " entries");
    }
    return LongStream.range(0, count).map(i -> start(section) + i * size(section));
  }

  private long start(int section) {
    return (long) bytes.int32(section) * AbfHeader.BLOCK;
  }

  private int size(int section) {
    return bytes.int32(section + 4);
  }

  private int count(int section) {
    return bytes.int32(section + 8);
  }
}
