package org.dualcable.formats.model;

import org.dualcable.formats.internal.NumberText;
import org.dualcable.solver.Quantity;
import org.dualcable.tuning.fit.Bounds;
import org.dualcable.tuning.fit.Derived;

/** Reads {@code [derived]}: named expressions, each of which may use those above it. */
final class DerivedSection {
  private DerivedSection() {}

  static void read(ModelReader reader) {
    reader.ties.forEach(tie -> reader.scope.define(tie.key(), tie));
    reader.root.table("derived").values().forEach(entry -> derived(reader, entry));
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
