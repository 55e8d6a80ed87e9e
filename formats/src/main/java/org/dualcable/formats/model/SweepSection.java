package org.dualcable.formats.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.dualcable.mechanisms.Unit;
import org.dualcable.solver.Model;
import org.dualcable.solver.RunSettings;

/** Reads {@code [[sweep]]}, but for the targets, which only a fit needs. */
final class SweepSection {
  private static final List<String> KEYS =
      List.of("name", "set", "grid", "targets", "held_out", "duration");

  /** A sweep's name becomes part of a file's. */
  private static final Pattern NAME = Pattern.compile("[A-Za-z0-9_+.-]{1,64}");

  private SweepSection() {}

  static List<ModelFile.Sweep> read(ModelReader reader, Model model) {
    List<ModelTable> tables = SweepGrid.tables(reader);
    if (tables.isEmpty()) {
      if (reader.root.tables("recording").isEmpty()) {
        RunSection.table(reader).get("duration");
      }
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
      sweeps.add(sweep(reader, model, name.string(), table));
    }
    return List.copyOf(sweeps);
  }

  private static ModelFile.Sweep sweep(
      ModelReader reader, Model model, String name, ModelTable table) {
    Scope scope = reader.scope;
    Map<String, Double> set = new LinkedHashMap<>();
    ModelOptions options = reader.options;
    boolean readAgain = false;
    for (Value value : table.table("set").values()) {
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
    if (table.has("duration")) {
      // It may depend on a constant that the sweep sets.
      scope.positive(table.get("duration"), Unit.MS);
      readAgain |= set.keySet().stream().anyMatch(scope::isFrozen);
    }
    if (!readAgain) {
      return new ModelFile.Sweep(
          name, fixed, model.withValues(set), settings(reader, model, table), reader.homeostasis);
    }
    ModelReader again = reader.again(options);
    Model own = again.read();
    return new ModelFile.Sweep(name, fixed, own, settings(again, own, table), again.homeostasis);
  }

  /** A sweep lasts as long as it says, or else as {@code [run]} says, or else as its data do. */
  private static RunSettings settings(ModelReader reader, Model model, ModelTable table) {
    if (table.has("duration")) {
      Value duration = table.get("duration");
      if (RunSection.table(reader)
          .find("duration")
          .filter(given -> given.line() == 0)
          .isPresent()) {
        reader.warn(duration, "this sweep has its own duration, whatever is given for the run's");
      }
      return RunSection.lasting(reader, reader.scope.positive(duration, Unit.MS), duration);
    }
    if (RunSection.table(reader).has("duration")) {
      return reader.settings();
    }
    Targets targets = new Targets(reader, model);
    double end =
        table.tables("targets").stream()
            .flatMapToDouble(entry -> Arrays.stream(targets.ofSweep(entry).times()))
            .max()
            .orElseThrow(() -> table.error("the sweep needs a duration, here or in [run]"));
    return RunSection.lasting(reader, end, table.self());
  }
}
