package org.dualcable.solver.internal.stimuli;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.function.UnaryOperator;
import org.dualcable.ad.Real;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Tape;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.Unit;
import org.dualcable.solver.Command;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.Setup;
import org.dualcable.solver.Waveform;
import org.jspecify.annotations.Nullable;

/**
 * An electrode that follows a {@link Command}. Durations, levels and the names in formulas are its
 * parameters, so the edges and their derivatives follow from its equations as for any mechanism.
 */
public abstract class CommandElectrode extends Playback {
  /** The names in a formula of the time since the run began, and since its segment did. */
  public static final String TIME = "(time)";

  public static final String ELAPSED = "(elapsed)";

  /** How far a sampled segment's ends are held, ms, so that only its edges say when it is on. */
  private static final double HELD = 1e9;

  /** A segment: a track, or else a formula of the time and of parameters, which may be just one. */
  private record Piece(Tape formula, TimeScale timeScale, @Nullable Track track) {}

  private final Command command;
  private final List<Parameter> durations = new ArrayList<>();
  private final List<Piece> pieces = new ArrayList<>();
  private final int[] durationIndices;
  private final Map<Parameter, Quantity> given = new LinkedHashMap<>();
  private final Map<String, Parameter> named = new LinkedHashMap<>();

  /** The sampled segments' shifts from the electrode's start. */
  private final Map<Parameter, Quantity> shifts = new LinkedHashMap<>();

  CommandElectrode(String name, Command command, String levelName, Unit unit) {
    super(name);
    this.command = command;
    List<Command.Segment> segments = Trains.merged(command).segments();
    durationIndices = new int[segments.size()];
    for (Command.Segment segment : segments) {
      int number = pieces.size() + 1;
      durationIndices[number - 1] = parameters().size();
      durations.add(declare("duration" + number, Unit.MS, segment.duration()));
      Expr formula = Expr.ZERO;
      Track track = null;
      if (segment.samples().isPresent()) {
        Waveform samples = segment.samples().get();
        Parameter shift = parameter("start" + number, 0, Unit.MS);
        shifts.put(shift, segment.start());
        track = track(heldAtEnds(samples), shift, this::outline);
      } else if (!segment.isLevel()) {
        formula = segment.value().evaluate(Expr.ZERO, each -> variable(each, segment));
      } else {
        formula = Expr.variable(declare(levelName + number, unit, segment.value()));
      }
      pieces.add(new Piece(new Tape(List.of(formula)), new TimeScale(formula, TIME), track));
    }
  }

  /** What adaptive steps play of a sampled segment, at a tolerance in mV. */
  Waveform outline(Waveform samples, double tolerance) {
    return samples;
  }

  public static boolean isTime(String name) {
    return name.equals(TIME) || name.equals(ELAPSED);
  }

  private Parameter declare(String name, Unit unit, Quantity value) {
    Parameter parameter = parameter(name, 0, unit);
    given.put(parameter, value);
    return parameter;
  }

  private Expr variable(String name, Command.Segment segment) {
    return switch (name) {
      case TIME -> Expr.variable(TIME);
      case ELAPSED ->
          Expr.variable(TIME)
              .sub(Expr.variable(start))
              .sub(segment.start().evaluate(Expr.ZERO, each -> variable(each, segment)));
      default ->
          Expr.variable(
              named.computeIfAbsent(
                  name, key -> declare("(" + key + ")", Unit.NONE, Quantity.named(key))));
    };
  }

  private static Waveform heldAtEnds(Waveform samples) {
    double[] times = framed(samples.times());
    times[0] = -HELD;
    times[times.length - 1] += HELD;
    return Waveform.of(times, framed(samples.values()));
  }

  private static double[] framed(double[] inner) {
    double[] all = new double[inner.length + 2];
    System.arraycopy(inner, 0, all, 1, inner.length);
    all[0] = inner[0];
    all[inner.length + 1] = inner[inner.length - 1];
    return all;
  }

  /** This electrode with the command's values, from a start in ms. */
  public final Setup setup(Quantity from) {
    Setup setup = Setup.of(this).with(start.name(), from);
    for (Map.Entry<Parameter, Quantity> each : given.entrySet()) {
      setup = setup.with(each.getKey().name(), each.getValue());
    }
    for (Map.Entry<Parameter, Quantity> each : shifts.entrySet()) {
      setup = setup.with(each.getKey().name(), from.add(each.getValue()));
    }
    return setup;
  }

  public final Command command() {
    return command;
  }

  public final Parameter start() {
    return start;
  }

