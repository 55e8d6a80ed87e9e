package org.dualcable.formats.model.internal.sweeps;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dualcable.formats.internal.CurrentSteps;
import org.dualcable.formats.internal.NumberText;
import org.dualcable.formats.model.internal.reader.ModelReader;
import org.dualcable.formats.model.internal.run.RunSection;
import org.dualcable.formats.model.internal.stimuli.Commands;
import org.dualcable.formats.model.internal.stimuli.RecordingKeys;
import org.dualcable.formats.model.internal.stimuli.Waveforms;
import org.dualcable.formats.model.internal.toml.Limits;
import org.dualcable.formats.model.internal.toml.ModelTable;
import org.dualcable.formats.model.internal.toml.Value;
import org.dualcable.formats.recording.Recording;
import org.dualcable.formats.recording.Stimulus;
import org.dualcable.formats.recording.Sweep;
import org.dualcable.mechanisms.Unit;
import org.dualcable.solver.Command;
import org.dualcable.solver.Model;
import org.dualcable.solver.PatchClamp;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Setup;
import org.dualcable.solver.Stimuli;
import org.dualcable.solver.Waveform;
import org.dualcable.tuning.fit.Target;

/** Reads {@code [[recording]]}: a file whose sweeps bring their own stimuli and targets. */
public final class RecordingSection {
  private static final List<String> KEYS =
      Stream.of(
              Targets.KEYS,
              RecordingKeys.OF_STIMULI,
              List.of("at", "sweeps", "held_out", "resistance", "set"))
          .flatMap(List::stream)
          .toList();

  private static final int MAX_LISTED = 10;

  /** Holding potentials this close, in mV, differ only by the noise of a recorded command. */
  private static final double SAME_LEVEL = 1;

  private enum Selection {
    ALL,
    EVEN,
    ODD
  }

  private final ModelReader reader;
  private final Model model;
  private final Map<String, Double> set;
  private final ModelTable table;
  private final Targets targets;
  private final Recording recording;

  private RecordingSection(ModelReader first, Model unset, ModelTable table) {
    this.table = table.allow(KEYS);
    SweepValues own = SweepValues.of(first, unset, table, () -> {});
    reader = own.reader();
    model = own.model();
    set = own.set();
    targets = new Targets(reader, model);
    recording = targets.recording(table, table.get("file"));
  }

  static List<RecordedSweep> read(ModelReader reader, Model model) {
    List<ModelTable> tables = tables(reader);
    List<RecordedSweep> all = new ArrayList<>();
    for (int i = 0; i < tables.size(); i++) {
      String prefix = tables.size() == 1 ? "sweep" : "recording" + (i + 1) + "-sweep";
      all.addAll(new RecordingSection(reader, model, tables.get(i)).sweeps(prefix));
      Limits.SWEEPS.check(all.size(), tables.get(i).self());
    }
    return List.copyOf(all);
  }

  /** The tables, with the file that the options give in place of the model's. */
  public static List<ModelTable> tables(ModelReader reader) {
    List<ModelTable> tables = reader.root.tables("recording");
    Path given = reader.options.recording();
    if (given == null) {
      return tables;
    }
    if (tables.size() != 1) {
      throw reader.root.error(
          "a recording was given, so the model needs exactly one [[recording]]");
    }
    Value place = tables.get(0).self();
    String path = given.toAbsolutePath().toString();
    return List.of(tables.get(0).with(new Value(place.file(), 0, "file", path)));
  }

