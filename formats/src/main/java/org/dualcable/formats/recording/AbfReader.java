package org.dualcable.formats.recording;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.stat.regression.SimpleRegression;
import org.dualcable.formats.recording.AbfHeader.Input;
import org.dualcable.formats.recording.AbfHeader.Output;
import org.dualcable.formats.recording.SignalUnit.Kind;
import org.jspecify.annotations.Nullable;

/** Reads Axon binary files, and works out which channel is the response and which the stimulus. */
final class AbfReader {
  /** A monitor owes at least this share of its variance to the command. */
  private static final double MIN_MONITOR_FIT = 0.9;

  private static final double CLAMP_ERROR_MV = 2;
  private static final double MAX_MEMBRANE_MV = 500;

  private final RecordingBuilder builder;
  private final Bytes bytes;
  private final AbfHeader header;
  private final List<@Nullable SignalUnit> units = new ArrayList<>();
  private final double ratePerMs;

  /** The first sample of each sweep, and the end of the last. */
  private final int[] starts;

  private double[] times = {};

  private AbfReader(RecordingBuilder builder) {
    this.builder = builder;
    bytes = new Bytes(builder);
    header =
        switch (bytes.raw(0, 4)) {
          case "ABF " -> Abf1Layout.read(bytes, builder);
          case "ABF2" -> Abf2Layout.read(bytes, builder);
          default ->
              throw builder.error("this is not an ABF 1 or 2 file: it does not start with \"ABF\"");
        };
    bytes.require(header.dataStart(), (long) header.points() * (header.floats() ? 4 : 2));
    ratePerMs = 1000 / header.intervalUs();
    if (header.inputs().isEmpty() || !(ratePerMs > 0 && Double.isFinite(ratePerMs))) {
      throw builder.error("the header is damaged: it has no channels or no sample rate");
    }
    header.inputs().forEach(input -> units.add(input.unit()));
    starts = sweepStarts();
  }

  static Recording read(RecordingBuilder builder) {
    return new AbfReader(builder).recording();
  }

