package org.dualcable.formats.model.internal.expression;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.dualcable.formats.internal.Decimals;
import org.dualcable.formats.model.internal.toml.Spelling;
import org.dualcable.mechanisms.internal.Measure;
import org.dualcable.solver.Quantity;

/**
 * Parses arithmetic on numbers, units and names, such as {@code gna * exp(-distance / 100 um)}.
 * Faults are {@link IllegalArgumentException}s.
 */
public final class Expression {
  private static final int LONGEST = 2000;
  private static final int DEEPEST = 100;
  private static final double ZERO_CELSIUS = 273.15;

  private static final String WORD = "[\\p{L}_][\\p{L}\\d_]*";

  /** With dots, as in a mechanism's state or in BluePyOpt's {@code gnabar_hh.somatic}. */
  public static final Pattern NAME = Pattern.compile(WORD + "(?:\\." + WORD + ")*+");

  private static final Pattern NUMBER =
      Pattern.compile("(?:\\d+\\.?\\d*|\\.\\d+)(?:[eE][-+]?\\d+)?");
  private static final Pattern KELVIN = Pattern.compile("\\s*(?:K|kelvin)\\s*$");

  /** One more factor of a unit: what joins it on, its word and its power. */
  private static final Pattern UNIT_FACTOR =
      Pattern.compile(
          "\\s*(1?\\s*/|[*·.]|-(?=\\p{L}))?\\s*([\\p{L}°%][\\p{L}\\d_²³]*)(?:\\^-?\\d|-\\d(?![\\d.]))?");

  private static final Map<String, UnaryOperator<Quantity>> FUNCTIONS =
      Map.ofEntries(
          Map.entry("exp", Quantity::exp),
          Map.entry("log", Quantity::log),
          Map.entry("log10", x -> x.log().div(Math.log(10))),
          Map.entry("sin", Quantity::sin),
          Map.entry("cos", Quantity::cos),
          Map.entry("tan", Quantity::tan),
          Map.entry("atan", Quantity::atan),
          Map.entry("tanh", Quantity::tanh),
          Map.entry("sigmoid", Quantity::sigmoid),
          Map.entry("exprelr", Quantity::exprelr),
          Map.entry("floor", Quantity::floor));
  private static final List<String> OTHER_FUNCTIONS =
      List.of("sqrt", "abs", "step", "min", "max", "pow", "uniform", "normal");

  /** What the names in an expression mean. */
  interface Names {
    boolean isDeclared(String name);

    Dimensioned lookUp(String name);

    /** A random number between 0 and 1, exclusive. */
    double draw();
  }

  private final String text;
  private final Names names;
  private int at;
  private int depth;

  private Expression(String text, Names names) {
    this.text = text.replace('\u2212', '-').replace('\u00A0', ' ');
    this.names = names;
  }

  static Dimensioned parse(String text, Names names) {
    if (text.length() > LONGEST) {
      throw new IllegalArgumentException("an expression is limited to " + LONGEST + " characters");
    }
    Expression parser = new Expression(text, names);
    Dimensioned term = parser.sum();
    if (parser.peek() != -1) {
      throw parser.unexpected("an operator");
    }
    return term;
  }

  private Dimensioned sum() {
    Dimensioned term = product();
    while (peek() == '+' || peek() == '-') {
      boolean add = text.charAt(at++) == '+';
      term = term.combine(product(), add ? Quantity::add : Quantity::sub);
    }
    return term;
  }

  private Dimensioned product() {
    Dimensioned term = signed();
    while (peek() == '*' || peek() == '/') {
      int power = text.charAt(at++) == '*' ? 1 : -1;
      term = term.times(signed(), power);
    }
    return term;
  }

  private Dimensioned signed() {
    if (++depth > DEEPEST) {
      throw new IllegalArgumentException("it is nested more than " + DEEPEST + " deep");
    }
    Dimensioned term;
    if (take("-")) {
      term = signed();
      term = term.with(term.value().neg());
    } else if (take("+")) {
      term = signed();
    } else {
      term = atom();
      term = take("^") || take("**") ? term.pow(signed()) : term;
    }
    depth--;
    return term;
  }

  private Dimensioned atom() {
    if (take("(")) {
      Dimensioned inner = sum();
      require(")");
      return inner;
    }
    Matcher number = NUMBER.matcher(text).region(at, text.length());
    if (number.lookingAt()) {
      at = number.end();
      return withUnit(Double.parseDouble(number.group()), number.start());
    }
    Matcher name = NAME.matcher(text).region(at, text.length());
    if (!name.lookingAt()) {
      throw unexpected("a number or a name");
    }
    at = name.end();
    return take("(") ? call(name.group()) : names.lookUp(name.group());
  }

