package org.dualcable.formats.model.internal.expression;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.dualcable.formats.internal.Decimals;
import org.dualcable.formats.model.internal.toml.Spelling;
import org.dualcable.formats.model.internal.toml.Value;
import org.dualcable.mechanisms.Unit;
import org.dualcable.mechanisms.internal.Measure;
import org.dualcable.solver.Quantity;
import org.jspecify.annotations.Nullable;

/** The model's parameters and constants, and the reading of values that may refer to them. */
public final class Scope implements Expression.Names {
  /** For a value whose unit is not known: a stated one is converted to NEURON's. */
  public static final Unit ANY_UNIT = new Unit("any");

  public static final String TIME = "t";

  private static final String INDEX = "index";
  private static final String LENGTH = "length";
  private static final Dimensioned DISTANCE =
      new Dimensioned(
          Quantity.distance(), Measure.parse("um").orElseThrow(), Dimensioned.Basis.BARE);

  private final Map<String, Dimensioned> declared = new LinkedHashMap<>();
  private final Set<String> parameters = new HashSet<>();
  private final Set<String> used = new HashSet<>();
  private final Set<String> frozen = new HashSet<>();

  /** The units of the keys whose whole value is a name. */
  private final Map<String, Set<Unit>> usedAs = new HashMap<>();

  /** The member of a population that is being read, and whether it has mattered. */
  private int index = -1;

  private @Nullable Random random;
  private boolean varies;

  /** Whether a compartment's variables may be named. */
  private boolean withVariables;

  /** Whether {@code length} means that of a branch. */
  private boolean withLength;

  /**
   * Names that stand for expressions of others: those of {@code [derived]}, and ties of a sweep.
   */
  private final Map<String, Dimensioned> defined = new LinkedHashMap<>();

  /** Names that only the value being read may use, such as the time in a command. */
  private final Map<String, Dimensioned> local = new HashMap<>();

  /** Declares a name, whose value is a number. */
  public void declare(String name, Dimensioned value, boolean isParameter) {
    declared.put(name, value);
    if (isParameter) {
      parameters.add(name);
    }
  }

  /** Lets a name stand for an expression from now on. */
  public Dimensioned define(String name, Value value) {
    // This reports a fault with its place, so that reading it again cannot fail.
    quantity(value, ANY_UNIT);
    Dimensioned term = term(value).standardised();
    Dimensioned old = declared.get(name);
    Dimensioned meaning =
        old != null && old.basis().isStated()
            ? old.with(value.attempt(() -> term.as(old.unit(), "the unit of " + name)))
            : term;
    defined.put(name, meaning);
    return meaning;
  }

  /** Reads something in which one more name may be used, unless the file has one like it. */
  public <T> T withLocal(String name, Quantity value, Unit unit, Supplier<T> reader) {
    Measure measure = Measure.parse(unit.symbol()).orElseThrow();
    local.put(name, new Dimensioned(value, measure, Dimensioned.Basis.BARE));
    try {
      return reader.get();
    } finally {
      local.remove(name);
    }
  }

  /** A quantity that may also be a formula of {@code t}, the time since the run began. */
  public Quantity overTime(Value value, Unit unit) {
    return withLocal(TIME, Quantity.time(), Unit.MS, () -> quantity(value, unit));
  }

  /** Whether a value is such a formula. */
  public boolean isOverTime(Value value, Unit unit) {
    return !isDeclared(TIME)
        && mentions(value, TIME)
        && overTime(value, unit).names().containsAll(Quantity.time().names());
  }

  /** Whether a value is text with this word in it. */
  public static boolean mentions(Value value, String name) {
    return value.raw() instanceof String text
        && Expression.NAME.matcher(text).results().anyMatch(word -> word.group().equals(name));
  }

