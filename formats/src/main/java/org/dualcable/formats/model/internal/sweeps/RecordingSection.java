package org.dualcable.formats.model.internal.sweeps;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dualcable.formats.internal.CurrentSteps;
import org.dualcable.formats.model.internal.reader.ModelReader;
import org.dualcable.formats.model.internal.run.RunSection;
import org.dualcable.formats.model.internal.stimuli.RecordingKeys;
import org.dualcable.formats.model.internal.toml.Limits;
import org.dualcable.formats.model.internal.toml.ModelTable;
import org.dualcable.formats.model.internal.toml.Value;
import org.dualcable.formats.recording.Recording;
import org.dualcable.formats.recording.Stimulus;
import org.dualcable.formats.recording.Sweep;
import org.dualcable.solver.Model;
import org.dualcable.solver.RunSettings;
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
    RecordedStimuli stimuli = new RecordedStimuli(reader, model, table, targets);
    List<Sweep> played = new ArrayList<>();
    for (int i = 0; i < recording.sweeps().size(); i++) {
      Sweep sweep = recording.sweeps().get(i);
      if (fitted.contains(sweep) || heldOut.contains(sweep)) {
        RunSettings settings = settings(sweep);
        SweepRun run =
            new SweepRun(
                prefix + i, set, stimuli.stimulated(sweep, settings), settings, reader.homeostasis);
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
}