  private int[] sweepStarts() {
    int channels = units.size();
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

  private Recording recording() {
    int channel = responseChannel();
    Output mislabelled = mislabelledOutput(channel);
    MissingUnits missing = new MissingUnits(builder, false);
    for (int sweep = 0; sweep < starts.length - 1; sweep++) {
      double[] stored = samples(channel, sweep);
      SignalUnit unit = missing.value(String.valueOf(sweep), units.get(channel), stored);
      if (unit != null) {
        Stimulus stimulus = stimulus(channel, unit.stimulusKind(), mislabelled, sweep);
        builder.add(String.valueOf(sweep), Trace.converted(times(sweep), stored, unit), stimulus);
      }
    }
    return builder.finish("ABF " + header.version());
  }

  private int responseChannel() {
    List<String> names = header.inputs().stream().map(Input::name).toList();
    int channel = builder.chosenChannel(names);
    if (channel >= 0) {
      return channel;
    }
    channel = ChannelRoles.response(units);
    int current = ChannelRoles.monitor(units, channel);
    if (current >= 0
        && SignalUnit.MV.equals(units.get(channel))
        && output(channel, Kind.CURRENT) == null) {
      Output command = output(current, Kind.VOLTAGE);
      if (command == null) {
        command =
            header.outputs().stream()
                .limit(1)
                .filter(AbfReader::holdsAVoltage)
                .findFirst()
                .orElse(null);
      }
      if (command != null && isVoltageClamp(command, channel, current)) {
        channel = current;
      }
    }
    builder.noteChannel(channel, names);
    return channel;
  }

  private static boolean holdsAVoltage(Output output) {
    return SignalUnit.MV.equals(output.unit()) && output.holding() != 0;
  }

  /** A command in mV is often a mislabelled current, so the recorded channels must bear it out. */
  private boolean isVoltageClamp(Output command, int voltage, int current) {
    double voltageFit = fit(command, voltage);
    double currentFit = fit(command, current);
    if (Math.max(voltageFit, currentFit) >= MIN_MONITOR_FIT) {
      return voltageFit > currentFit;
    }
    double initial = samples(voltage, 0)[0];
    return Math.abs(initial - command.holding()) < CLAMP_ERROR_MV
        || Math.abs(initial) > MAX_MEMBRANE_MV;
  }

  /** The running output of this kind: the channel's own if that is one, or else the first. */
  private @Nullable Output output(int channel, Kind kind) {
    List<Output> outputs = header.outputs();
    List<Output> running =
        outputs.stream().filter(o -> o.enabled() && SignalUnit.is(o.unit(), kind)).toList();
    if (header.mode() != AbfHeader.EPISODIC || running.isEmpty()) {
      return null;
    }
    Kind response = kind == Kind.CURRENT ? Kind.VOLTAGE : Kind.CURRENT;
    int cell =
        (int) units.subList(0, channel).stream().filter(u -> SignalUnit.is(u, response)).count();
    boolean own = cell < outputs.size() && SignalUnit.is(outputs.get(cell).unit(), kind);
    // A second cell whose own output is idle must not get the first cell's stimulus.
    return own && (cell > 0 || outputs.get(cell).enabled()) ? outputs.get(cell) : running.get(0);
  }

  /** An output labelled with the response's kind of unit, which the stimulus monitor follows. */
  private @Nullable Output mislabelledOutput(int channel) {
    int monitor = ChannelRoles.monitor(units, channel);
    Output output = monitor < 0 ? null : output(monitor, requireNonNull(units.get(channel)).kind());
    return output != null && fit(output, monitor) >= MIN_MONITOR_FIT ? output : null;
  }

  /** The share of a channel's variance, over all sweeps, that a command explains. */
  private double fit(Output output, int channel) {
    if (AbfCommand.obstacle(output) != null) {
      return 0;
    }
    SimpleRegression regression = new SimpleRegression();
    for (int sweep = 0; sweep < starts.length - 1; sweep++) {
      Stimulus command = command(output, sweep);
      double[] values = samples(channel, sweep);
      for (int i = 0; i < values.length; i++) {
        regression.addData(command.at(i / ratePerMs), values[i]);
      }
    }
    return Double.isNaN(regression.getRSquare()) ? 0 : regression.getRSquare();
  }

  private @Nullable Stimulus stimulus(
      int channel, Kind kind, @Nullable Output mislabelled, int sweep) {
    Output output = output(channel, kind);
    if (output != null) {
      String obstacle = AbfCommand.obstacle(output);
      if (obstacle == null) {
        return command(output, sweep).map(requireNonNull(output.unit())::convert);
      }
      builder.warn("the command waveform is not read, since it comes from " + obstacle);
    }
    int monitor = ChannelRoles.monitor(units, channel);
    if (monitor < 0) {
      return null;
    }
    Trace measured =
        Trace.converted(times(sweep), samples(monitor, sweep), requireNonNull(units.get(monitor)));
    Stimulus calibrated =
        mislabelled == null
            ? null
            : SampledStimuli.calibrated(command(mislabelled, sweep), measured);
    if (calibrated == null) {
      return SampledStimuli.measured(measured, builder);
    }
    builder.warn(
        "the command's unit does not suit the response, so the stimulus has the command's timing"
            + " and the levels measured on channel "
            + monitor);
    return calibrated;
  }

  private Stimulus command(Output output, int sweep) {
    return AbfCommand.of(output, sweep, starts[sweep + 1] - starts[sweep], ratePerMs);
  }

  /** Sweeps of one length share their times. */
  private double[] times(int sweep) {
    int length = starts[sweep + 1] - starts[sweep];
    if (times.length != length) {
      times = Trace.evenTimes(length, ratePerMs);
    }
    return times;
  }

  private double[] samples(int channel, int sweep) {
    Input input = header.inputs().get(channel);
    if (!header.floats()
        && (input.gain() == 0 || !Double.isFinite(input.gain() + input.offset()))) {
      throw builder.error("the header is damaged: channel " + channel + " has no usable gain");
    }
    double[] values = new double[starts[sweep + 1] - starts[sweep]];
    Arrays.setAll(
        values,
        i -> {
          long point = (long) (starts[sweep] + i) * units.size() + channel;
          return header.floats()
              ? bytes.float32(header.dataStart() + 4 * point)
              : bytes.int16(header.dataStart() + 2 * point) * input.gain() + input.offset();
        });
    return values;
  }
}