  private List<RecordedSweep> sweeps(String prefix) {
    List<Sweep> heldOut = select(table.get("held_out", List.of()));
    List<Sweep> fitted = select(table.get("sweeps", "all"));
    List<RecordedSweep> chosen = new ArrayList<>();
    List<Sweep> played = new ArrayList<>();
    for (int i = 0; i < recording.sweeps().size(); i++) {
      Sweep sweep = recording.sweeps().get(i);
      if (fitted.contains(sweep) || heldOut.contains(sweep)) {
        RunSettings settings = settings(sweep);
        SweepRun run =
            new SweepRun(
                prefix + i, set, stimulated(sweep, settings), settings, reader.homeostasis);
        chosen.add(new RecordedSweep(run, target(sweep), heldOut.contains(sweep)));
        sweep.stimulus().ifPresent(unused -> played.add(sweep));
      }
    }
    if (chosen.isEmpty()) {
      throw table.error("no sweep of the recording is chosen");
    }
    if (model.patch().isPresent()) {
      for (String key : List.of("at", "resistance")) {
        table
            .find(key)
            .ifPresent(
                value -> reader.warn(value, key + " is not used, since a patch's clamp is ideal"));
      }
      return chosen;
    }
    if (played.isEmpty()) {
      warnOfUnused("at", "a stimulus");
    }
    if (played.stream().noneMatch(Sweep::isVoltageClamp)) {
      warnOfUnused("resistance", "a command voltage");
    }
    return chosen;
  }

  private void warnOfUnused(String key, String needed) {
    table
        .find(key)
        .ifPresent(
            value -> reader.warn(value, key + " is not used, since no chosen sweep has " + needed));
  }

  /** Unless {@code [run]} has a duration, a sweep lasts as long as its data. */
  private RunSettings settings(Sweep sweep) {
    return RunSection.table(reader).has("duration")
        ? reader.settings()
        : RunSection.lasting(reader, sweep.times()[sweep.samples() - 1], table.self());
  }

  private List<Sweep> select(Value value) {
    List<Sweep> all = recording.sweeps();
    if (!(value.raw() instanceof String)) {
      return value.list().stream().map(which -> Targets.sweep(recording, which)).toList();
    }
    Selection selection = value.choice(Selection.class);
    return usable(
        IntStream.range(0, all.size())
            .filter(
                i -> selection == Selection.ALL || (i % 2 == 0) == (selection == Selection.EVEN))
            .mapToObj(all::get)
            .toList());
  }

  /** Without the sweeps of the clamp that the probe does not read, and those that are blank. */
  private List<Sweep> usable(List<Sweep> sweeps) {
    String variable = targets.probe(table).variable();
    Predicate<Sweep> suits =
        sweep -> sweep.isVoltageClamp() ? !variable.equals("v") : !targets.readsCurrent(table);
    // If none suits, the first one says why.
    if (recording.sweeps().stream().noneMatch(suits)) {
      return sweeps;
    }
    List<Sweep> suited =
        without(
            sweeps,
            suits.negate(),
            "under "
                + (variable.equals("v") ? "voltage" : "current")
                + " clamp, which the probe does not read");
    return without(suited, Sweep::isBlank, "blank");
  }

  private List<Sweep> without(List<Sweep> sweeps, Predicate<Sweep> unfit, String reason) {
    List<String> names = sweeps.stream().filter(unfit).map(Sweep::name).toList();
    if (!names.isEmpty()) {
      String listed = String.join(", ", names.subList(0, Math.min(MAX_LISTED, names.size())));
      reader.warn(
          table.self(),
          "left out as "
              + reason
              + ": "
              + listed
              + (names.size() > MAX_LISTED ? " and more" : "")
              + "; the key 'sweeps' chooses by name or number");
    }
    return sweeps.stream().filter(unfit.negate()).toList();
  }

