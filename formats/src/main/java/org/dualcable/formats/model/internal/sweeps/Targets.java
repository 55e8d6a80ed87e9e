package org.dualcable.formats.model.internal.sweeps;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.dualcable.formats.InputException;
import org.dualcable.formats.model.internal.cells.ProbeSection;
import org.dualcable.formats.model.internal.expression.Scope;
import org.dualcable.formats.model.internal.reader.ModelReader;
import org.dualcable.formats.model.internal.stimuli.RecordingKeys;
import org.dualcable.formats.model.internal.stimuli.SweepFamily;
import org.dualcable.formats.model.internal.toml.ModelTable;
import org.dualcable.formats.model.internal.toml.Spelling;
import org.dualcable.formats.model.internal.toml.Value;
import org.dualcable.formats.recording.Recording;
import org.dualcable.formats.recording.RecordingOptions;
import org.dualcable.formats.recording.Sweep;
import org.dualcable.mechanisms.Unit;
import org.dualcable.solver.Model;
import org.dualcable.solver.Probe;
import org.dualcable.tuning.fit.Target;
import org.dualcable.tuning.fit.internal.features.Setting;

/** Reads the keys that a sweep's targets and a {@code [[recording]]} have in common. */
public final class Targets {
  static final List<String> KEYS =
      RecordingKeys.joined(
          Stream.concat(RecordingKeys.OF_RESPONSES.stream(), Setting.keys().stream()).toList(),
          "probe",
          "file",
          "invert",
          "blank",
          "weight",
          "window",
          "features",
          "stimulus",
          "spike_threshold");

  private final ModelReader reader;
  private final Model model;

  /** Many targets are columns of one file. */
  private final Map<List<Object>, Recording> recordings = new HashMap<>();

  public Targets(ModelReader reader, Model model) {
    this.reader = reader;
    this.model = model;
  }

  /** A target of a {@code [[sweep]]}. */
  public Target ofSweep(ModelTable table) {
    table.allow(Stream.concat(KEYS.stream(), Stream.of("column")).toList());
    if (!table.has("file") && table.has("features")) {
      table.allow(
          RecordingKeys.joined(
              Setting.keys(),
              "probe",
              "file",
              "weight",
              "window",
              "features",
              "stimulus",
              "spike_threshold"));
      probe(table);
      return configured(Target.ofFeatures(probeName(table).string()), table);
    }
    Recording recording = recording(table, table.get("file"));
    if (!table.has("column") && recording.sweeps().size() > 1) {
      throw table.error("the file has several sweeps or columns; choose one with 'column'");
    }
    Sweep sweep =
        table.find("column").map(name -> sweep(recording, name)).orElse(recording.sweeps().get(0));
    if (sweep.stimulus().isPresent() && model.placements().isEmpty()) {
      reader.warn(table.self(), "the file's stimulus is not used; a [[recording]] would play it");
    }
    return target(table, sweep, sweep.values());
  }

  /** The sweep that a name or a number stands for. A number that is no name counts from 0. */
  static Sweep sweep(Recording recording, Value which) {
    if (which.raw() instanceof SweepFamily.Member member) {
      if (recording.sweeps().size() != member.size()) {
        throw which.error(
            "the family has %d sweeps, but the file %d; list the ones to use under 'column'"
                .formatted(member.size(), recording.sweeps().size()));
      }
      return recording.sweeps().get(member.index());
    }
    if (which.raw() instanceof Long number) {
      List<Sweep> all = recording.sweeps();
      Optional<Sweep> named =
          all.stream().filter(sweep -> sweep.name().equals(number.toString())).findFirst();
      if (named.isEmpty() && (number < 0 || number >= all.size())) {
        throw which.invalid("there are sweeps 0 to " + (all.size() - 1) + ", and no " + number);
      }
      return named.orElseGet(() -> all.get(number.intValue()));
    }
    try {
      return recording.sweep(which.string());
    } catch (InputException missing) {
      throw which.raw() instanceof String
          ? which.error(String.valueOf(missing.getMessage()))
          : missing;
    }
  }