  public final List<Parameter> durations() {
    return durations;
  }

  /** Whether any segment limits the length of adaptive steps. */
  public final boolean hasFormulas() {
    return pieces.stream().anyMatch(piece -> piece.timeScale.isFinite());
  }

  /** The {@link TimeScale} of the segment that is on at a time, given the parameters by index. */
  public final double timeScale(double time, IntToDoubleFunction values) {
    double edge = values.applyAsDouble(0);
    for (int i = 0; i < durationIndices.length && time > edge; i++) {
      edge += values.applyAsDouble(durationIndices[i]);
      if (time <= edge) {
        return pieces
            .get(i)
            .timeScale
            .at(key -> key.equals(TIME) ? time : values.applyAsDouble(parameters().indexOf(key)));
      }
    }
    return Double.POSITIVE_INFINITY;
  }

  /**
   * A linear function of the command's value while it is on, and otherwise {@code off}: at one
   * instant, or as the mean over a fixed step. Choices keep out what a formula gives outside its
   * segment.
   */
  final <T extends Real<T>> T follow(Membrane<T> m, T off, UnaryOperator<T> function) {
    T end = StepFraction.end(m);
    T edge = m.get(start);
    T result = off;
    for (int i = 0; i < pieces.size(); i++) {
      T next = edge.add(m.get(durations.get(i)).max(0));
      if (StepFraction.isInstant(m)) {
        result = end.sub(edge).select(function.apply(value(pieces.get(i), m, end)), result);
      } else {
        T started = StepFraction.after(edge, end, m);
        T stopped = StepFraction.after(next, end, m);
        T isNear = end.sub(edge).min(next.sub(end.sub(m.dt()))).add(m.dt().mul(StepFraction.TIE));
        T share = started.sub(stopped);
        Track track = pieces.get(i).track;
        T part;
        if (track == null) {
          T middle = end.sub(started.add(stopped).mul(m.dt().mul(0.5))).max(edge).min(next);
          part = function.apply(value(pieces.get(i), m, middle)).sub(off).mul(share);
        } else {
          // The samples' mean includes their held ends, where the step reaches past the segment.
          double[] ends = {track.waveform().at(0), track.waveform().at(HELD)};
          T own = track.level(m).sub(started.subFrom(1).mul(ends[0])).sub(stopped.mul(ends[1]));
          T atZero = function.apply(m.constant(0));
          part = atZero.sub(off).mul(share).add(function.apply(own)).sub(atZero);
        }
        result = result.add(isNear.select(part, m.constant(0)));
      }
      edge = next;
    }
    return StepFraction.isInstant(m) ? end.sub(edge).select(off, result) : result;
  }

  private static <T extends Real<T>> T value(Piece piece, Membrane<T> m, T time) {
    if (piece.track != null) {
      return piece.track.level(m);
    }
    return piece
        .formula
        .evaluate(time, key -> key.equals(TIME) ? time : m.get((Parameter) key))
        .get(0);
  }

  /** An injected current. */
  public static final class Current extends CommandElectrode {
    public Current(Command command) {
      super("current", command, "amplitude", Unit.NA);
    }

    @Override
    public <T extends Real<T>> void define(Membrane<T> m) {
      m.current(follow(m, m.constant(0), T::neg));
    }
  }

  /** A voltage source behind a series resistance. */
  public static final class Clamp extends CommandElectrode implements Electrodes.Holding {
    private final Parameter resistance = parameter("resistance", 1e-3, Unit.MEGOHM);

    public Clamp(Command command) {
      super("voltage_clamp", command, "voltage", Unit.MV);
    }

    @Override
    public <T extends Real<T>> void define(Membrane<T> m) {
      T drive = follow(m, m.constant(0), level -> m.voltage().sub(level));
      m.current(drive.mul(m.get(resistance).divInto(1)));
    }
  }

  /**
   * The clamp of a patch. What it states in place of a current is the voltage in mV, which the
   * other members of its group then see.
   */
  public static final class Ideal extends CommandElectrode {
    private final Parameter holding = parameter("holding", 0, Unit.MV);

    public Ideal(Command command) {
      super("command", command, "voltage", Unit.MV);
    }

    /** With no capacitance to charge, the slope of a command does not matter. */
    @Override
    Waveform outline(Waveform samples, double tolerance) {
      return VoltageOutline.of(samples, tolerance);
    }

    @Override
    public <T extends Real<T>> void define(Membrane<T> m) {
      m.current(follow(m, m.get(holding), level -> level));
    }
  }
}
