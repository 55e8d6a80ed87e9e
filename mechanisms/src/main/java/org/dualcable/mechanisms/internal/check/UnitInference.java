package org.dualcable.mechanisms.internal.check;

import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Op;
import org.dualcable.ad.internal.Tape;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.PointMechanism;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.internal.Measure;
import org.dualcable.mechanisms.internal.StatedRules;
import org.jspecify.annotations.Nullable;

/**
 * Carries the parameters' declared units through the equations, to where a unit is known: a sum, an
 * exponent, a rate or a current.
 *
 * <p>A bare number may stand for any unit, as 10 does in (v + 40) / 10. A term with one is never
 * said to have the wrong dimension, and has the wrong size only if that number does not convert it.
 */
final class UnitInference {
  /** A term's unit, its constant factor if it has one, and the parameters that are its factors. */
  private record Term(Measure unit, double factor, boolean loose, List<Parameter> parameters) {
    static Term of(String symbol) {
      return new Term(Measure.parse(symbol).orElseThrow(), 1, false, List.of());
    }

    Term times(Term other, int power) {
      return new Term(
          unit.times(other.unit, power),
          factor * Math.pow(other.factor, power),
          loose || other.loose,
          Stream.concat(parameters.stream(), other.parameters.stream()).distinct().toList());
    }
  }

  private static final Term NUMBER = Term.of("1");
  private static final Term RATE = Term.of("1/ms");
  private static final Term TIME = Term.of("ms");
  private static final Term VOLTAGE = Term.of("mV");
  private static final Term CONCENTRATION = Term.of("mM");

  final Set<String> warnings = new LinkedHashSet<>();

  private final Recorded recorded;
  private final StatedRules<Expr> rules;
  private final Map<Expr, @Nullable Term> terms = new IdentityHashMap<>();

  UnitInference(Recorded recorded) {
    this.recorded = recorded;
    rules = new StatedRules<>(recorded.step);
    for (Parameter parameter : recorded.mechanism.parameters()) {
      if (Measure.parse(parameter.unit().symbol()).isEmpty()) {
        warnings.add(
            "the unit '%s' of %s is unknown, so a model can give it only bare numbers"
                .formatted(parameter.unit().symbol(), parameter));
      }
    }
    String current = recorded.mechanism instanceof PointMechanism ? "nA" : "mA/cm2";
    expect(recorded.currents.total(), Term.of(current), "the current, which is in " + current);
    rules.gates().forEach((state, rates) -> rates.forEach(rate -> expectRate(rate, state)));
    rules.transitions().forEach(flow -> expectRate(flow.rate(), flow.from()));
    rules.relaxations().forEach(this::expectRelaxation);
    rules.derivatives().forEach((state, rate) -> expectOfState(rate, state, -1));
    recorded.start.assignments().forEach((state, value) -> expectOfState(value, state, 0));
    for (var event : recorded.thresholds.events()) {
      event.voltage().ifPresent(v -> expect(v, VOLTAGE, "the reset, which is in mV"));
      event.refractoryTime().ifPresent(t -> expect(t, TIME, "the refractory time, which is in ms"));
    }
    recorded.results().forEach(this::infer);
  }

  private void expectRate(Expr rate, int state) {
    expect(rate, RATE, "a rate of " + state(state) + ", which is in 1/ms");
  }

  private void expectRelaxation(int state, List<Expr> steadyAndTau) {
    expectOfState(steadyAndTau.get(0), state, 0);
    expect(steadyAndTau.get(1), TIME, "the time constant of " + state(state) + ", which is in ms");
  }

  private void expectOfState(Expr x, int state, int timePower) {
    Term own = ofState(state(state));
    if (own != null) {
      expect(x, own.times(TIME, timePower), "the equation of " + state(state));
    }
  }

  private State state(int index) {
    return recorded.mechanism.states().get(index);
  }

  /** Each summand is compared on its own, so that the one at fault is named. */
  private void expect(Expr x, Term wanted, String where) {
    infer(x);
    List<Expr> pending = new ArrayList<>(List.of(x));
    for (int i = 0; i < pending.size() && i < 1000; i++) {
      Expr part = pending.get(i);
      if (part.op() == Op.ADD || part.op() == Op.SUB || part.op() == Op.NEG) {
        pending.addAll(part.arguments());
      } else {
        compare(terms.get(part), wanted, where);
      }
    }
  }

  private void infer(Expr root) {
    for (Expr node : new Tape(List.of(root)).nodes()) {
      if (!terms.containsKey(node)) {
        terms.put(node, termOf(node));
      }
    }
  }

