package org.dualcable.formats.model.internal.sweeps;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
import org.dualcable.formats.model.internal.reader.ModelReader;
import org.dualcable.formats.model.internal.run.RunSection;
import org.dualcable.formats.model.internal.stimuli.Commands;
import org.dualcable.formats.model.internal.toml.ModelTable;
import org.dualcable.formats.model.internal.toml.Value;
import org.dualcable.mechanisms.Unit;
import org.dualcable.solver.Model;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.internal.run.ClampCommand;

/** Reads {@code [[sweep]]}, but for the targets, which only a fit needs. */
final class SweepSection {
  private static final List<String> KEYS =
      List.of("name", "set", "grid", "targets", "held_out", "duration", "command");

  private SweepSection() {}

  static List<SweepRun> read(ModelReader reader, Model model) {
    List<ModelTable> tables = SweepGrid.tables(reader);
    if (tables.isEmpty()) {
      RunSettings settings = reader.settings();
      if (reader.root.tables("recording").isEmpty() && reader.root.tables("curve").isEmpty()) {
        ModelTable run = RunSection.table(reader);
        Value place = reader.root.get("patch", run);
        requireCommand(reader, model, place);
        if (!run.has("duration") && reader.root.table("patch").has("command")) {
          settings = RunSection.lasting(reader, commandEnd(reader, model, place).orElse(0), place);
        } else {
          run.get("duration");
        }
      }
      return List.of(new SweepRun("1", Map.of(), model, settings, reader.homeostasis));
    }
    List<SweepRun> sweeps = new ArrayList<>();
    Set<String> names = new HashSet<>();
    for (ModelTable table : tables) {
      Value name = table.allow(KEYS).get("name", Integer.toString(sweeps.size() + 1));
      if (!names.add(SweepNames.checked(name).toLowerCase(Locale.ROOT))) {
        throw name.error("two sweeps are called '" + name.string() + "'");
      }
      sweeps.add(sweep(reader, model, name.string(), table));
    }
    return List.copyOf(sweeps);
  }

  private static SweepRun sweep(ModelReader reader, Model model, String name, ModelTable table) {
    SweepValues own =
        SweepValues.of(
            reader,
            model,
            table,
            () -> {
              table.find("duration").ifPresent(given -> reader.scope.positive(given, Unit.MS));
              commanded(reader, model, table);
            });
    Model run = commanded(own.reader(), own.model(), table);
    return new SweepRun(
        name, own.set(), run, settings(own.reader(), run, table), own.reader().homeostasis);
  }

  private static Model commanded(ModelReader reader, Model model, ModelTable table) {
    if (!table.has("command")) {
      requireCommand(reader, model, table.self());
      return model;
    }
    Value command = table.get("command");
    return Commands.applied(reader, model, Commands.voltage(reader, command), command);
  }

  private static void requireCommand(ModelReader reader, Model model, Value place) {
    for (ClampCommand clamp : ClampCommand.of(model)) {
      boolean onlyHolds = model.patch().isPresent() && reader.root.table("patch").has("holding");
      if (clamp.command.segments().isEmpty() && !onlyHolds) {
        throw place.error("the clamp needs a command, such as [{ duration = 50, voltage = -80 }]");
      }
    }
  }

  /** Where the commands end, if there are any. */
  private static OptionalDouble commandEnd(ModelReader reader, Model model, Value place) {
    return ClampCommand.of(model).stream()
        .filter(clamp -> !clamp.command.segments().isEmpty())
        .mapToDouble(
            clamp -> clamp.edge(0) + Commands.duration(reader, clamp.command, model, place))
        .max();
  }

  /**
   * A sweep lasts as long as it says, or else as {@code [run]} says, or else as its data or its
   * command do.
   */
  private static RunSettings settings(ModelReader reader, Model model, ModelTable table) {
    if (table.has("duration")) {
      Value duration = table.get("duration");
      if (RunSection.table(reader)
          .find("duration")
          .filter(given -> given.line() == 0)
          .isPresent()) {
        reader.warn(duration, "this sweep has its own duration, whatever is given for the run's");
      }
      return RunSection.lasting(reader, reader.scope.positive(duration, Unit.MS), duration);
    }
    if (RunSection.table(reader).has("duration")) {
      return reader.settings();
    }
    Targets targets = new Targets(reader, model);
    double end =
        table.tables("targets").stream()
            .flatMapToDouble(entry -> Arrays.stream(targets.ofSweep(entry).times()))
            .max()
            .orElseGet(
                () ->
                    commandEnd(reader, model, table.self())
                        .orElseThrow(
                            () -> table.error("the sweep needs a duration, here or in [run]")));
    return RunSection.lasting(reader, end, table.self());
  }
}
