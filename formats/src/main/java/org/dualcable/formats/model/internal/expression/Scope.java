package org.dualcable.formats.model.internal.expression;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Supplier;
import org.dualcable.formats.internal.Decimals;
import org.dualcable.formats.model.internal.toml.Value;
import org.dualcable.mechanisms.Unit;
import org.dualcable.mechanisms.internal.Measure;
import org.dualcable.solver.Quantity;

/** Reads values as quantities and numbers, with whatever names they may use in their place. */
public final class Scope implements Expression.Names {
  /** For a value whose unit is not known: a stated one is converted to NEURON's. */
  public static final Unit ANY_UNIT = new Unit("any");

  public static final String TIME = "t";

  private static final String INDEX = "index";
  private static final String LENGTH = "length";
  private static final Dimensioned DISTANCE =
      new Dimensioned(
          Quantity.distance(), Measure.parse("um").orElseThrow(), Dimensioned.Basis.BARE);

  public final NameTable names = new NameTable();
  public final Members members = new Members();

  /** Whether a compartment's variables may be named. */
  private boolean withVariables;

  /** Whether {@code length} means that of a branch. */
  private boolean withLength;

  /** Names that only the value being read may use, such as the time in a command. */
  private final Map<String, Dimensioned> local = new HashMap<>();

  /** Lets a name stand for an expression from now on. */
  public Dimensioned define(String name, Value value) {
    // This reports a fault with its place, so that reading it again cannot fail.
    quantity(value, ANY_UNIT);
    Dimensioned term = term(value).standardised();
    Dimensioned old = names.declared(name).orElse(null);
    Dimensioned meaning =
        old != null && old.basis().isStated()
            ? old.with(value.attempt(() -> term.as(old.unit(), "the unit of " + name)))
            : term;
    names.define(name, meaning);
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

  /** A physical quantity in a unit. It may depend on any name. */
  public Quantity quantity(Value value, Unit unit) {
    if (value.raw() instanceof String text && isDeclared(text.strip()) && !unit.equals(ANY_UNIT)) {
      names.noteUnit(text.strip(), unit);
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
      if (names.isParameter(name) || names.declared(name).isEmpty()) {
        throw value.invalid("it can depend on constants, but not on " + name);
      }
      names.freeze(name);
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
    Dimensioned old = names.held(name).orElseThrow();
    Dimensioned given = literal(value);
    return old.basis().isStated()
        ? old.with(value.attempt(() -> given.as(old.unit(), "the unit of " + name)))
        : given;
  }

  public double evaluate(Quantity quantity) {
    return quantity.value(name -> evaluate(names.declared(name).orElseThrow().value()));
  }

  @Override
  public boolean isDeclared(String name) {
    return names.held(name).isPresent();
  }

  @Override
  public Dimensioned lookUp(String name) {
    if (withLength && name.equals(LENGTH)) {
      return DISTANCE.with(Quantity.named(LENGTH));
    }
    Dimensioned known = names.use(name).orElse(local.get(name));
    if (known != null) {
      return known;
    }
    if (name.equals(INDEX) && members.areBeingRead()) {
      return Dimensioned.number(members.index());
    }
    if (withVariables && CompartmentVariables.isVariable(name)) {
      Measure unit = Measure.parse(CompartmentVariables.unitOf(name).symbol()).orElseThrow();
      return new Dimensioned(Quantity.named(name), unit, Dimensioned.Basis.BARE);
    }
    return switch (name) {
      case Quantity.DISTANCE -> DISTANCE;
      case "pi" -> Dimensioned.number(Math.PI);
      default -> throw new IllegalArgumentException(names.unknown(name));
    };
  }

  @Override
  public double draw() {
    return members.draw();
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
