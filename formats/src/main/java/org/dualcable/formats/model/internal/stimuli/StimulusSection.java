package org.dualcable.formats.model.internal.stimuli;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.dualcable.formats.model.internal.expression.Scope;
import org.dualcable.formats.model.internal.reader.ModelReader;
import org.dualcable.formats.model.internal.toml.Limits;
import org.dualcable.formats.model.internal.toml.ModelTable;
import org.dualcable.formats.model.internal.toml.Spelling;
import org.dualcable.formats.model.internal.toml.Value;
import org.dualcable.mechanisms.PointMechanism;
import org.dualcable.mechanisms.Unit;
import org.dualcable.solver.Command;
import org.dualcable.solver.Place;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.Setup;
import org.dualcable.solver.Stimuli;
import org.dualcable.solver.Waveform;
import org.dualcable.solver.internal.run.VariableSetups;

/** Reads {@code [[stimulus]]}: an electrode, or any other point mechanism. */
public final class StimulusSection {
  private static final List<String> KEYS = List.of("kind", "mechanism", "at");
  private static final List<String> KINDS =
      List.of("step", "ramp", "sine", "waveform", "voltage_clamp", "play");
  private static final Quantity ZERO = Quantity.of(0);

  private final ModelReader reader;
  private final Scope scope;
  private final ModelTable table;

  private StimulusSection(ModelReader reader, ModelTable table) {
    this.reader = reader;
    this.table = table;
    scope = reader.scope;
  }

  public static void read(ModelReader reader) {
    int position = 0;
    for (ModelTable table : reader.root.tables("stimulus")) {
      StimulusSection section = new StimulusSection(reader, table);
      List<Place> places = reader.populations.places(table.getFirst("at"));
      reader.count(Limits.ATTACHMENTS, places.size(), table.self());
      List<Setup> setups =
          reader.scope.members.forEach(
              places.size(), reader.random(table, position++), i -> section.setup());
      for (int i = 0; i < places.size(); i++) {
        reader.builder.place(places.get(i), setups.get(i));
        reader.placements.add(table.self());
      }
    }
  }

  private Setup setup() {
    table.allowOneOf("kind", "mechanism");
    if (table.has("mechanism")) {
      return configure(reader.setups.point(table.get("mechanism")), List.of());
    }
    Value kind = table.getFirst("kind");
    return switch (kind.string()) {
      case "step" -> step();
      case "ramp" -> configure(Stimuli.ramp(ZERO, ZERO, ZERO, ZERO), List.of(), "duration", "to");
      case "sine" ->
          configure(
              Stimuli.sine(ZERO, ZERO, ZERO, ZERO),
              List.of(),
              "duration",
              "amplitude",
              "frequency");
      case "waveform" ->
          configure(Stimuli.waveform(Waveforms.read(reader, table, Unit.NA)), Waveforms.KEYS);
      case "voltage_clamp" -> voltageClamp();
      case "play" -> played();
      default -> configure(otherKind(kind), List.of());
    };
  }

  private Setup step() {
    if (table.find("amplitude").filter(value -> scope.isOverTime(value, Unit.NA)).isEmpty()) {
      return configure(Stimuli.step(ZERO, ZERO, ZERO), List.of(), "duration", "amplitude");
    }
    return commanded(
        Stimuli.current(start(), formula("amplitude", Unit.NA)).named("step"),
        "duration",
        "amplitude");
  }

  private Quantity start() {
    return scope.quantity(table.get("start", 0.0), Unit.MS);
  }

  private Command formula(String key, Unit unit) {
    return Command.EMPTY.then(
        scope.quantity(table.get("duration"), Unit.MS), scope.overTime(table.get(key), unit));
  }

  /** The keys that made its command are not its parameters, nor are its parameters keys. */
  private Setup commanded(Setup electrode, String... keys) {
    table.allow(
        Stream.of(KEYS, List.of("name", "start"), List.of(keys)).flatMap(List::stream).toList());
    Setup setup = table.has("name") ? electrode.named(table.get("name").name()) : electrode;
    return table.has("resistance")
        ? setup.with("resistance", scope.quantity(table.get("resistance"), Unit.MEGOHM))
        : setup;
  }