  private Target target(Sweep sweep) {
    double[] values = sweep.values();
    if (sweep.isVoltageClamp() && targets.probe(table).variable().equals("v")) {
      throw targets
          .probeName(table)
          .invalid(
              "it reads a voltage, but the data are a current in sweep "
                  + sweep.name()
                  + "; 'sweeps' and 'channel' choose other data");
    }
    if (!sweep.isVoltageClamp() && targets.readsCurrent(table)) {
      throw targets
          .probeName(table)
          .invalid("it reads a current, but the data are a voltage; 'channel' chooses other data");
    }
    if (model.patch().isPresent()) {
      return reader.origins.note(targets.target(table, sweep, values), table.self());
    }
    if (sweep.isVoltageClamp()) {
      // An amplifier reports the current that it injects, and a probe the one that leaves.
      Arrays.setAll(values, i -> -values[i]);
    }
    Target target = targets.target(table, sweep, values);
    List<Target.Step> steps =
        sweep
            .stimulus()
            .map(Stimulus::idealised)
            .map(ideal -> CurrentSteps.of(ideal.times(), ideal.values()))
            .orElse(List.of());
    target = target.withProtocol(steps);
    if (!steps.isEmpty() && target.stimulus().isEmpty()) {
      target = target.withStep(steps.get(0));
    }
    return reader.origins.note(target, table.self());
  }

  /** A patch under the recording's command, or under its own if the recording has none. */
  private Model commanded(PatchClamp patch, Sweep sweep, RunSettings settings) {
    if (sweep.stimulus().isEmpty() || !sweep.isVoltageClamp()) {
      if (patch.command().segments().isEmpty() && sweep.isVoltageClamp()) {
        throw table.error(
            "the file stores no command; give it a stimulus_file, or the patch a command");
      }
      return model;
    }
    if (!patch.command().segments().isEmpty()) {
      reader.warn(table.self(), "the recording's own command takes the place of the patch's");
    }
    Command command =
        Command.EMPTY.then(Waveforms.reachedAtJumps(held(sweep.stimulus().get(), settings)));
    Model commanded = Commands.applied(reader, model, command, table.self());
    double holding = commanded.patch().orElseThrow().holding().value(model::value);
    double first = sweep.stimulus().get().values()[0];
    if (Math.abs(holding - first) > SAME_LEVEL) {
      reader.warn(
          table.self(),
          "the command begins at %s mV, but the channels start as if held at %s; without 'holding' they follow the recording"
              .formatted(NumberText.brief(first), NumberText.brief(holding)));
    }
    return commanded;
  }

  private Model stimulated(Sweep sweep, RunSettings settings) {
    if (model.patch().isPresent()) {
      return commanded(model.patch().get(), sweep, settings);
    }
    if (sweep.stimulus().isEmpty()) {
      if (model.placements().isEmpty()) {
        reader.warn(table.self(), "the file stores no stimulus, and the model has none");
      }
      return model;
    }
    Waveform waveform = held(sweep.stimulus().get(), settings);
    Quantity resistance = reader.scope.quantity(table.get("resistance", 1e-3), Unit.MEGOHM);
    Setup electrode =
        sweep.isVoltageClamp()
            ? Stimuli.waveformClamp(waveform, resistance.divInto(1)).named("voltage_clamp")
            : Stimuli.waveform(waveform);
    Model.Builder builder = model.toBuilder();
    table
        .find("at")
        .map(reader.populations::places)
        .orElse(List.of(targets.probe(table).place()))
        .forEach(place -> builder.place(place, electrode));
    Model stimulated = builder.build();
    List<Model.Placement> all = stimulated.placements();
    all.subList(model.placements().size(), all.size())
        .forEach(placement -> reader.origins.note(placement, table.self()));
    return stimulated;
  }

  /** The stimulus, with its holding level through the settling and to the run's end. */
  private static Waveform held(Stimulus stimulus, RunSettings settings) {
    double[] times = stimulus.times();
    double[] values = stimulus.values();
    double first = Math.min(times[0], -settings.settling() - settings.dt());
    double last = Math.max(times[times.length - 1], settings.duration() + settings.dt());
    return Waveform.of(
        framed(first, times, last), framed(values[0], values, values[values.length - 1]));
  }

  private static double[] framed(double first, double[] middle, double last) {
    return Stream.of(DoubleStream.of(first), DoubleStream.of(middle), DoubleStream.of(last))
        .flatMapToDouble(part -> part)
        .toArray();
  }
}
