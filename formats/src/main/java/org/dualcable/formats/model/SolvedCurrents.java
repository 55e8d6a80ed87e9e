package org.dualcable.formats.model;

import java.util.Set;
import org.dualcable.mechanisms.Unit;
import org.dualcable.tuning.fit.Bounds;
import org.dualcable.tuning.fit.SolvedCurrent;

/** Reads {@code [[fit.holding_current]]} and {@code [[fit.threshold_current]]}. */
final class SolvedCurrents {
  private SolvedCurrents() {}

  static SolvedCurrent read(ModelFile file, ModelTable table, String kind) {
    Scope scope = file.reader.scope;
    boolean holds = kind.equals(FitFile.HOLDING);
    String level = holds ? "voltage" : "spike_threshold";
    table.allow(
        "constant", "probe", "set", level, "duration", "min", "max", "mean", "sd", "weight");
    String constant = constant(file, table.get("constant"), table.get("constant").string());
    String probe = table.get("probe").string();
    SolvedCurrent current =
        holds
            ? SolvedCurrent.holding(constant, probe, scope.number(table.get(level), Unit.MV))
            : SolvedCurrent.threshold(
                constant, probe, scope.number(table.get(level, ProbeSection.THRESHOLD), Unit.MV));
    for (Value value : table.table("set").values()) {
      String name = constant(file, value, value.key());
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

  private static String constant(ModelFile file, Value place, String name) {
    Set<String> constants = file.model().constants().keySet();
    if (!constants.contains(name)) {
      throw place.error(Spelling.unknown("constant", name, constants));
    }
    if (file.reader.scope.isFrozen(name)) {
      throw place.error(
          name
              + " shapes the model or the run, so the fit cannot change it; the key 'duration' gives these runs a length of their own");
    }
    return name;
  }
}
