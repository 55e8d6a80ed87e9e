package org.dualcable.formats.model.internal.stimuli;

import java.util.List;
import org.dualcable.formats.model.internal.expression.Scope;
import org.dualcable.formats.model.internal.reader.ModelReader;
import org.dualcable.formats.model.internal.toml.Limits;
import org.dualcable.formats.model.internal.toml.ModelTable;
import org.dualcable.formats.model.internal.toml.Value;
import org.dualcable.mechanisms.Unit;
import org.dualcable.solver.Command;
import org.dualcable.solver.Model;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.Waveform;

/** Reads a {@code command}: levels, ramps, formulas of {@code t} and samples, in any order. */
public final class Commands {
  private static final List<String> KEYS =
      RecordingKeys.joined(
          Waveforms.KEYS, "duration", "voltage", "from", "to", "repeat", "command");

  private final ModelReader reader;
  private final Scope scope;
  private Command command = Command.EMPTY;

  private Commands(ModelReader reader) {
    this.reader = reader;
    scope = reader.scope;
  }

  /** A list of segments, or one alone. */
  public static Command voltage(ModelReader reader, Value value) {
    Commands commands = new Commands(reader);
    commands.add(value);
    return commands.command;
  }

  /** The model under a command, with the place to blame for what is wrong with it. */
  public static Model applied(ModelReader reader, Model model, Command command, Value place) {
    Model commanded = place.attempt(() -> model.withCommand(command));
    commanded.placements().stream()
        .filter(each -> !model.placements().contains(each))
        .forEach(each -> reader.origins.note(each, place));
    return commanded;
  }

  /** How long a command lasts at a model's values, ms. */
  public static double duration(ModelReader reader, Command command, Model model, Value place) {
    command.duration().names().stream()
        .filter(name -> reader.scope.isDeclared(name) && !reader.scope.names.isParameter(name))
        .forEach(name -> reader.scope.freeze(place, Quantity.named(name)));
    return place.attempt(() -> command.duration().value(model::value));
  }

  private void add(Value segments) {
    if (segments.list().isEmpty()) {
      throw segments.invalid("it needs a segment, such as { duration = 50, voltage = -80 }");
    }
    for (Value segment : segments.list()) {
      add(segment.table().allow(KEYS));
      Limits.SEGMENTS.check(command.segments().size(), segment);
    }
  }

  private void add(ModelTable segment) {
    if (segment.has("repeat") || segment.has("command")) {
      segment.allow("repeat", "command");
      for (long i = scope.integer(segment.get("repeat"), 1, Limits.SEGMENTS.most); i > 0; i--) {
        add(segment.get("command"));
      }
    } else if (segment.has("file") || segment.has("times") || segment.has("values")) {
      Waveform samples = Waveforms.read(reader, segment.allow(Waveforms.KEYS), Unit.MV);
      command =
          segment
              .self()
              .attempt(
                  () ->
                      command.then(
                          segment.has("file") ? Waveforms.reachedAtJumps(samples) : samples));
    } else if (segment.has("to") || segment.has("from")) {
      segment.allowOneOf("voltage", "to");
      segment.allow("duration", "from", "to");
      command =
          command.thenRamp(
              duration(segment), from(segment), scope.quantity(segment.get("to"), Unit.MV));
    } else {
      segment.allow("duration", "voltage");
      if (scope.isDeclared(Scope.TIME) && Scope.mentions(segment.get("voltage"), Scope.TIME)) {
        reader.warn(segment.get("voltage"), "t is the file's own value here, and not the time");
      }
      command =
          command.then(duration(segment), scope.overTime(single(segment, "voltage"), Unit.MV));
    }
  }

  private Quantity duration(ModelTable segment) {
    Quantity duration = scope.quantity(single(segment, "duration"), Unit.MS);
    if (duration.isNumber() && scope.evaluate(duration) < 0) {
      throw segment.get("duration").expected("0 or more");
    }
    return duration;
  }

  private static Value single(ModelTable segment, String key) {
    Value value = segment.get(key);
    if (SweepFamily.isFamily(value)) {
      throw value.invalid("several values make a family, which only a [[sweep]]'s command can be");
    }
    return value;
  }

  /** After a level, a ramp starts there unless it says otherwise. */
  private Quantity from(ModelTable ramp) {
    if (!ramp.has("from") && !command.segments().isEmpty()) {
      Command.Segment last = command.segments().get(command.segments().size() - 1);
      if (last.isLevel()) {
        return last.value();
      }
    }
    return scope.quantity(ramp.get("from"), Unit.MV);
  }
}
