package org.dualcable.formats.model.internal.run;

import java.util.ArrayList;
import java.util.List;
import org.dualcable.formats.internal.NumberText;
import org.dualcable.formats.model.internal.expression.Scope;
import org.dualcable.formats.model.internal.reader.ModelReader;
import org.dualcable.formats.model.internal.toml.ModelTable;
import org.dualcable.formats.model.internal.toml.Value;
import org.dualcable.solver.Quantity;
import org.dualcable.tuning.fit.Bounds;
import org.dualcable.tuning.fit.Derived;

/** Reads {@code [derived]}: named expressions, each of which may use those above it. */
public final class DerivedSection {
  private DerivedSection() {}

  public static void read(ModelReader reader) {
    // A sweep's tie may use derived names, and later ones may use the constant that it ties.
    List<Value> waiting = new ArrayList<>(reader.root.table("derived").values());
    List<Value> ties = new ArrayList<>(reader.ties);
    while (true) {
      for (Value tie : List.copyOf(ties)) {
        if (waiting.stream().noneMatch(entry -> Scope.mentions(tie, entry.key()))) {
          reader.scope.define(tie.key(), tie);
          ties.remove(tie);
        }
      }
      if (waiting.isEmpty()) {
        return;
      }
      derived(reader, waiting.remove(0));
    }
  }

  private static void derived(ModelReader reader, Value entry) {
    Scope scope = reader.scope;
    String name = NameSection.newName(reader, entry);
    ModelTable table =
        entry.raw() instanceof ModelTable own ? own.allow("value", "min", "max", "prior") : null;
    Value formula = table == null ? entry : table.get("value");
    Quantity value = scope.define(name, formula).value();
    if (!value.names().stream().allMatch(scope::isDeclared)) {
      if (table != null) {
        throw formula.invalid("what differs from place to place cannot have bounds or a prior");
      }
      return;
    }
    Bounds bounds = table == null ? Bounds.NONE : NameSection.bounds(scope, entry, table);
    double now = scope.evaluate(value);
    boolean isGiven =
        NameSection.unstarted(reader).stream().noneMatch(e -> value.names().contains(e.key()));
    if (isGiven && !(now >= bounds.min() && now <= bounds.max())) {
      reader.warn(
          entry,
          "%s is %s, outside its min and max; a fit starts at the nearest values inside them"
              .formatted(name, NumberText.brief(now)));
    }
    if (table != null) {
      NameSection.readPrior(reader, name, table);
    }
    reader.derived.add(reader.origins.note(new Derived(name, value, bounds), entry));
  }
}
