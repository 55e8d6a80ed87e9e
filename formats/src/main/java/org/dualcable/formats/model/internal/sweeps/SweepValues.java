package org.dualcable.formats.model.internal.sweeps;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.dualcable.formats.model.internal.Sections;
import org.dualcable.formats.model.internal.expression.Dimensioned;
import org.dualcable.formats.model.internal.expression.Expression;
import org.dualcable.formats.model.internal.expression.Scope;
import org.dualcable.formats.model.internal.reader.ModelReader;
import org.dualcable.formats.model.internal.reader.Overrides;
import org.dualcable.formats.model.internal.toml.ModelTable;
import org.dualcable.formats.model.internal.toml.Spelling;
import org.dualcable.formats.model.internal.toml.Value;
import org.dualcable.solver.Model;

/**
 * The model as one table's {@code set} changes it. A constant takes a number, or an expression of
 * parameters, which gives each cell of a fit its own conductance.
 *
 * @param reader the one that read this model, which is the file's own unless more than values
 *     change
 */
record SweepValues(Map<String, Double> set, Model model, ModelReader reader) {
  /**
   * {@code readStructure} reads what else of the table may depend on the constants that it sets.
   */
  static SweepValues of(ModelReader reader, Model model, ModelTable table, Runnable readStructure) {
    Scope scope = reader.scope;
    Map<String, Double> set = new LinkedHashMap<>();
    List<Value> ties = new ArrayList<>();
    Overrides options = reader.options;
    boolean readAgain = false;
    for (Value value : table.table("set").values()) {
      String constant = checked(reader, model, value);
      if (value.raw() instanceof String && namesParameter(scope, value)) {
        ties.add(value);
        continue;
      }
      Dimensioned term = scope.literalFor(constant, value);
      set.put(constant, scope.evaluate(term.value()));
      options = options.withValue(constant, value.raw().toString());
      // A unit that only the sweep states has yet to be checked where the constant is used.
      readAgain |= term.basis().isStated() != scope.names.hasUnit(constant);
    }
    readStructure.run();
    readAgain |= !ties.isEmpty() || set.keySet().stream().anyMatch(scope.names::isFrozen);
    Map<String, Double> fixed = Collections.unmodifiableMap(set);
    if (!readAgain) {
      return new SweepValues(fixed, model.withValues(set), reader);
    }
    ModelReader again = reader.again(options, ties);
    return new SweepValues(fixed, Sections.read(again), again);
  }

  private static String checked(ModelReader reader, Model model, Value value) {
    String constant = value.key();
    if (reader.scope.names.isParameter(constant)) {
      throw value.error(constant + " is a parameter, and a sweep can set only constants");
    }
    if (!model.constants().containsKey(constant)) {
      throw value.error(Spelling.unknown("constant", constant, model.constants().keySet()));
    }
    if (reader.options.values().containsKey(constant)) {
      reader.warn(value, "this sweep sets " + constant + " itself, whatever value is given for it");
    }
    return constant;
  }

  private static boolean namesParameter(Scope scope, Value value) {
    boolean hasName =
        Expression.NAME
            .matcher(value.string())
            .results()
            .anyMatch(name -> scope.isDeclared(name.group()));
    return hasName
        && scope.quantity(value, Scope.ANY_UNIT).names().stream()
            .anyMatch(scope.names::isParameter);
  }
}
