package org.dualcable.formats.model.internal.cells;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.dualcable.formats.model.internal.expression.CompartmentVariables;
import org.dualcable.formats.model.internal.expression.Scope;
import org.dualcable.formats.model.internal.reader.ModelReader;
import org.dualcable.formats.model.internal.toml.Limits;
import org.dualcable.formats.model.internal.toml.ModelTable;
import org.dualcable.formats.model.internal.toml.Spelling;
import org.dualcable.formats.model.internal.toml.Value;
import org.dualcable.mechanisms.Unit;
import org.dualcable.solver.Cell;
import org.dualcable.solver.Model;
import org.dualcable.solver.Place;
import org.dualcable.solver.Probe;
import org.dualcable.solver.Section;
import org.dualcable.tuning.fit.Bounds;
import org.dualcable.tuning.homeostasis.Homeostasis;

/** Reads {@code [[homeostasis]]}. */
public final class HomeostasisSection {
  private static final List<String> KEYS =
      List.of(
          "variable",
          "target",
          "error",
          "tune",
          "learning_rate",
          "forgetting",
          "forget",
          "clip",
          "interval",
          "cells",
          "region",
          "diffusion",
          "seed");
  private static final int CELLS_PROBED = 8;

  private final ModelReader reader;
  private final Scope scope;
  private final ModelTable table;

  private HomeostasisSection(ModelReader reader, ModelTable table) {
    this.reader = reader;
    this.table = table.allow(KEYS);
    scope = reader.scope;
  }

  public static void read(ModelReader reader) {
    int position = 0;
    for (ModelTable table : reader.root.tables("homeostasis")) {
      HomeostasisSection section = new HomeostasisSection(reader, table);
      Model model = reader.builder.build();
      List<String> cells = section.cells(model);
      reader.count(Limits.ATTACHMENTS, cells.size(), table.self());
      List<Homeostasis> rules =
          reader.scope.members.forEach(
              cells.size(), reader.random(table, position++), i -> section.rule());
      Map<Homeostasis, List<String>> users = new IdentityHashMap<>();
      for (int i = 0; i < cells.size(); i++) {
        users.computeIfAbsent(rules.get(i), unused -> new ArrayList<>()).add(cells.get(i));
      }
      for (Homeostasis rule : rules.stream().distinct().toList()) {
        Homeostasis placed = rule.inCells(Objects.requireNonNull(users.get(rule)));
        reader.homeostasis.add(reader.origins.note(placed, table.self()));
      }
      section.probeTuned(model, rules.get(0), cells);
    }
  }

  private List<String> cells(Model model) {
    if (!table.has("cells")) {
      return List.copyOf(model.cells().keySet());
    }
    return atLeastOne("cells").stream()
        .flatMap(name -> reader.populations.cells(name.name(), name).stream())
        .distinct()
        .toList();
  }

  private Homeostasis rule() {
    Homeostasis rule = goal();
    for (Value name : atLeastOne("tune")) {
      Bounds bounds = reader.bounds.get(name.string());
      if (bounds == null) {
        throw name.error(
            scope.isDeclared(name.string())
                ? name.string() + " is a constant, and only parameters can be tuned"
                : Spelling.unknown("parameter", name.string(), reader.bounds.keySet()));
      }
      Homeostasis before = rule;
      rule = name.attempt(() -> before.tuning(name.string(), bounds.min(), bounds.max()));
    }
    String[] forgotten =
        table.get("forget", List.of()).list().stream().map(Value::name).toArray(String[]::new);
    rule =
        rule.withLearningRate(notNegative("learning_rate", Unit.NONE))
            .withForgetting(notNegative("forgetting", Unit.PER_MS), forgotten)
            .withInterval(scope.positive(table.get("interval", 1), Unit.MS))
            .measuredIn(table.get("region", Cell.ALL).name());
    if (table.has("clip")) {
      rule = rule.withClip(scope.positive(table.get("clip"), Unit.NONE));
    }
    return table.has("diffusion")
        ? rule.perCompartment(notNegative("diffusion", new Unit("um2/ms")))
        : rule;
  }

  private Homeostasis goal() {
    table.allowOneOf("error", "variable");
    table.allowOneOf("error", "target");
    if (table.has("error")) {
      return Homeostasis.minimising(scope.overVariables(table.get("error")));
    }
    if (!table.has("variable")) {
      throw table.error("homeostasis needs an error, or a variable and its target");
    }
    String variable = table.get("variable").name();
    return Homeostasis.towards(
        variable, scope.quantity(table.get("target"), CompartmentVariables.unitOf(variable)));
  }

  private List<Value> atLeastOne(String key) {
    List<Value> names = table.get(key).list();
    if (names.isEmpty()) {
      throw table.get(key).invalid("it needs at least one name");
    }
    return names;
  }

  private double notNegative(String key, Unit unit) {
    double number = scope.number(table.get(key), unit);
    if (number < 0) {
      throw table.get(key).expected("0 or more");
    }
    return number;
  }

  /** A tuned parameter that the file does not probe itself is probed in the first few cells. */
  private void probeTuned(Model model, Homeostasis rule, List<String> cells) {
    Set<String> probed = new HashSet<>();
    reader.root.table("probes").values().forEach(v -> probed.add(Probe.parse(v.name()).variable()));
    for (String cell : cells.subList(0, Math.min(cells.size(), CELLS_PROBED))) {
      Place root = new Place(cell, rootOf(Objects.requireNonNull(model.cells().get(cell))), 0.5);
      for (Homeostasis.Tuned tuned : rule.tuned()) {
        String name = (model.cells().size() > 1 ? cell + "." : "") + tuned.parameter();
        if (!probed.contains(tuned.parameter())
            && !model.probes().containsKey(name)
            && !name.equals("t")) {
          reader.builder.probe(name, new Probe(root, tuned.parameter()));
        }
      }
    }
  }

  private static String rootOf(Cell cell) {
    return cell.morphology()
        .map(shape -> shape.branches().get(0).name())
        .or(
            () ->
                cell.sections().stream()
                    .filter(s -> s.parent().isEmpty())
                    .map(Section::name)
                    .findFirst())
        .orElse("soma");
  }
}
