package org.dualcable.formats.model.internal.sweeps;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.dualcable.formats.model.internal.expression.Scope;
import org.dualcable.formats.model.internal.reader.ModelReader;
import org.dualcable.formats.model.internal.run.RunSection;
import org.dualcable.formats.model.internal.stimuli.Commands;
import org.dualcable.formats.model.internal.stimuli.RecordingKeys;
import org.dualcable.formats.model.internal.toml.Limits;
import org.dualcable.formats.model.internal.toml.ModelTable;
import org.dualcable.formats.model.internal.toml.Spelling;
import org.dualcable.formats.model.internal.toml.Value;
import org.dualcable.mechanisms.Unit;
import org.dualcable.solver.Command;
import org.dualcable.solver.Model;
import org.dualcable.solver.PatchClamp;
import org.dualcable.solver.Probe;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.internal.run.ClampCommand;
import org.dualcable.tuning.fit.SummaryCurve;
import org.dualcable.tuning.fit.Target;

/** Reads {@code [[curve]]}: a summary of a family of runs, or a table of a gate's kinetics. */
final class CurveSection {
  private static final List<String> KEYS =
      List.of(
          "name",
          "measure",
          "x",
          "y",
          "sd",
          "file",
          "constant",
          "set",
          "weight",
          "held_out",
          "normalise",
          "power");
  private static final List<String> OF_RUNS =
      RecordingKeys.joined(
          KEYS, "probe", "command", "holding", "segment", "window", "reversal", "relative_to");
  private static final List<String> OF_GATES = RecordingKeys.joined(KEYS, "gate");

  /** How long a patch is run to read a gate, ms. It starts at its steady state. */
  private static final double MOMENT = 0.1;

  private enum OfGate {
    STEADY_STATE,
    TIME_CONSTANT
  }

  private final ModelReader reader;
  private final Scope scope;
  private final ModelTable table;
  private final String constant;
  private final Map<String, Double> set;
  private Model model;
  private String probe = "";

  private CurveSection(ModelReader first, Model unset, ModelTable table) {
    this.table = table.allow(table.has("gate") ? OF_GATES : OF_RUNS);
    SweepValues own = SweepValues.of(first, unset, table, () -> {});
    reader = own.reader();
    scope = reader.scope;
    set = own.set();
    model = own.model();
    Value varied = table.get("constant", "x");
    constant = varied.string();
    if (!table.has("constant") && !scope.isDeclared(constant)) {
      model = model.toBuilder().constant(constant, 0).build();
    } else if (!model.constants().containsKey(constant)) {
      throw varied.error(
          scope.isDeclared(constant)
              ? constant + " is no constant, so a curve cannot vary it; name one under 'constant'"
              : Spelling.unknown("constant", constant, model.constants().keySet()));
    }
  }

  /** The curves, each with the model that it is measured on. */
  static List<RecordedSweep> read(ModelReader reader, Model model) {
    List<RecordedSweep> all = new ArrayList<>();
    Set<String> names = new HashSet<>();
    for (ModelTable table : reader.root.tables("curve")) {
      Value name = table.get("name", "curve" + (all.size() + 1));
      if (!names.add(SweepNames.checked(name).toLowerCase(Locale.ROOT))) {
        throw name.error("two curves are called '" + name.string() + "'");
      }
      all.add(new CurveSection(reader, model, table).curve(name.string()));
    }
    return List.copyOf(all);
  }

  /** The runs behind a curve, which {@code run} makes. */
  static List<SweepRun> runs(RecordedSweep curve) {
    String constant = curve.target().curve().orElseThrow().constant();
    SweepRun like = curve.run();
    List<SweepRun> runs = new ArrayList<>();
    for (double x : curve.target().times()) {
      Map<String, Double> set = new LinkedHashMap<>(like.set());
      set.put(constant, x);
      Model model = like.model().withValues(Map.of(constant, x));
      RunSettings settings = like.settings().withDuration(duration(model, like.settings()));
      runs.add(
          new SweepRun(like.name() + "-" + (runs.size() + 1), set, model, settings, List.of()));
    }
    return runs;
  }

  private static double duration(Model model, RunSettings otherwise) {
    return ClampCommand.of(model).stream()
        .mapToDouble(clamp -> clamp.edge(clamp.command.segments().size()))
        .filter(end -> end >= otherwise.dt())
        .max()
        .orElse(otherwise.duration());
  }

