package org.dualcable.formats.model.internal.expression;

import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.dualcable.formats.model.internal.toml.Spelling;
import org.dualcable.mechanisms.Unit;
import org.dualcable.mechanisms.internal.Measure;
import org.dualcable.solver.Quantity;

/** A model's parameters, constants and derived names, and what has been made of each. */
public final class NameTable {
  private final Map<String, Dimensioned> declared = new LinkedHashMap<>();
  private final Set<String> parameters = new HashSet<>();
  private final Set<String> used = new HashSet<>();
  private final Set<String> frozen = new HashSet<>();

  /** The units of the keys whose whole value is a name. */
  private final Map<String, Set<Unit>> usedAs = new HashMap<>();

  /**
   * Names that stand for expressions of others: those of {@code [derived]}, and ties of a sweep.
   */
  private final Map<String, Dimensioned> defined = new LinkedHashMap<>();

  /** Declares a name, whose value is a number. */
  public void declare(String name, Dimensioned value, boolean isParameter) {
    declared.put(name, value);
    if (isParameter) {
      parameters.add(name);
    }
  }

  void define(String name, Dimensioned expression) {
    defined.put(name, expression);
  }

  /** A parameter's or constant's number. */
  Optional<Dimensioned> declared(String name) {
    return Optional.ofNullable(declared.get(name));
  }

  /** That, or else a derived name's expression. Its unit is the one that the name is held in. */
  Optional<Dimensioned> held(String name) {
    return Optional.ofNullable(declared.getOrDefault(name, defined.get(name)));
  }

  /** What a name stands for in an expression. It counts as used from then on. */
  Optional<Dimensioned> use(String name) {
    Dimensioned expression = defined.get(name);
    if (expression != null) {
      used.addAll(expression.value().names());
      return Optional.of(expression);
    }
    Dimensioned term = declared.get(name);
    if (term == null) {
      return Optional.empty();
    }
    used.add(name);
    Dimensioned.Basis basis = term.basis().isStated() ? term.basis() : Dimensioned.Basis.BARE;
    return Optional.of(new Dimensioned(Quantity.named(name), term.unit(), basis));
  }

  void noteUnit(String name, Unit unit) {
    usedAs.computeIfAbsent(name, unused -> new LinkedHashSet<>()).add(unit);
  }

  void freeze(String name) {
    frozen.add(name);
  }

  /** The message for a name that is none of these. */
  String unknown(String name) {
    return Spelling.unknown(
        "parameter or constant",
        name,
        Stream.concat(all().stream(), defined.keySet().stream()).distinct().toList());
  }

  public Set<String> all() {
    return declared.keySet();
  }

  public boolean isParameter(String name) {
    return parameters.contains(name);
  }

  public boolean hasUnit(String name) {
    return Objects.requireNonNull(declared.get(name)).basis().isStated();
  }

  /** The unit that a name is held in, by its declaration or else by the keys that it fills. */
  public Optional<String> unitOf(String name) {
    Dimensioned term = held(name).orElse(null);
    Stream<String> uses = usedAs.getOrDefault(name, Set.of()).stream().map(Unit::symbol);
    if (term != null && term.basis().isStated()) {
      Optional<Measure> held = Optional.of(term.unit());
      return term.unit()
          .standardSymbol()
          .or(() -> uses.filter(symbol -> Measure.parse(symbol).equals(held)).findFirst());
    }
    List<String> symbols = uses.toList();
    return symbols.stream().map(Measure::parse).distinct().count() == 1
        ? Optional.of(symbols.get(0))
        : Optional.empty();
  }

  public boolean isUsed(String name) {
    return used.contains(name);
  }

  /** Whether the constant's value went into the model's structure, so cannot be changed in it. */
  public boolean isFrozen(String name) {
    return frozen.contains(name);
  }

  /** Whether the name is one of {@code [derived]}, which has no value of its own. */
  boolean isDerived(String name) {
    return defined.containsKey(name) && !declared.containsKey(name);
  }
}
