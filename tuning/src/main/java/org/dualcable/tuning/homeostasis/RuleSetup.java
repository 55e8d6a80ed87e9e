package org.dualcable.tuning.homeostasis;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.dualcable.solver.Cell;
import org.dualcable.solver.Model;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Setup;

/** Checks rules against a model, and makes the model and settings that carry their errors. */
final class RuleSetup {
  /** A rule in a cell, where {@code mechanism} is the name of its error. */
  record Use(Homeostasis rule, String cell, String mechanism) {}

  final List<Use> uses = new ArrayList<>();
  final Model model;
  final RunSettings settings;

  /** The rule behind each paint and setup that was added, to blame for their faults. */
  private final Map<Object, Homeostasis> origins = new IdentityHashMap<>();

  RuleSetup(Model plain, RunSettings given, List<Homeostasis> rules) {
    if (rules.isEmpty()) {
      throw new ModelException("homeostasis needs at least one rule");
    }
    if (given.slidingGrid()) {
      throw new ModelException(
          rules.get(0),
          "homeostasis reads its sensitivities at each fixed step, so it cannot run on "
              + (given.isAdaptive()
                  ? "adaptive steps; use backward Euler or Crank-Nicolson"
                  : "a sliding grid"));
    }
    Map<String, Cell> cells = new HashMap<>(plain.cells());
    Map<String, List<Homeostasis>> earlier = new HashMap<>();
    for (Homeostasis rule : rules) {
      check(rule, rules.get(0), plain);
      // Cells that shared a description go on sharing one, so that it is cut up only once.
      Map<List<Object>, Cell> painted = new HashMap<>();
      for (String name : rule.cells().isEmpty() ? plain.cells().keySet() : rule.cells()) {
        Cell cell = cells.get(name);
        if (cell == null) {
          throw new ModelException(
              rule, "no cell is called '%s'; there are %s".formatted(name, some(cells.keySet())));
        }
        List<Homeostasis> others = earlier.computeIfAbsent(name, unused -> new ArrayList<>());
        others.forEach(other -> checkTogether(rule, other));
        others.add(rule);
        Use use = new Use(rule, name, Homeostasis.ERROR + (others.size() > 1 ? others.size() : ""));
        uses.add(use);
        cells.put(
            name,
            painted.computeIfAbsent(List.of(cell, use.mechanism), key -> paint(cell, use, plain)));
      }
    }
    Model.Builder builder = plain.toBuilder();
    cells.forEach(builder::replaceCell);
    model = builder.build();
    settings = settings(given, rules);
    origins.put(settings.forgetting(), rules.get(0));
  }

  /** The same fault, with the rule as its subject if it lies in what was added for one. */
  ModelException blameRule(ModelException fault) {
    return fault
        .subject()
        .map(origins::get)
        .map(rule -> new ModelException(rule, String.valueOf(fault.getMessage())))
        .orElse(fault);
  }

  private Cell paint(Cell cell, Use use, Model plain) {
    Setup setup = ErrorIntegral.setup(use.rule, plain, cell).named(use.mechanism);
    if (cell.paints().stream().anyMatch(paint -> paint.setup().name().equals(use.mechanism))) {
      throw new ModelException(
          use.rule, "homeostasis needs the name '" + use.mechanism + "', which a mechanism has");
    }
    Cell painted = cell.paint(use.rule.values.region, setup);
    origins.put(setup, use.rule);
    origins.put(painted.paints().get(painted.paints().size() - 1), use.rule);
    return painted;
  }

  private RunSettings settings(RunSettings given, List<Homeostasis> rules) {
    Set<String> differentiated =
        new LinkedHashSet<>(given.sensitivities().orElse(List.copyOf(model.parameters().keySet())));
    rules.forEach(rule -> rule.tuned().forEach(tuned -> differentiated.add(tuned.parameter())));
    Set<String> forgotten = new TreeSet<>(rules.get(0).values.forgetting);
    if (forgotten.contains(Homeostasis.ERROR)) {
      uses.forEach(use -> forgotten.add(use.mechanism));
    }
    return given
        .withLocalSensitivities(true)
        .withSensitivities(List.copyOf(differentiated))
        .withForgetting(rules.get(0).values.forgettingRate, forgotten);
  }

  private static void check(Homeostasis rule, Homeostasis first, Model model) {
    Homeostasis.Values values = rule.values;
    if (values.tuned.isEmpty()
        || Double.isNaN(values.learningRate)
        || Double.isNaN(values.forgettingRate)) {
      throw new ModelException(
          rule, "a rule needs a parameter to tune, a learning rate and a rate of forgetting");
    }
    if (values.forgettingRate != first.values.forgettingRate
        || !values.forgetting.equals(first.values.forgetting)) {
      throw new ModelException(
          rule, "all rules read the same sensitivities, so their forgetting must be the same");
    }
    for (Homeostasis.Tuned tuned : values.tuned) {
      Double start = model.parameters().get(tuned.parameter());
      if (start == null) {
        throw new ModelException(
            rule,
            "'%s' cannot be tuned, since it is not one of the parameters: %s"
                .formatted(tuned.parameter(), some(model.parameters().keySet())));
      }
      if (start < tuned.min() || start > tuned.max()) {
        throw new ModelException(
            rule,
            "%s starts at %s, outside its bounds of %s and %s"
                .formatted(tuned.parameter(), start, tuned.min(), tuned.max()));
      }
    }
  }

  private static void checkTogether(Homeostasis rule, Homeostasis other) {
    for (Homeostasis.Tuned tuned : rule.tuned()) {
      if (rule.values.perCompartment != other.values.perCompartment
          && other.tuned().stream().anyMatch(t -> t.parameter().equals(tuned.parameter()))) {
        throw new ModelException(
            rule, tuned.parameter() + " cannot be both one per cell and one per compartment");
      }
    }
  }

  private static String some(Collection<String> names) {
    return String.join(", ", names.stream().sorted().limit(20).toList())
        + (names.size() > 20 ? ", ..." : "");
  }
}