  private RecordedSweep curve(String name) {
    SummaryCurve bare =
        scope.withLocal(
            "x",
            Quantity.named(constant),
            Unit.NONE,
            table.has("gate") ? this::ofGate : this::ofRuns);
    SummaryCurve curve = table.get("normalise", false).flag() ? bare.normalised() : bare;
    if (scope.names.isFrozen(constant)) {
      throw table.error(constant + " shapes the model or the run, so a curve cannot vary it");
    }
    Unit unit = unitOf(curve);
    CurvePoints points =
        new CurvePoints(
            scope, table, scope.names.unitOf(constant).map(Unit::new).orElse(Scope.ANY_UNIT), unit);
    Limits.SWEEPS.check(points.x().length, table.self());
    double weight = scope.positive(table.get("weight", 1.0), Unit.NONE);
    Target target =
        table
            .self()
            .attempt(
                () -> Target.ofCurve(probe, curve, points.x(), points.y(), points.deviations()))
            .withWeight(weight);
    Model first = model.withValues(Map.of(constant, Arrays.stream(points.x()).max().orElseThrow()));
    RunSettings settings = reader.settings().withDuration(duration(first, reader.settings()));
    return new RecordedSweep(
        new SweepRun(name, set, first, settings, List.of()),
        reader.origins.note(target, table.self()),
        table.get("held_out", false).flag());
  }

  /** What the points are converted to, if they state a unit. */
  private Unit unitOf(SummaryCurve curve) {
    String variable = Objects.requireNonNull(model.probes().get(probe)).variable();
    if (curve.isNormalised() || curve.reference().isPresent()) {
      return Unit.NONE;
    }
    if (curve.kind().isTime() || variable.endsWith(".tau")) {
      return Unit.MS;
    }
    if (model.patch().isEmpty() || !variable.equals("i")) {
      return Scope.ANY_UNIT;
    }
    boolean isDensity = model.patch().get().isDensity();
    return curve.reversal().isPresent()
        ? (isDensity ? Unit.S_PER_CM2 : Unit.US)
        : (isDensity ? Unit.MA_PER_CM2 : Unit.NA);
  }

  private SummaryCurve ofRuns() {
    probe = new Targets(reader, model).probeName(table).string();
    new Targets(reader, model).probe(table);
    if (table.has("holding")) {
      Quantity holding = scope.quantity(table.get("holding"), Unit.MV);
      model = table.get("holding").attempt(() -> model.withHolding(holding));
    }
    if (table.has("command")) {
      Value command = table.get("command");
      model = Commands.applied(reader, model, Commands.voltage(reader, command), command);
    }
    SummaryCurve curve =
        SummaryCurve.of(table.get("measure").choice(SummaryCurve.Kind.class), constant);
    List<ClampCommand> clamps = ClampCommand.of(model);
    if (table.has("segment") || !clamps.isEmpty()) {
      int last = clamps.isEmpty() ? 1 : clamps.get(0).command.segments().size();
      if (last == 0) {
        throw table.error(
            "the curve needs a command, such as [{ duration = 50, voltage = \"x\" }]");
      }
      curve = curve.inSegment((int) scope.integer(table.get("segment", (long) last), 1, last));
    } else if (!RunSection.table(reader).has("duration")) {
      throw table.error("without a clamp, a curve needs the duration of [run]");
    }
    if (!scope.isDeclared(constant) && !usesConstant()) {
      throw table.error("nothing changes along the curve; write \"x\" for a voltage or a duration");
    }
    return withOptions(curve);
  }

  private boolean usesConstant() {
    return model.placements().stream()
        .flatMap(each -> each.setup().values().values().stream())
        .anyMatch(value -> value.names().contains(constant));
  }

  private SummaryCurve withOptions(SummaryCurve bare) {
    SummaryCurve curve = bare;
    for (Value value : table.values()) {
      SummaryCurve before = curve;
      curve =
          value.attempt(
              () ->
                  switch (value.key()) {
                    case "window" -> {
                      Target.Window window = Targets.window(scope, value, "write it as [from, to]");
                      yield before.withWindow(window.from(), window.to());
                    }
                    case "reversal" -> before.overDrivingForce(scope.quantity(value, Unit.MV));
                    case "relative_to" ->
                        before.relativeTo((int) scope.integer(value, 1, Limits.SEGMENTS.most));
                    case "power" -> before.withPower(scope.positive(value, Unit.NONE));
                    default -> before;
                  });
    }
    return curve;
  }

  /** The patch is held at x, or at its own potential if x is another constant. */
  private SummaryCurve ofGate() {
    Value gate = table.get("gate");
    PatchClamp patch =
        model.patch().orElseThrow(() -> gate.invalid("a table of a gate needs a [patch]"));
    boolean isTime = table.get("measure").choice(OfGate.class) == OfGate.TIME_CONSTANT;
    if (isTime && table.has("power")) {
      throw table.get("power").invalid("a time constant has no power");
    }
    Quantity voltage =
        table.has("constant") ? patch.holding() : scope.quantity(gate.with("x"), Unit.MV);
    probe = gate.name() + (isTime ? ".tau" : "");
    model =
        model.withHolding(voltage).withCommand(Command.EMPTY.then(Quantity.of(MOMENT), voltage));
    if (!model.probes().containsKey(probe)) {
      Probe read = reader.origins.note(new Probe(PatchClamp.PLACE, probe), gate);
      model = model.toBuilder().probe(probe, read).build();
    }
    return withOptions(SummaryCurve.of(SummaryCurve.Kind.STEADY, constant).inSegment(1));
  }
}