  public Set<String> names() {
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
    Dimensioned term = declared.getOrDefault(name, defined.get(name));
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

  /** A physical quantity in a unit. It may depend on any name. */
  public Quantity quantity(Value value, Unit unit) {
    if (value.raw() instanceof String text && isDeclared(text.strip()) && !unit.equals(ANY_UNIT)) {
      usedAs.computeIfAbsent(text.strip(), name -> new LinkedHashSet<>()).add(unit);
    }
    return finite(
        value,
        () -> unit.equals(ANY_UNIT) ? term(value).standardised().value() : term(value).as(unit));
  }

  /** A quantity, or a list of them for equal parts of each section. */
  public Quantity profile(Value value, Unit unit) {
    if (!(value.raw() instanceof List)) {
      return quantity(value, unit);
    }
    List<Quantity> parts = value.list().stream().map(part -> quantity(part, unit)).toList();
    return value.attempt(() -> Quantity.alongSection(parts));
  }

  /** A quantity that may also depend on a compartment's variables, such as {@code hh.m}. */
  public Quantity overVariables(Value value) {
    withVariables = true;
    Quantity quantity = quantity(value, ANY_UNIT);
    withVariables = false;
    return quantity;
  }

  /** A number that shapes the model, as a function of a branch's {@code length} in µm. */
  public DoubleUnaryOperator overLength(Value value) {
    withLength = true;
    Quantity rule = quantity(value, Unit.NONE);
    withLength = false;
    Quantity frozenRule =
        rule.evaluate(
            rule,
            name ->
                name.equals(LENGTH)
                    ? Quantity.named(LENGTH)
                    : Quantity.of(freeze(value, Quantity.named(name))));
    return length -> frozenRule.value(name -> length);
  }

  /** A number that shapes the model or the run, and so has no sensitivities. */
  public double number(Value value, Unit unit) {
    return freeze(value, quantity(value, unit));
  }

  /** The present value of a quantity that the structure is going to depend on. */
  public double freeze(Value value, Quantity quantity) {
    for (String name : quantity.names()) {
      if (isParameter(name) || !declared.containsKey(name)) {
        throw value.invalid("it can depend on constants, but not on " + name);
      }
      frozen.add(name);
    }
    return evaluate(finite(value, () -> Quantity.of(evaluate(quantity))));
  }

  public double positive(Value value, Unit unit) {
    double number = number(value, unit);
    if (number <= 0) {
      throw value.expected("positive");
    }
    return number;
  }

  public long integer(Value value, long least, long most) {
    double number = number(value, Unit.NONE);
    if (number != Math.rint(number) || number < least || number > most) {
      throw value.expected("a whole number from " + least + " to " + most);
    }
    return value.raw() instanceof Long exact ? exact : (long) number;
  }

  public long seed(Value value) {
    return integer(value, 0, Long.MAX_VALUE);
  }

  /** A number with or without a unit, which refers to no name. */
  public Dimensioned literal(Value value) {
    if (value.raw() instanceof String text
        && Expression.NAME.matcher(text.strip()).matches()
        && !text.strip().equals("pi")) {
      throw value.expected("a number, with or without a unit");
    }
    Dimensioned term = value.attempt(() -> term(value));
    if (!term.value().isNumber()) {
      throw value.invalid(
          "it must be a number, and cannot depend on " + term.value().names().get(0));
    }
    finite(value, term::value);
    Measure standard = term.unit().standard().orElse(term.unit());
    return term.basis().isStated()
        ? Dimensioned.stated(evaluate(term.as(standard, "")), standard)
        : Dimensioned.number(evaluate(term.value()));
  }

  /** Another value for a name, in the unit that the name is held in. */
  public Dimensioned literalFor(String name, Value value) {
    Dimensioned old = Objects.requireNonNull(declared.getOrDefault(name, defined.get(name)));
    Dimensioned given = literal(value);
    return old.basis().isStated()
        ? old.with(value.attempt(() -> given.as(old.unit(), "the unit of " + name)))
        : given;
  }

  public double evaluate(Quantity quantity) {
    return quantity.value(name -> evaluate(Objects.requireNonNull(declared.get(name)).value()));
  }

  /**
   * Reads something for each member of a population, in which {@code index} and random numbers may
   * be used. Where they are not, it is read once and shared.
   */
  public <T> List<T> forEach(int count, Random source, IntFunction<T> reader) {
    List<T> members = new ArrayList<>();
    random = source;
    varies = false;
    for (index = 0; index < count; index++) {
      members.add(index == 0 || varies ? reader.apply(index) : members.get(0));
    }
    index = -1;
    random = null;
    return members;
  }

  /**
   * Reads something once now, so that its faults come first, and gives what reads it for a count of
   * members as {@link #forEach} does. Where they cannot differ, the first reading serves them all.
   */
  public <T> IntFunction<List<T>> forAnyCount(Random source, Supplier<T> reader) {
    T first = forEach(1, new Random(0), unused -> reader.get()).get(0);
    return varies
        ? count -> forEach(count, source, unused -> reader.get())
        : count -> Collections.nCopies(count, first);
  }

  @Override
  public boolean isDeclared(String name) {
    return declared.containsKey(name) || defined.containsKey(name);
  }

  /** Whether the name is one of {@code [derived]}, which has no value of its own. */
  boolean isDerived(String name) {
    return defined.containsKey(name) && !declared.containsKey(name);
  }

  @Override
  public Dimensioned lookUp(String name) {
    if (withLength && name.equals(LENGTH)) {
      return DISTANCE.with(Quantity.named(LENGTH));
    }
    Dimensioned expression = defined.get(name);
    if (expression != null) {
      used.addAll(expression.value().names());
      return expression;
    }
    Dimensioned term = declared.get(name);
    if (term == null && local.containsKey(name)) {
      return Objects.requireNonNull(local.get(name));
    }
    if (term != null) {
      used.add(name);
      Dimensioned.Basis basis = term.basis().isStated() ? term.basis() : Dimensioned.Basis.BARE;
      return new Dimensioned(Quantity.named(name), term.unit(), basis);
    }
    if (name.equals(INDEX) && index >= 0) {
      varies = true;
      return Dimensioned.number(index);
    }
    if (withVariables && CompartmentVariables.isVariable(name)) {
      Measure unit = Measure.parse(CompartmentVariables.unitOf(name).symbol()).orElseThrow();
      return new Dimensioned(Quantity.named(name), unit, Dimensioned.Basis.BARE);
    }
    return switch (name) {
      case Quantity.DISTANCE -> DISTANCE;
      case "pi" -> Dimensioned.number(Math.PI);
      default ->
          throw new IllegalArgumentException(
              Spelling.unknown(
                  "parameter or constant",
                  name,
                  Stream.concat(names().stream(), defined.keySet().stream()).distinct().toList()));
    };
  }

  @Override
  public double draw() {
    if (random == null) {
      throw new IllegalArgumentException("random numbers cannot be used here");
    }
    varies = true;
    return Math.max(Double.MIN_NORMAL, random.nextDouble());
  }

  private Dimensioned term(Value value) {
    if (value.raw() instanceof Number number) {
      return Dimensioned.number(number.doubleValue());
    }
    if (value.raw() instanceof String text) {
      return Expression.parse(text, this);
    }
    throw value.expected("a number or an expression");
  }

  private Quantity finite(Value value, Supplier<Quantity> reader) {
    Quantity quantity;
    try {
      quantity = reader.get();
    } catch (IllegalArgumentException e) {
      throw value.error(
          value.key() + " = " + Decimals.quote(value.raw().toString()) + ": " + e.getMessage());
    }
    if (quantity.isNumber() && !Double.isFinite(evaluate(quantity))) {
      throw value.expected("a finite number");
    }
    return quantity;
  }
}
