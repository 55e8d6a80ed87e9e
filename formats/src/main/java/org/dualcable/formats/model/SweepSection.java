package org.dualcable.formats.model;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.dualcable.solver.Model;

/** Reads {@code [[sweep]]}, but for the targets, which only a fit needs. */
final class SweepSection {
  private static final List<String> KEYS = List.of("name", "set", "grid", "targets", "held_out");

  /** A sweep's name becomes part of a file's. */
  private static final Pattern NAME = Pattern.compile("[A-Za-z0-9_+.-]{1,64}");

  private SweepSection() {}

  static List<ModelFile.Sweep> read(ModelReader reader, Model model) {
    List<ModelTable> tables = SweepGrid.tables(reader);
    if (tables.isEmpty()) {
      return List.of(
          new ModelFile.Sweep("1", Map.of(), model, reader.settings(), reader.homeostasis));
    }
    List<ModelFile.Sweep> sweeps = new ArrayList<>();
    Set<String> names = new HashSet<>();
    for (ModelTable table : tables) {
      Value name = table.allow(KEYS).get("name", Integer.toString(sweeps.size() + 1));
      if (!NAME.matcher(name.string()).matches()) {
        throw name.expected("up to 64 letters, digits and _ + . -");
      }
      if (!names.add(name.string().toLowerCase(Locale.ROOT))) {
        throw name.error("two sweeps are called '" + name.string() + "'");
      }
      sweeps.add(sweep(reader, model, name.string(), table.table("set")));
    }
    return List.copyOf(sweeps);
  }

  private static ModelFile.Sweep sweep(
      ModelReader reader, Model model, String name, ModelTable changes) {
    Scope scope = reader.scope;
    Map<String, Double> set = new LinkedHashMap<>();
    ModelOptions options = reader.options;
    boolean readAgain = false;
    for (Value value : changes.values()) {
      String constant = value.key();
      if (scope.isParameter(constant)) {
        throw value.error(constant + " is a parameter, and a sweep can set only constants");
      }
      if (!scope.isDeclared(constant)) {
        throw value.error(Spelling.unknown("constant", constant, model.constants().keySet()));
      }
      if (reader.options.values.containsKey(constant)) {
        reader.warn(
            value, "this sweep sets " + constant + " itself, whatever value is given for it");
      }
      Dimensioned term = scope.literalFor(constant, value);
      set.put(constant, scope.evaluate(term.value()));
      options = options.withValue(constant, value.raw().toString());
      // A unit that only the sweep states has yet to be checked where the constant is used.
      readAgain |= scope.isFrozen(constant) || term.basis().isStated() != scope.hasUnit(constant);
    }
    Map<String, Double> fixed = Collections.unmodifiableMap(set);
    if (!readAgain) {
      return new ModelFile.Sweep(
          name, fixed, model.withValues(set), reader.settings(), reader.homeostasis);
    }
    ModelReader again = reader.again(options);
    return new ModelFile.Sweep(name, fixed, again.read(), again.settings(), again.homeostasis);
  }
}
