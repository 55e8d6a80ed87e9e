package org.dualcable.formats.nmodl.internal.blocks;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BinaryOperator;
import java.util.function.UnaryOperator;
import org.dualcable.ad.internal.Expr;
import org.dualcable.formats.nmodl.internal.NmodlParser.CallContext;
import org.dualcable.formats.nmodl.internal.syntax.Syntax;

/** The C functions that NMODL offers. */
final class Functions {
  static final Set<String> SENDERS = Set.of("net_send", "net_move", "net_event");

  private static final Map<String, UnaryOperator<Expr>> UNARY =
      Map.ofEntries(
          Map.entry("exp", Expr::exp),
          Map.entry("expm1", Expr::expm1),
          Map.entry("log", Expr::log),
          Map.entry("log10", x -> x.log().div(Math.log(10))),
          Map.entry("sqrt", Expr::sqrt),
          Map.entry("fabs", Expr::abs),
          Map.entry("sin", Expr::sin),
          Map.entry("cos", Expr::cos),
          Map.entry("tan", Expr::tan),
          Map.entry("asin", Expr::asin),
          Map.entry("acos", Expr::acos),
          Map.entry("atan", Expr::atan),
          Map.entry("sinh", x -> x.exp().sub(x.neg().exp()).mul(0.5)),
          Map.entry("cosh", x -> x.exp().add(x.neg().exp()).mul(0.5)),
          Map.entry("tanh", Expr::tanh),
          Map.entry("floor", Expr::floor),
          Map.entry("ceil", x -> x.neg().floor().neg()));
  private static final Map<String, BinaryOperator<Expr>> BINARY =
      Map.of(
          "pow", Expr::pow,
          "atan2", Expr::atan2,
          "fmin", Expr::min,
          "fmax", Expr::max,
          "fmod", (x, y) -> x.sub(y.mul(truncated(x.div(y)))));

  private Functions() {}

  /** Refuses a call of anything but these functions. */
  static void require(CallContext call) {
    String name = call.NAME().getText();
    if (UNARY.containsKey(name) || BINARY.containsKey(name)) {
      requireArguments(call, UNARY.containsKey(name) ? 1 : 2);
    } else if (SENDERS.contains(name)) {
      throw Syntax.fault(
          call, name + " is only supported in NET_RECEIVE, and in INITIAL beside it");
    } else {
      throw Syntax.fault(call, "the function " + name + " is neither in this file nor supported");
    }
  }

  static void requireArguments(CallContext call, int count) {
    int given = call.expression().size();
    if (given != count) {
      String wanted = count + (count == 1 ? " argument" : " arguments");
      throw Syntax.fault(call, call.NAME() + " takes " + wanted + ", not " + given);
    }
  }

  static Expr apply(String name, List<Expr> arguments) {
    UnaryOperator<Expr> unary = UNARY.get(name);
    return unary != null
        ? unary.apply(arguments.get(0))
        : Objects.requireNonNull(BINARY.get(name)).apply(arguments.get(0), arguments.get(1));
  }

  private static Expr truncated(Expr x) {
    return x.select(x.floor(), x.neg().floor().neg());
  }
}
