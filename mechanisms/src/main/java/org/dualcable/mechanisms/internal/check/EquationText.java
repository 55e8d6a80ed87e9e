package org.dualcable.mechanisms.internal.check;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Interner;
import org.dualcable.ad.internal.Tape;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.internal.MarkovScheme;
import org.dualcable.mechanisms.internal.StatedRules;

/** A mechanism's equations as the solver recorded them, a line each. Long parts are x1, x2, ... */
public final class EquationText {
  private static final int LONGEST_SHARED = 24;
  private static final int LONGEST_PART = 64;
  private static final int SUM = 0;
  private static final int PRODUCT = 1;
  private static final int ATOM = 2;

  private record Phrase(String text, int binding) {
    String bound(int least) {
      return binding < least ? "(" + text + ")" : text;
    }
  }

  private record Power(Expr base, int exponent) {}

  private final Mechanism mechanism;
  private final Map<Expr, Power> powers = new IdentityHashMap<>();
  private final List<String> labels = new ArrayList<>();
  private final List<Expr> roots = new ArrayList<>();
  private final Map<Expr, Phrase> phrases = new IdentityHashMap<>();

  private EquationText(Mechanism mechanism) {
    this.mechanism = mechanism;
  }

  /** The lines. */
  public static List<String> of(Mechanism mechanism) {
    EquationText text = new EquationText(mechanism);
    text.collect(new Recorded(mechanism));
    return text.write();
  }

  private void collect(Recorded recorded) {
    // An imported mechanism that has no continuous form states nothing in it.
    boolean continuous =
        !recorded.continuous.total().is(0) || !recorded.continuous.rates().isEmpty();
    var currents = continuous ? recorded.continuous : recorded.currents;
    currents.ionCurrents().forEach((ion, current) -> add("i" + ion.name(), current));
    if (!currents.total().is(0) && !currents.ionCurrents().containsValue(currents.total())) {
      add("i", currents.total());
    }
    currents.assignments().forEach((state, value) -> add("%s", state, value));
    StatedRules<Expr> rules = new StatedRules<>(continuous ? recorded.continuous : recorded.step);
    rules.gates().forEach((state, rates) -> add("alpha_%s", "beta_%s", state, rates));
    rules.relaxations().forEach((state, terms) -> add("%s_inf", "tau_%s", state, terms));
    rules.derivatives().forEach((state, rate) -> add("%s'", state, rate));
    rules.nextValues().forEach((state, value) -> add("next %s", state, value));
    for (MarkovScheme.Transition<Expr> flow : rules.transitions()) {
      add(mechanism.states().get(flow.from()) + " -> %s", flow.to(), flow.rate());
    }
    recorded.start.assignments().forEach((state, value) -> add("%s(0)", state, value));
    recorded.spike.assignments().forEach((state, value) -> add("on a spike, %s", state, value));
    for (var event : recorded.thresholds.events()) {
      add("an event when 0", event.excess());
      event.voltage().ifPresent(reset -> add("  then v", reset));
      event.states().forEach((state, value) -> add("  then %s", state, value));
      event.refractoryTime().ifPresent(time -> add("  v is held for", time));
    }
  }

  private void add(String first, String second, int state, List<Expr> terms) {
    add(first, state, terms.get(0));
    add(second, state, terms.get(1));
  }

  private void add(String pattern, int state, Expr value) {
    add(pattern.replace("%s", mechanism.states().get(state).name()), value);
  }

  private void add(String label, Expr value) {
    labels.add(label);
    roots.add(value);
  }

  private List<String> write() {
    List<Expr> shared = Interner.share(roots);
    List<Expr> nodes = new Tape(shared).nodes();
    Map<Expr, Integer> uses = new IdentityHashMap<>();
    nodes.forEach(node -> node.arguments().forEach(used -> uses.merge(used, 1, Integer::sum)));
    List<String> parts = new ArrayList<>();
    for (Expr node : nodes) {
      Phrase phrase = phrase(node);
      int count = uses.getOrDefault(node, 0);
      if (count > 0 && phrase.text.length() > (count > 1 ? LONGEST_SHARED : LONGEST_PART)) {
        String name = "x" + (parts.size() + 1);
        parts.add(name + " = " + phrase.text);
        phrase = new Phrase(name, ATOM);
      }
      phrases.put(node, phrase);
    }
    List<String> lines = new ArrayList<>();
    for (int i = 0; i < labels.size(); i++) {
      lines.add(labels.get(i) + " = " + known(shared.get(i)).text);
    }
    lines.addAll(parts);
    return lines;
  }

  private Phrase phrase(Expr node) {
    List<Phrase> of = node.arguments().stream().map(this::known).toList();
    return switch (node.op()) {
      case CONSTANT -> new Phrase(number(node.value()), ATOM);
      case VARIABLE ->
          new Phrase(
              node.key() instanceof Influence read ? read.symbol(mechanism) : node.key().toString(),
              ATOM);
      case ADD -> infix(of, " + ", SUM, SUM);
      case SUB -> infix(of, " - ", SUM, PRODUCT);
      case MUL -> product(node, of);
      case DIV -> infix(of, " / ", PRODUCT, ATOM);
      case NEG -> new Phrase("-" + of.get(0).bound(PRODUCT), PRODUCT);
      case SELECT ->
          new Phrase(
              "(%s > 0 ? %s : %s)".formatted(of.get(0).text, of.get(1).text, of.get(2).text), ATOM);
      case CALL -> call(node.function().getClass().getSimpleName(), of);
      default -> call(node.op().name().toLowerCase(Locale.ROOT), of);
    };
  }

  /** Whole powers were recorded as products, and are put together again. */
  private Phrase product(Expr node, List<Phrase> of) {
    Power a = powers.getOrDefault(node.argument(0), new Power(node.argument(0), 1));
    Power b = powers.getOrDefault(node.argument(1), new Power(node.argument(1), 1));
    if (!a.base.equals(b.base)) {
      return infix(of, " * ", PRODUCT, PRODUCT);
    }
    powers.put(node, new Power(a.base, a.exponent + b.exponent));
    Phrase base = known(a.base);
    String text = base.text.startsWith("-") ? "(" + base.text + ")" : base.bound(ATOM);
    return new Phrase(text + "^" + (a.exponent + b.exponent), ATOM);
  }

  private static Phrase call(String function, List<Phrase> arguments) {
    String list = arguments.stream().map(Phrase::text).collect(Collectors.joining(", "));
    return new Phrase((function.isEmpty() ? "custom" : function) + "(" + list + ")", ATOM);
  }

  private static Phrase infix(List<Phrase> of, String operator, int binding, int onTheRight) {
    return new Phrase(of.get(0).bound(binding) + operator + of.get(1).bound(onTheRight), binding);
  }

  private Phrase known(Expr node) {
    return Objects.requireNonNull(phrases.get(node));
  }

  private static String number(double value) {
    if (!Double.isFinite(value)) {
      return Double.toString(value);
    }
    BigDecimal brief = new BigDecimal(value, new MathContext(6)).stripTrailingZeros();
    return Math.abs(value) >= 1 && Math.abs(value) < 1e9 ? brief.toPlainString() : brief.toString();
  }
}
