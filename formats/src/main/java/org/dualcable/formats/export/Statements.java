package org.dualcable.formats.export;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Interner;
import org.dualcable.ad.internal.Op;
import org.dualcable.ad.internal.Tape;
import org.dualcable.formats.internal.Stairs;

/**
 * Writes assignments as the body of an NMODL block. What is used twice, or would make a line too
 * long, gets a local: {@code x1} for a value, and {@code dx2} for a sensitivity.
 */
final class Statements {
  /** An assignment to a name, of an expression whose variables' keys are names. */
  record Assignment(String target, Expr value, String comment) {}

  private static final int LONGEST_OPERAND = 44;
  private static final int SUM = 0;
  private static final int PRODUCT = 1;
  private static final int ATOM = 2;

  private record Text(String code, int binding, boolean isSensitivity) {
    String bound(int least) {
      return binding < least ? "(" + code + ")" : code;
    }
  }

  final List<String> locals = new ArrayList<>();

  /** The functions that the lines call. */
  final Set<String> functions = new TreeSet<>();

  private final List<String> lines = new ArrayList<>();
  private final Map<Expr, Text> texts = new IdentityHashMap<>();
  private final Map<Expr, Integer> uses = new IdentityHashMap<>();

  /**
   * The lines for assignments that are made at once: each sees the values from before all of them.
   */
  List<String> assign(List<Assignment> assignments) {
    List<Expr> roots =
        Interner.share(
            new Tape(assignments.stream().map(Assignment::value).toList())
                .rewrite(Statements::withoutLookUp));
    Tape tape = new Tape(roots);
    lines.clear();
    texts.clear();
    uses.clear();
    tape.nodes()
        .forEach(node -> node.arguments().forEach(used -> uses.merge(used, 1, Integer::sum)));
    roots.forEach(root -> uses.merge(root, 1, Integer::sum));
    List<List<Expr>> needs = roots.stream().map(root -> new Tape(List.of(root)).nodes()).toList();
    Map<Object, Integer> lastReader = new HashMap<>();
    for (int i = 0; i < roots.size(); i++) {
      for (Expr node : needs.get(i)) {
        if (node.op() == Op.VARIABLE) {
          lastReader.put(node.key(), i);
        }
      }
    }
    List<String> deferred = new ArrayList<>();
    for (int i = 0; i < roots.size(); i++) {
      Assignment assignment = assignments.get(i);
      if (!assignment.comment().isEmpty()) {
        lines.add(": " + NmodlNames.comment(assignment.comment()));
      }
      needs.get(i).forEach(this::write);
      String target = assignment.target();
      if (lastReader.getOrDefault(target, 0) <= i) {
        lines.add(target + " = " + text(roots.get(i)).code());
      } else {
        String local = local(target.startsWith("d") ? "dnew" : "new");
        lines.add(local + " = " + text(roots.get(i)).code());
        deferred.add(target + " = " + local);
      }
    }
    lines.addAll(deferred);
    return List.copyOf(lines);
  }

  private static Expr withoutLookUp(Expr node) {
    return node.op() == Op.CALL && node.function() instanceof Stairs table
        ? table.asChoices(node.argument(0))
        : node;
  }

  /** A number that reads back exactly. NMODL has no word for infinity, so that is a product. */
  static String number(double value) {
    if (Double.isNaN(value)) {
      return "(1e308 * 10.0 * 0.0)";
    }
    if (Double.isInfinite(value)) {
      return value > 0 ? "(1e308 * 10.0)" : "(-1e308 * 10.0)";
    }
    double size = Math.abs(value);
    if (size >= 1e-6 && size < 1e-3) {
      return BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
    }
    // Arbor's lexer rejects subnormal numbers.
    return size < Double.MIN_NORMAL ? "0.0" : Double.toString(value).toLowerCase(Locale.ROOT);
  }

  private void write(Expr node) {
    if (texts.containsKey(node)) {
      return;
    }
    List<Text> arguments = node.arguments().stream().map(this::text).toList();
    boolean isSensitivity = arguments.stream().anyMatch(Text::isSensitivity);
    Text text = node.op() == Op.SELECT ? null : operation(node, arguments, isSensitivity);
    boolean named =
        !arguments.isEmpty()
            && (text == null
                || uses.getOrDefault(node, 0) > 1
                || text.code().length() > LONGEST_OPERAND);
    if (text != null && !named) {
      texts.put(node, text);
      return;
    }
    String local = local(isSensitivity ? "dx" : "x");
    if (text == null) {
      lines.add("if (%s > 0) {".formatted(arguments.get(0).code()));
      lines.add("    %s = %s".formatted(local, arguments.get(1).code()));
      lines.add("} else {");
      lines.add("    %s = %s".formatted(local, arguments.get(2).code()));
      lines.add("}");
    } else {
      lines.add(local + " = " + text.code());
    }
    texts.put(node, new Text(local, ATOM, isSensitivity));
  }

  private Text operation(Expr node, List<Text> of, boolean isSensitivity) {
    return switch (node.op()) {
      case CONSTANT -> new Text(number(node.value()), node.value() < 0 ? SUM : ATOM, false);
      case VARIABLE -> new Text((String) node.key(), ATOM, ((String) node.key()).startsWith("d"));
      case ADD -> infix(of, " + ", SUM, isSensitivity);
      case SUB -> infix(of, " - ", SUM, isSensitivity);
      case MUL -> infix(of, " * ", PRODUCT, isSensitivity);
      case DIV -> infix(of, " / ", PRODUCT, isSensitivity);
      case CALL ->
          throw Refusal.of(
              null,
              "the custom function " + node.function().getClass().getName(),
              "NMODL cannot call Java");
      case NEG -> new Text("-" + of.get(0).bound(ATOM), SUM, isSensitivity);
      default -> {
        String function = function(node.op());
        functions.add(function);
        List<String> arguments = of.stream().map(Text::code).toList();
        yield new Text(function + "(" + String.join(", ", arguments) + ")", ATOM, isSensitivity);
      }
    };
  }

  /** Operators group from the left, and rounding depends on the grouping. */
  private static Text infix(List<Text> of, String operator, int binding, boolean isSensitivity) {
    String code = of.get(0).bound(binding) + operator + of.get(1).bound(binding + 1);
    return new Text(code, binding, isSensitivity);
  }

  /** Those that either host lacks are in the resource {@code functions.mod}. */
  private static String function(Op op) {
    return switch (op) {
      case ABS -> "fabs";
      case SQRT, EXP, LOG, SIN, COS, TANH -> op.name().toLowerCase(Locale.ROOT);
      case EXPM1 -> "exp_less_one";
      case EXPRELR -> "over_exp_less_one";
      case SIGMOID -> "logistic";
      case POW -> "raised";
      case ATAN2 -> "angle";
      case FLOOR -> "round_down";
      case CHAIN -> "chained";
      default -> throw new IllegalStateException(op + " is not an operation of a mechanism");
    };
  }

  private Text text(Expr node) {
    return Objects.requireNonNull(texts.get(node));
  }

  private String local(String stem) {
    locals.add(stem + (locals.size() + 1));
    return locals.get(locals.size() - 1);
  }
}