  /** A unit runs on for as long as words are units. Models often have a parameter called cm. */
  private Dimensioned withUnit(double number, int numberStart) {
    if (Double.isInfinite(number)) {
      throw new IllegalArgumentException("the number is too large to be finite");
    }
    if (text.substring(0, numberStart).isBlank()
        && KELVIN.matcher(text).region(at, text.length()).matches()) {
      at = text.length();
      double celsius =
          BigDecimal.valueOf(number).subtract(BigDecimal.valueOf(ZERO_CELSIUS)).doubleValue();
      return Dimensioned.stated(celsius, Measure.parse("degC").orElseThrow());
    }
    int start = at;
    Matcher factor = UNIT_FACTOR.matcher(text);
    while (factor.region(at, text.length()).lookingAt()) {
      boolean joined = factor.group(1) != null;
      boolean isUnit = Measure.parse(factor.group(2)).isPresent();
      if (!isUnit && !joined) {
        throw new IllegalArgumentException(
            names.isDeclared(factor.group(2))
                ? "a * is missing before " + factor.group(2)
                : "unknown unit " + Decimals.quote(factor.group(2)));
      }
      boolean isArithmetic = joined && at == start && !factor.group(1).endsWith("/");
      boolean mayBeName = joined && names.isDeclared(factor.group(2));
      if (!isUnit || isArithmetic || (mayBeName && at == start)) {
        break;
      }
      if (mayBeName && factor.group().chars().anyMatch(Character::isWhitespace)) {
        throw new IllegalArgumentException(
            factor.group(2)
                + " may be a unit or a name here; write a unit without blanks, or end it with parentheses");
      }
      at = factor.end();
    }
    if (at == start) {
      return Dimensioned.number(number);
    }
    String symbol = text.substring(start, at).strip();
    // Where the number is 0, its exponent may be too large for a BigDecimal.
    return Dimensioned.stated(
        number == 0 ? BigDecimal.ZERO : new BigDecimal(text.substring(numberStart, start)),
        Measure.parse(symbol)
            .orElseThrow(
                () -> new IllegalArgumentException("unknown unit " + Decimals.quote(symbol))));
  }

  private Dimensioned call(String function) {
    if (!FUNCTIONS.containsKey(function) && !OTHER_FUNCTIONS.contains(function)) {
      List<String> known = new ArrayList<>(new TreeSet<>(FUNCTIONS.keySet()));
      known.addAll(OTHER_FUNCTIONS);
      throw new IllegalArgumentException(Spelling.unknown("function", function, known));
    }
    Dimensioned first = sum();
    Dimensioned result =
        switch (function) {
          case "sqrt" -> first.sqrt();
          case "abs" -> first.with(first.value().abs());
          case "step" ->
              Dimensioned.number(0).with(first.value().select(Quantity.of(1), Quantity.of(0)));
          case "min" -> first.combine(nextArgument(), Quantity::min);
          case "max" -> first.combine(nextArgument(), Quantity::max);
          case "pow" -> first.pow(nextArgument());
          case "uniform" ->
              first.combine(
                  nextArgument(), (low, high) -> low.add(high.sub(low).mul(names.draw())));
          case "normal" ->
              first.combine(nextArgument(), (mean, sd) -> mean.add(sd.mul(gaussian())));
          default -> first.map(Objects.requireNonNull(FUNCTIONS.get(function)));
        };
    require(")");
    return result;
  }

  private double gaussian() {
    return Math.sqrt(-2 * StrictMath.log(names.draw()))
        * StrictMath.cos(2 * Math.PI * names.draw());
  }

  private Dimensioned nextArgument() {
    require(",");
    return sum();
  }

  private int peek() {
    while (at < text.length() && Character.isWhitespace(text.charAt(at))) {
      at++;
    }
    return at < text.length() ? text.charAt(at) : -1;
  }

  private boolean take(String token) {
    boolean found = peek() != -1 && text.startsWith(token, at);
    at += found ? token.length() : 0;
    return found;
  }

  private void require(String token) {
    if (!take(token)) {
      throw unexpected("'" + token + "'");
    }
  }

  private IllegalArgumentException unexpected(String wanted) {
    String where = peek() == -1 ? "the end" : Decimals.quote(text.substring(at));
    String hint = peek() == ',' ? " (decimals need a point, not a comma)" : "";
    return new IllegalArgumentException("expected " + wanted + " at " + where + hint);
  }
}