  private @Nullable Term termOf(Expr node) {
    if (node.arguments().isEmpty()) {
      return node.isConstant() ? ofConstant(node.value()) : ofVariable(node.key());
    }
    Term a = terms.get(node.argument(0));
    Term b = terms.get(node.argument(node.arguments().size() - 1));
    return switch (node.op()) {
      case NEG, ABS -> a;
      case MUL, DIV -> a == null || b == null ? null : a.times(b, node.op() == Op.MUL ? 1 : -1);
      case ADD, SUB -> ofSum(node.argument(0), node.argument(1));
      case SELECT -> ofSum(node.argument(1), node.argument(2));
      case EXP, EXPM1, SIGMOID, EXPRELR, TANH, SIN, COS -> {
        compare(a, NUMBER, "an exponent or an angle, which has no unit");
        yield NUMBER;
      }
      case LOG, ATAN2 -> NUMBER;
      case POW, SQRT -> a != null && !a.loose && a.unit.equals(Measure.ONE) ? NUMBER : null;
      default -> null;
    };
  }

  private @Nullable Term ofSum(Expr one, Expr other) {
    Term a = terms.get(one);
    Term b = terms.get(other);
    if (one.isConstant() || other.isConstant()) {
      return one.isConstant() ? b : a;
    }
    if (a == null || b == null) {
      return null;
    }
    compare(a, b, "a sum");
    // The side with no parameter in it is the surer one, and a fault is told once.
    return a.loose != b.loose ? (a.loose ? b : a) : a.parameters.isEmpty() ? a : b;
  }

  private void compare(@Nullable Term found, Term wanted, String where) {
    if (found == null) {
      return;
    }
    Term ratio = found.times(wanted, -1);
    int decades = ratio.unit.decade();
    if (!ratio.unit.hasDimensionOf(Measure.ONE)) {
      if (!ratio.loose && !ratio.parameters.isEmpty()) {
        warnings.add("%s has the wrong dimension for %s".formatted(named(ratio.parameters), where));
      }
      return;
    }
    double converted = Math.log10(Math.abs(ratio.factor));
    List<Parameter> unusual = ratio.parameters.stream().filter(UnitInference::isUnusual).toList();
    if (decades != 0 && !unusual.isEmpty() && Math.abs(converted - decades) > Math.abs(converted)) {
      warnings.add(
          ("%s is not converted for %s, so that term is 1e%d times what it should be;"
                  + " declare it in the unit that it is computed in")
              .formatted(named(unusual), where, -decades));
    }
  }

  /** Whether it is in some unit other than those that equations are computed in. */
  private static boolean isUnusual(Parameter parameter) {
    Measure unit = Measure.parse(parameter.unit().symbol()).orElseThrow();
    return unit.standardSymbol().isEmpty() && !unit.equals(RATE.unit);
  }

  private static String named(List<Parameter> parameters) {
    return parameters.stream()
        .map(parameter -> parameter + " (" + parameter.unit().symbol() + ")")
        .collect(Collectors.joining(" or "));
  }

  /** A multiple of the Faraday constant or of its inverse is known by its digits. */
  private static Term ofConstant(double value) {
    for (int power : new int[] {1, -1}) {
      for (int valence = 1; valence <= 3; valence++) {
        double rest = Math.abs(value) / Math.pow(valence * Ion.FARADAY, power);
        if (Math.abs(Math.log10(rest) - Math.rint(Math.log10(rest))) < 2e-4) {
          return new Term(Measure.ONE, rest, true, List.of()).times(Term.of("C/mol"), power);
        }
      }
    }
    return new Term(Measure.ONE, value, true, List.of());
  }

  private @Nullable Term ofVariable(Object key) {
    if (key instanceof State state) {
      return ofState(state);
    }
    Influence read = (Influence) key;
    return switch (read.signal()) {
      case VOLTAGE, PEER_VOLTAGE, REVERSAL -> VOLTAGE;
      case TIME, DT -> TIME;
      case TEMPERATURE -> Term.of("degC");
      case DIAMETER -> Term.of("um");
      case AREA -> Term.of("um2");
      case INSIDE, OUTSIDE -> CONCENTRATION;
      case TOTAL_CURRENT -> Term.of("mA/cm2");
      case WEIGHT, LINK, NOISE -> null;
      case PARAMETER -> {
        Parameter parameter = recorded.mechanism.parameters().get((int) read.which());
        yield Measure.parse(parameter.unit().symbol())
            .map(unit -> new Term(unit, 1, false, List.of(parameter)))
            .orElse(null);
      }
    };
  }

  private @Nullable Term ofState(State state) {
    int index = recorded.mechanism.states().indexOf(state);
    if (state.ion().isPresent()) {
      // Some models count calcium in a unit of their own, and say so by a start with none.
      Expr start = recorded.start.assignments().get(index);
      Term given =
          start != null && start.op() == Op.VARIABLE && start.key() instanceof Influence read
              ? ofVariable(read)
              : null;
      return given != null && given.unit.equals(Measure.ONE) ? null : CONCENTRATION;
    }
    boolean inScheme = rules.transitions().stream().anyMatch(flow -> flow.from() == index);
    boolean isFraction =
        rules.gates().containsKey(index)
            || (inScheme
                && recorded.start.assignments().values().stream().allMatch(Expr::isConstant))
            || (rules.relaxations().containsKey(index) && recorded.isGate(index));
    return isFraction ? NUMBER : null;
  }
}