  /** On a patch it is the summed current, unless the table names another. */
  Value probeName(ModelTable table) {
    return model.patch().isPresent() ? table.get("probe", "i") : table.get("probe");
  }

  /** Whether the table's probe reads a mechanism's current, or a patch's. */
  boolean readsCurrent(ModelTable table) {
    String variable = probe(table).variable();
    return variable.endsWith(".i") || (model.patch().isPresent() && variable.equals("i"));
  }

  Probe probe(ModelTable table) {
    Value name = probeName(table);
    Probe probe = model.probes().get(name.string());
    if (probe == null) {
      throw name.error(Spelling.unknown("probe", name.string(), model.probes().keySet()));
    }
    return probe;
  }

  Recording recording(ModelTable table, Value file) {
    RecordingOptions options = RecordingOptions.defaults();
    String variable = probe(table).variable();
    if (!variable.equals("v")) {
      // Bare numbers are in the probe's unit, and need not look like a voltage.
      options = options.asSignalIn(readsCurrent(table) ? "nA" : "mV");
    }
    List<Value> keys = new ArrayList<>(RecordingKeys.given(table, RecordingKeys.OF_RESPONSES));
    keys.addAll(RecordingKeys.given(table, RecordingKeys.OF_STIMULI));
    List<Object> identity = new ArrayList<>(List.of(file.path(), variable));
    keys.forEach(value -> identity.addAll(List.of(value.key(), value.raw())));
    RecordingOptions defaults = options;
    return recordings.computeIfAbsent(
        identity, unused -> RecordingKeys.open(reader, file, keys, defaults));
  }

  /** A target of these values at a sweep's times. */
  Target target(ModelTable table, Sweep sweep, double[] values) {
    if (sweep.isVoltageClamp() && probe(table).variable().equals("v")) {
      throw table.get("probe").invalid("it reads a voltage, but the data are a current");
    }
    double sign = table.get("invert", false).flag() ? -1 : 1;
    double[] signed = Arrays.stream(values).map(value -> sign * value).toArray();
    return configured(Target.of(probeName(table).string(), sweep.times(), signed), table);
  }

  private Target configured(Target bare, ModelTable table) {
    Scope scope = reader.scope;
    Target target =
        bare.withWeight(scope.positive(table.get("weight", 1.0), Unit.NONE))
            .withSpikeThreshold(
                scope.number(table.get("spike_threshold", ProbeSection.THRESHOLD), Unit.MV));
    if (table.has("blank")) {
      Target whole = target;
      Value blank = table.get("blank");
      target = blank.attempt(() -> whole.withBlank(scope.number(blank, Unit.MS)));
    }
    if (table.has("window")) {
      target = withWindows(target, table.get("window"));
    }
    if (table.has("stimulus")) {
      Target.Window span = window(scope, table.get("stimulus"), "write it as [from, to]");
      target = target.withStimulus(span.from(), span.to());
    }
    if (table.has("features")) {
      target = TargetFeatures.read(target, table.get("features"), scope);
    }
    return TargetFeatures.readSettings(target, table, scope);
  }

  /** One pair of times, or a list of pairs. */
  private Target withWindows(Target target, Value value) {
    boolean several = value.list().stream().anyMatch(each -> each.raw() instanceof List);
    for (Value window : several ? value.list() : List.of(value)) {
      Target.Window span =
          window(reader.scope, window, "write it as [from, to], or as a list of those");
      target = target.withWindow(span.from(), span.to());
    }
    return target;
  }

  static Target.Window window(Scope scope, Value pair, String advice) {
    if (pair.list().size() != 2) {
      throw pair.invalid(advice);
    }
    double from = scope.number(pair.list().get(0), Unit.MS);
    double to = scope.number(pair.list().get(1), Unit.MS);
    return pair.attempt(() -> new Target.Window(from, to));
  }
}
