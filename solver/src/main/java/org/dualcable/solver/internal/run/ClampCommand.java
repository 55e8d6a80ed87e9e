package org.dualcable.solver.internal.run;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.internal.Profile;
import org.dualcable.solver.Command;
import org.dualcable.solver.Model;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.Setup;
import org.dualcable.solver.Waveform;
import org.dualcable.solver.internal.stimuli.CommandElectrode;
import org.dualcable.solver.internal.stimuli.Electrodes;
import org.dualcable.solver.internal.stimuli.Playback;

/** The voltage that a clamp of any kind asks for, at given values of the model's names. */
public final class ClampCommand {
  /** An edge is looked at from this far on each side, ms, and a smaller change in mV is no jump. */
  private static final double BESIDE = 1e-7;

  private static final double LEAST_JUMP = 1e-3;

  /**
   * Between two samples, a jump is a change of some mV that is faster than any ramp, in mV/ms, or
   * many times its neighbours within a ms.
   */
  private static final double LEAST_SAMPLED_JUMP = 2;

  private static final double FAST = 50;
  private static final double STANDS_OUT = 10;

  public final Model.Placement placement;
  public final Command command;
  private final ToDoubleFunction<String> values;
  private final Optional<Quantity> holding;

  /** The times in ms at which the segments begin, and at which the last one ends. */
  private final double[] edges;

  private ClampCommand(
      Model.Placement placement, Command command, Quantity start, ToDoubleFunction<String> values) {
    this.placement = placement;
    this.command = command;
    this.values =
        name ->
            name.equals(Quantity.DISTANCE) || name.equals(Quantity.POSITION)
                ? 0
                : values.applyAsDouble(name);
    holding = Optional.ofNullable(placement.setup().values().get("holding"));
    edges = new double[command.segments().size() + 1];
    edges[0] = start.value(this.values);
    for (int i = 1; i < edges.length; i++) {
      edges[i] = edges[i - 1] + command.segments().get(i - 1).duration().value(this.values);
    }
  }

  /** All of a model's voltage clamps, at its own values. */
  public static List<ClampCommand> of(Model model) {
    return model.placements().stream().flatMap(each -> of(each, model::value).stream()).toList();
  }

  /** That of a placement, if it is a clamp. */
  static Optional<ClampCommand> of(Model.Placement placement, ToDoubleFunction<String> values) {
    Setup setup = placement.setup();
    Mechanism electrode = setup.mechanism();
    Quantity start = setup.values().getOrDefault("start", Quantity.of(0));
    Command command;
    if (electrode instanceof Playback.Clamp sampled) {
      command = sampled.command();
      start = start.add(sampled.tracks().get(0).waveform().start());
    } else if (electrode instanceof CommandElectrode commanded
        && !(electrode instanceof CommandElectrode.Current)) {
      command = commanded.command();
    } else if (electrode instanceof Electrodes.Holding levels) {
      command = ofLevels(setup, levels);
    } else {
      return Optional.empty();
    }
    return Optional.of(new ClampCommand(placement, command, start, values));
  }

  private static Command ofLevels(Setup setup, Electrodes.Holding levels) {
    Function<String, Quantity> given = name -> setup.values().getOrDefault(name, Quantity.of(0));
    Command command = Command.EMPTY;
    for (Parameter duration : levels.durations()) {
      String voltage = duration.name().replace("duration", "voltage");
      command = command.then(given.apply(duration.name()), given.apply(voltage));
    }
    return command;
  }

  /** When a segment begins, ms, counted from 0; one past the last is the command's end. */
  public double edge(int segment) {
    return edges[segment];
  }

  /** The command in mV; on an edge, what came before it. NaN while a cell's clamp is off. */
  public double at(double time) {
    for (int i = 0; i < edges.length - 1 && time > edges[i]; i++) {
      if (time <= edges[i + 1]) {
        return within(command.segments().get(i), time, time - edges[i]);
      }
    }
    return holding.map(level -> level.value(values)).orElse(Double.NaN);
  }

  private double within(Command.Segment segment, double time, double elapsed) {
    if (segment.samples().isPresent()) {
      Waveform samples = segment.samples().get();
      return samples.at(Math.max(samples.start(), Math.min(Math.nextDown(samples.end()), elapsed)));
    }
    return segment
        .value()
        .value(
            name ->
                switch (name) {
                  case CommandElectrode.TIME -> time;
                  case CommandElectrode.ELAPSED -> elapsed;
                  default -> values.applyAsDouble(name);
                });
  }

  /** The times in ms at which the command jumps, in order. */
  public double[] jumps() {
    Setup setup = placement.setup();
    List<Parameter> parameters = setup.mechanism().parameters();
    DoubleStream.Builder jumps = DoubleStream.builder();
    new Profile(setup.mechanism())
        .continuous().switchTimes(Quantity.of(0), i -> valueOf(setup, parameters.get(i))).stream()
            .mapToDouble(time -> time.value(values))
            .filter(this::jumpsAt)
            .forEach(jumps);
    Arrays.stream(edges).filter(this::jumpsAt).forEach(jumps);
    for (int i = 0; i < command.segments().size(); i++) {
      double start = edges[i];
      command.segments().get(i).samples().stream()
          .flatMapToDouble(ClampCommand::jumpsOf)
          .forEach(time -> jumps.add(start + time));
    }
    return jumps.build().sorted().distinct().toArray();
  }

  private static Quantity valueOf(Setup setup, Parameter parameter) {
    return Objects.requireNonNullElse(
        setup.values().get(parameter.name()), Quantity.of(parameter.defaultValue()));
  }

  private boolean jumpsAt(double time) {
    double before = at(time - BESIDE);
    double after = at(time + BESIDE);
    // A cell that is clamped from the start is taken to have been held there.
    return Double.isNaN(before) == Double.isNaN(after)
        ? Math.abs(after - before) > LEAST_JUMP
        : time > 0;
  }

  /** A jump between two samples counts from the later one, which is the first that it reaches. */
  private static DoubleStream jumpsOf(Waveform samples) {
    double[] times = samples.times();
    double[] volts = samples.values();
    DoubleStream.Builder jumps = DoubleStream.builder();
    for (int i = 1; i < times.length; i++) {
      double change = Math.abs(volts[i] - volts[i - 1]);
      double interval = times[i] - times[i - 1];
      double beside =
          Math.max(
              i < 2 ? 0 : Math.abs(volts[i - 1] - volts[i - 2]),
              i + 1 == times.length ? 0 : Math.abs(volts[i + 1] - volts[i]));
      boolean isSudden =
          change > FAST * interval || (interval <= 1 && change > STANDS_OUT * beside);
      if (isSudden && change > (interval == 0 ? LEAST_JUMP : LEAST_SAMPLED_JUMP)) {
        jumps.add(times[i]);
      }
    }
    return jumps.build();
  }
}
