package org.dualcable.formats.recording.internal.abf;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import org.apache.commons.math3.stat.regression.SimpleRegression;
import org.dualcable.formats.recording.internal.Bytes;
import org.dualcable.formats.recording.internal.ChannelRoles;
import org.dualcable.formats.recording.internal.CommandCheck;
import org.dualcable.formats.recording.internal.Knots;
import org.dualcable.formats.recording.internal.ReaderOptions.Playback;
import org.dualcable.formats.recording.internal.RecordingBuilder;
import org.dualcable.formats.recording.internal.SampledStimuli;
import org.dualcable.formats.recording.internal.SignalUnit;
import org.dualcable.formats.recording.internal.SignalUnit.Kind;
import org.dualcable.formats.recording.internal.SweepListing;
import org.dualcable.formats.recording.internal.Trace;
import org.dualcable.formats.recording.internal.abf.AbfHeader.Input;
import org.dualcable.formats.recording.internal.abf.AbfHeader.Output;
import org.jspecify.annotations.Nullable;

/** Reads Axon binary files, and works out which channel is the response and which the stimulus. */
public final class AbfReader {
  /** A monitor owes at least this share of its variance to the command. */
  private static final double MIN_MONITOR_FIT = 0.9;

  /** Of a larger file, only some sweeps are read to tell the roles of its channels. */
  private static final int MAX_FITTED_SAMPLES = 2_000_000;

  private static final double CLAMP_ERROR_MV = 2;
  private static final double MAX_MEMBRANE_MV = 500;

  private final RecordingBuilder builder;
  private final AbfHeader header;
  private final List<@Nullable SignalUnit> units = new ArrayList<>();
  private final AbfData data;

  private AbfReader(RecordingBuilder builder) {
    this.builder = builder;
    Bytes bytes = new Bytes(builder);
    header =
        switch (bytes.raw(0, 4)) {
          case "ABF " -> Abf1Layout.read(bytes, builder);
          case "ABF2" -> Abf2Layout.read(bytes, builder);
          default ->
              throw builder.error("this is not an ABF 1 or 2 file: it does not start with \"ABF\"");
        };
    data = new AbfData(builder, bytes, header);
    header.inputs().forEach(input -> units.add(input.unit()));
  }

  public static SweepListing read(RecordingBuilder builder) {
    return new AbfReader(builder).recording();
  }

  private SweepListing recording() {
    int channel = responseChannel();
    SignalUnit stated = units.get(channel);
    if (builder.options.overridesUnits && builder.options.unit != null) {
      units.set(channel, builder.options.unit);
    }
    Output mislabelled = mislabelledOutput(channel);
    for (int i = 0; i < data.sweeps(); i++) {
      int sweep = i;
      builder.add(
          String.valueOf(sweep),
          stated,
          data.sweep(
              channel, sweep, response -> stimulus(channel, response.unit(), mislabelled, sweep)));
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
    double initial = data.sample(voltage, 0, 0);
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
    int stride = 1 + header.points() / units.size() / MAX_FITTED_SAMPLES;
    for (int sweep = (data.sweeps() - 1) % stride; sweep < data.sweeps(); sweep += stride) {
      Knots command = command(output, sweep);
      for (int i = 0; i < Math.min(data.length(sweep), MAX_FITTED_SAMPLES); i++) {
        regression.addData(command.at(i / data.ratePerMs), data.sample(channel, sweep, i));
      }
    }
    return Double.isNaN(regression.getRSquare()) ? 0 : regression.getRSquare();
  }

  private @Nullable Knots stimulus(
      int channel, SignalUnit response, @Nullable Output mislabelled, int sweep) {
    int monitor = ChannelRoles.monitor(units, channel);
    boolean recordWanted = builder.options.playback != Playback.AUTO;
    if (recordWanted && monitor < 0) {
      builder.warn("stimulus_as is not used, since no channel records the stimulus");
    }
    Knots command =
        recordWanted && monitor >= 0 ? null : commanded(channel, response, monitor, sweep);
    if (monitor < 0) {
      return command;
    }
    SignalUnit stated = requireNonNull(units.get(monitor));
    if (command != null) {
      CommandCheck.warnOfDeparture(
          command, data.trace(monitor, sweep, stated), String.valueOf(sweep), builder);
      return command;
    }
    Trace measured = data.trace(monitor, sweep, builder.units.stimulus(stated));
    Knots calibrated =
        mislabelled == null || recordWanted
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

  /** The protocol's waveform in nA or mV, if it has one that suits the response. */
  private @Nullable Knots commanded(int channel, SignalUnit response, int monitor, int sweep) {
    Output output = output(channel, response.stimulusKind());
    SignalUnit unit = output == null ? null : output.unit();
    if (output == null && monitor < 0) {
      output = output(channel, response.kind());
      unit = builder.options.stimulusUnit;
      if (output != null && !SignalUnit.is(unit, response.stimulusKind())) {
        builder.warn(
            "the response and the command are both "
                + (response.isCurrent() ? "currents" : "voltages")
                + ", which is implausible, so the command is not read. If the response's unit is"
                + " wrong, set unit, override_units and perhaps gain; if the command's, stimulus_unit");
        return null;
      }
    }
    if (output == null || unit == null) {
      return null;
    }
    String obstacle = AbfCommand.obstacle(output);
    if (obstacle != null) {
      builder.warn("the command waveform is not read, since it comes from " + obstacle);
      return null;
    }
    return command(output, sweep).map(builder.units.stimulus(unit)::convert);
  }

  private Knots command(Output output, int sweep) {
    return AbfCommand.of(output, sweep, data.length(sweep), data.ratePerMs);
  }
}