  /** A clamp with a command of its own, or with none until a sweep gives it one. */
  private Optional<Setup> commandedClamp() {
    Command command;
    String[] keys = {"resistance", "command", "levels"};
    if (table.has("command")) {
      command = Commands.voltage(reader, table.get("command"));
    } else if (table
        .find("voltage")
        .filter(value -> scope.isOverTime(value, Unit.MV))
        .isPresent()) {
      command = formula("voltage", Unit.MV);
      keys = new String[] {"resistance", "duration", "voltage"};
    } else if (table.tables("levels").stream().anyMatch(this::isMoreThanLevel)) {
      command = Commands.voltage(reader, table.get("levels"));
    } else if (Stream.of("voltage", "duration", "levels", "times", "file").noneMatch(table::has)
        && Stream.of("sweep", "curve")
            .flatMap(key -> reader.root.tables(key).stream())
            .anyMatch(each -> each.has("command"))) {
      command = Command.EMPTY;
    } else {
      return Optional.empty();
    }
    return Optional.of(commanded(Stimuli.voltageClamp(start(), command), keys));
  }

  private boolean isMoreThanLevel(ModelTable level) {
    return Stream.of("to", "file", "times", "repeat").anyMatch(level::has)
        || level.find("voltage").filter(value -> scope.isOverTime(value, Unit.MV)).isPresent();
  }

  private Setup otherKind(Value kind) {
    List<String> known = new ArrayList<>(KINDS);
    reader.setups.all().stream()
        .filter(PointMechanism.class::isInstance)
        .forEach(mechanism -> known.add(mechanism.name()));
    if (!known.contains(kind.string())) {
      throw kind.error(Spelling.unknown("kind of stimulus", kind.string(), known));
    }
    return reader.setups.point(kind);
  }

  private Setup played() {
    table.getFirst("times");
    Waveform values = Waveforms.read(reader, table, Scope.ANY_UNIT);
    return configure(
        VariableSetups.played(table.get("variable").name(), values),
        List.of("variable", "times", "values"));
  }

  private Setup voltageClamp() {
    table.allowOneOf("voltage", "levels", "times", "file", "command");
    Optional<Setup> commanded = commandedClamp();
    if (commanded.isPresent()) {
      return commanded.get();
    }
    if (table.has("times") || table.has("file")) {
      Quantity resistance = scope.quantity(table.get("resistance", 1e-3), Unit.MEGOHM);
      if (resistance.isNumber() && scope.evaluate(resistance) <= 0) {
        throw table.get("resistance").expected("positive");
      }
      Waveform command = Waveforms.read(reader, table, Unit.MV);
      return configure(
          Stimuli.waveformClamp(command, resistance.divInto(1)).named("voltage_clamp"),
          Stream.concat(Waveforms.KEYS.stream(), Stream.of("resistance")).toList());
    }
    if (!table.has("levels")) {
      return configure(
          Stimuli.voltageClamp(ZERO, ZERO, ZERO),
          List.of("levels", "times", "file", "command"),
          "duration",
          "voltage");
    }
    List<ModelTable> levels = table.tables("levels");
    Limits.LEVELS.check(levels.size(), table.get("levels"));
    List<Quantity> durations = new ArrayList<>();
    List<Quantity> voltages = new ArrayList<>();
    for (ModelTable level : levels) {
      durations.add(scope.quantity(level.allow("duration", "voltage").get("duration"), Unit.MS));
      voltages.add(scope.quantity(level.get("voltage"), Unit.MV));
    }
    return configure(
        table.get("levels").attempt(() -> Stimuli.voltageClamp(ZERO, durations, voltages)),
        List.of("levels"));
  }

  private Setup configure(Setup setup, List<String> moreKeys, String... required) {
    List<String> own = Stream.concat(KEYS.stream(), moreKeys.stream()).toList();
    Setup configured = reader.setups.configure(setup, table, own);
    for (String key : required) {
      table.get(key);
    }
    return configured;
  }
}
