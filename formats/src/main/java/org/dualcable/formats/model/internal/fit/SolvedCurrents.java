package org.dualcable.formats.model.internal.fit;

import java.util.Set;
import org.dualcable.formats.model.internal.cells.ProbeSection;
import org.dualcable.formats.model.internal.expression.Scope;
import org.dualcable.formats.model.internal.reader.ModelReader;
import org.dualcable.formats.model.internal.toml.ModelTable;
import org.dualcable.formats.model.internal.toml.Spelling;
import org.dualcable.formats.model.internal.toml.Value;
import org.dualcable.mechanisms.Unit;
import org.dualcable.solver.Model;
import org.dualcable.tuning.fit.Bounds;
import org.dualcable.tuning.fit.SolvedCurrent;

/** Reads {@code [[fit.holding_current]]} and {@code [[fit.threshold_current]]}. */
final class SolvedCurrents {
  private SolvedCurrents() {}

  static SolvedCurrent read(ModelReader reader, Model model, ModelTable table, String kind) {
    Scope scope = reader.scope;
    boolean holds = kind.equals(FitSection.HOLDING);
    String level = holds ? "voltage" : "spike_threshold";
    table.allow(
        "constant", "probe", "set", level, "duration", "min", "max", "mean", "sd", "weight");
    String constant =
        constant(reader, model, table.get("constant"), table.get("constant").string());
    String probe = table.get("probe").string();
    SolvedCurrent current =
        holds
            ? SolvedCurrent.holding(constant, probe, scope.number(table.get(level), Unit.MV))
            : SolvedCurrent.threshold(
                constant, probe, scope.number(table.get(level, ProbeSection.THRESHOLD), Unit.MV));
    for (Value value : table.table("set").values()) {
      String name = constant(reader, model, value, value.key());
      current = current.with(name, scope.evaluate(scope.literalFor(name, value).value()));
    }
    if (table.has("duration")) {
      current = current.withDuration(scope.positive(table.get("duration"), Unit.MS));
    }
    if (table.has("mean") || table.has("sd") || table.has("weight")) {
      current =
          current.withScore(
              scope.number(table.get("mean"), Unit.NA),
              scope.positive(table.get("sd"), Unit.NA),
              scope.positive(table.get("weight", 1.0), Unit.NONE));
    }
    double min = table.find("min").map(it -> scope.number(it, Unit.NA)).orElse(Bounds.NONE.min());
    double max = table.find("max").map(it -> scope.number(it, Unit.NA)).orElse(Bounds.NONE.max());
    SolvedCurrent unbounded = current;
    return table.self().attempt(() -> unbounded.withBounds(min, max));
  }

  private static String constant(ModelReader reader, Model model, Value place, String name) {
    Set<String> constants = model.constants().keySet();
    if (!constants.contains(name)) {
      throw place.error(Spelling.unknown("constant", name, constants));
    }
    if (reader.scope.names.isFrozen(name)) {
      throw place.error(
          name
              + " shapes the model or the run, so the fit cannot change it; the key 'duration' gives these runs a length of their own");
    }
    return name;
  }
}
