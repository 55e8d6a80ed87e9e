package org.dualcable.solver;

import java.util.List;
import java.util.Optional;
import org.dualcable.solver.internal.stimuli.CommandElectrode;

/**
 * What an electrode is told to deliver: levels, ramps, formulas of the time and samples, one after
 * another. Times are ms, and values are mV for a clamp and nA for a current. Any of them may depend
 * on parameters. Immutable.
 *
 * <pre>{@code
 * Command.EMPTY
 *     .then(50, -80)
 *     .then(Quantity.of(500), Quantity.named("test"))
 *     .then(Quantity.of(1000), Quantity.time().mul(0.01).sin().mul(30))
 * }</pre>
 */
public final class Command {
  /** The command with no segment, to which others are added. */
  public static final Command EMPTY = new Command(new GrowingList<>(), Quantity.of(0));

  /**
   * One stretch of a command.
   *
   * @param start the time since the command began
   * @param value a level or a formula of {@link Quantity#time}; with samples, the first of them
   * @param samples what is played, if the segment is sampled
   */
  public record Segment(
      Quantity start, Quantity duration, Quantity value, Optional<Waveform> samples) {
    /** Whether its value stays the same throughout. */
    public boolean isLevel() {
      return samples.isEmpty() && value.names().stream().noneMatch(CommandElectrode::isTime);
    }
  }

  private final GrowingList<Segment> segments;
  private final Quantity duration;

  private Command(GrowingList<Segment> segments, Quantity duration) {
    this.segments = segments;
    this.duration = duration;
  }

  /** This command, followed by a level. */
  public Command then(double length, double level) {
    return then(Quantity.of(length), Quantity.of(level));
  }

  /** This command, followed by a level or by a formula of {@link Quantity#time}. */
  public Command then(Quantity length, Quantity value) {
    return plus(length, value, Optional.empty());
  }

  /**
   * This command, followed by samples until the last of them. Their times count from the segment's
   * start, and the first value holds until its time.
   */
  public Command then(Waveform samples) {
    if (samples.end() <= 0) {
      throw new ModelException("the samples of a command must reach past time 0");
    }
    Quantity first = Quantity.of(samples.at(Math.max(0, samples.start())));
    return plus(Quantity.of(samples.end()), first, Optional.of(samples));
  }

  /** This command, followed by a straight line from one value to another. */
  public Command thenRamp(Quantity length, Quantity from, Quantity to) {
    Quantity elapsed = Quantity.named(CommandElectrode.ELAPSED);
    Quantity share = length.select(elapsed.div(length), Quantity.of(0));
    return then(length, from.add(to.sub(from).mul(share)));
  }

  /** The segments, in order. */
  public List<Segment> segments() {
    return segments;
  }

  /** How long all the segments last together. */
  public Quantity duration() {
    return duration;
  }

  private Command plus(Quantity length, Quantity value, Optional<Waveform> samples) {
    if (length.names().contains(CommandElectrode.TIME)) {
      throw new ModelException("a duration cannot depend on the time");
    }
    return new Command(
        segments.plus(new Segment(duration, length, value, samples)), duration.add(length));
  }
}
