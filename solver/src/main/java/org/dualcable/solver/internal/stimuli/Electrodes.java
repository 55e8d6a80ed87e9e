package org.dualcable.solver.internal.stimuli;

import java.util.ArrayList;
import java.util.List;
import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.PointMechanism;
import org.dualcable.mechanisms.Unit;

/** The stimuli that are given by formulas, as point mechanisms. */
public final class Electrodes {
  private Electrodes() {}

  /** An electrode that holds the voltage from a start, for some durations one after another. */
  public interface Holding {
    Parameter start();

    List<Parameter> durations();
  }

  /** An electrode that is on for a while. */
  public abstract static class Timed extends PointMechanism {
    final Parameter start = parameter("start", 0, Unit.MS);
    final Parameter duration = parameter("duration", 0, Unit.MS);

    Timed(String name) {
      super(name);
    }

    /** The outward current at a time since the start. */
    abstract <T extends Real<T>> T outward(Membrane<T> m, T elapsed);

    @Override
    public final <T extends Real<T>> void define(Membrane<T> m) {
      T end = StepFraction.end(m);
      T started = StepFraction.after(m.get(start), end, m);
      T stopped = StepFraction.after(m.get(start).add(m.get(duration).max(0)), end, m);
      T middleOfOverlap =
          StepFraction.isInstant(m) ? end : end.sub(started.add(stopped).mul(m.dt().mul(0.5)));
      m.current(outward(m, middleOfOverlap.sub(m.get(start))).mul(started.sub(stopped)));
    }
  }

  /** A constant current. */
  public static final class Step extends Timed {
    private final Parameter amplitude = parameter("amplitude", 0, Unit.NA);

    public Step() {
      super("step");
    }

    @Override
    <T extends Real<T>> T outward(Membrane<T> m, T elapsed) {
      return m.get(amplitude).neg();
    }
  }

  /** A linearly changing current. */
  public static final class Ramp extends Timed {
    private final Parameter from = parameter("from", 0, Unit.NA);
    private final Parameter to = parameter("to", 0, Unit.NA);

    public Ramp() {
      super("ramp");
    }

    @Override
    <T extends Real<T>> T outward(Membrane<T> m, T elapsed) {
      T length = m.get(duration);
      T rate = length.select(m.get(to).sub(m.get(from)).div(length), m.constant(0));
      return m.get(from).add(rate.mul(elapsed)).neg();
    }
  }

  /** A sinusoidal current. */
  public static final class Sine extends Timed {
    private final Parameter amplitude = parameter("amplitude", 0, Unit.NA);
    public final Parameter frequency = parameter("frequency", 0, Unit.HZ);
    private final Parameter phase = parameter("phase", 0, Unit.NONE);
    private final Parameter offset = parameter("offset", 0, Unit.NA);

    public Sine() {
      super("sine");
    }

    @Override
    <T extends Real<T>> T outward(Membrane<T> m, T elapsed) {
      T angle = m.get(frequency).mul(2e-3 * Math.PI).mul(elapsed).add(m.get(phase));
      return angle.sin().mul(m.get(amplitude)).add(m.get(offset)).neg();
    }
  }

  /** A voltage source behind a series resistance. */
  public static final class Clamp extends Timed implements Holding {
    private final Parameter voltage = parameter("voltage", -65, Unit.MV);
    private final Parameter resistance = parameter("resistance", 1e-3, Unit.MEGOHM);

    public Clamp() {
      super("voltage_clamp");
    }

    @Override
    public Parameter start() {
      return start;
    }

    @Override
    public List<Parameter> durations() {
      return List.of(duration);
    }

    @Override
    <T extends Real<T>> T outward(Membrane<T> m, T elapsed) {
      return m.voltage().sub(m.get(voltage)).mul(m.get(resistance).divInto(1));
    }
  }

  /** A voltage source that goes through levels, each with its own duration and voltage. */
  public static final class SteppedClamp extends PointMechanism implements Holding {
    private final Parameter start = parameter("start", 0, Unit.MS);
    private final Parameter resistance = parameter("resistance", 1e-3, Unit.MEGOHM);
    private final List<Parameter> durations = new ArrayList<>();
    private final List<Parameter> voltages = new ArrayList<>();

    public SteppedClamp(int levels) {
      super("voltage_clamp");
      for (int level = 1; level <= levels; level++) {
        durations.add(parameter("duration" + level, 0, Unit.MS));
        voltages.add(parameter("voltage" + level, -65, Unit.MV));
      }
    }

    @Override
    public Parameter start() {
      return start;
    }

    @Override
    public List<Parameter> durations() {
      return durations;
    }

    @Override
    public <T extends Real<T>> void define(Membrane<T> m) {
      T end = StepFraction.end(m);
      T edge = m.get(start);
      T drive = m.constant(0);
      for (int level = 0; level < durations.size(); level++) {
        T started = StepFraction.after(edge, end, m);
        edge = edge.add(m.get(durations.get(level)).max(0));
        T share = started.sub(StepFraction.after(edge, end, m));
        drive = drive.add(m.voltage().sub(m.get(voltages.get(level))).mul(share));
      }
      m.current(drive.mul(m.get(resistance).divInto(1)));
    }
  }
}
