package org.dualcable.formats.nmodl.internal.blocks;

import java.util.List;
import java.util.function.Function;
import org.antlr.v4.runtime.ParserRuleContext;
import org.dualcable.ad.internal.Expr;
import org.dualcable.formats.nmodl.internal.NmodlParser.ArithmeticContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.CallContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.CallValueContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.ComparisonContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.ExpressionContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.GroupContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.LogicContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.NameContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.NumberContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.RoutineContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.TextContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.UnaryContext;
import org.dualcable.formats.nmodl.internal.symbolic.Condition;
import org.dualcable.formats.nmodl.internal.symbolic.FunctionTable;
import org.dualcable.formats.nmodl.internal.symbolic.Symbol;
import org.dualcable.formats.nmodl.internal.syntax.Declarations;
import org.dualcable.formats.nmodl.internal.syntax.Declarations.ParameterSlot;
import org.dualcable.formats.nmodl.internal.syntax.Syntax;

/** Evaluates the tree of an expression over recorded numbers. */
final class Expressions {
  /** For how long at_time holds where there are no steps, ms. An event is placed far closer. */
  private static final double INSTANT = 1e-4;

  private final Interpreter interpreter;
  private final Function<String, Expr> slots;

  /** Variables get their values from {@code slots}. */
  Expressions(Interpreter interpreter, Function<String, Expr> slots) {
    this.interpreter = interpreter;
    this.slots = slots;
  }

  Expr value(ExpressionContext expression) {
    interpreter.spend(expression);
    if (expression instanceof NameContext name) {
      return slots.apply(interpreter.slot(name.reference()));
    } else if (expression instanceof NumberContext number) {
      return Expr.of(Syntax.number(number.NUMBER(), number));
    } else if (expression instanceof GroupContext group) {
      return value(group.expression());
    } else if (expression instanceof ArithmeticContext operation) {
      return arithmetic(operation);
    } else if (expression instanceof CallValueContext call) {
      return call(call.call());
    } else if (expression instanceof UnaryContext unary && !unary.op.getText().equals("!")) {
      Expr operand = value(unary.expression());
      return unary.op.getText().equals("-") ? operand.neg() : operand;
    } else if (expression instanceof TextContext) {
      throw Syntax.fault(expression, "a string is not a number");
    }
    return condition(expression).value();
  }

  Condition condition(ExpressionContext expression) {
    if (expression instanceof GroupContext group) {
      return condition(group.expression());
    } else if (expression instanceof UnaryContext unary && unary.op.getText().equals("!")) {
      return condition(unary.expression()).not();
    } else if (expression instanceof ComparisonContext comparison) {
      return compare(comparison);
    } else if (expression instanceof LogicContext logic) {
      return combine(logic);
    }
    return Condition.nonZero(value(expression));
  }

  /** A whole number that is known before the model runs. */
  int whole(ExpressionContext expression, String what) {
    return (int) known(value(expression), expression, what);
  }

  /** The number that a value is, or will be once the parameters in it are constants. */
  double known(Expr value, ParserRuleContext at, String what) {
    if (value.isConstant()) {
      return value.value();
    }
    List<Object> symbols = Symbol.of(value);
    if (symbols.stream().allMatch(s -> s instanceof Symbol.Input input && input.isParameter())) {
      int index = (int) ((Symbol.Input) symbols.get(0)).which();
      ParameterSlot parameter = interpreter.declared.parameters.get(index);
      if (interpreter.declared.variables.containsKey(parameter.name())) {
        throw new NeedsConstant(parameter);
      }
    }
    throw Syntax.fault(at, what + " that depends on a variable is not supported");
  }

  Expr call(CallContext call) {
    String name = call.NAME().getText();
    RoutineContext routine = interpreter.declared.routines.get(name);
    if (routine != null) {
      Functions.requireArguments(call, routine.formals().NAME().size());
      return interpreter.invoke(routine, arguments(call));
    } else if (interpreter.declared.tables.containsKey(name)) {
      return lookUp(name, call);
    } else if (Functions.SENDERS.contains(name) && interpreter.sender != null) {
      interpreter.sender.accept(call);
      return Expr.ZERO;
    } else if (name.equals("printf")) {
      interpreter.declared.notes.add("printf is ignored");
      return Expr.ZERO;
    } else if (name.equals("at_time")) {
      // NEURON's fixed step: true in the one step that contains the time.
      Functions.requireArguments(call, 1);
      Expr since = Symbol.Input.TIME.expr().sub(value(call.expression(0)).sub(1e-11));
      boolean isEvent = interpreter.declared.bindings.options().switchesByEvents();
      Expr step = isEvent ? Expr.of(INSTANT) : Symbol.Input.DT.expr();
      Condition recent = Condition.positive(step.sub(since));
      return Condition.positive(since).and(recent).value();
    } else if (name.equals("state_discontinuity")) {
      Functions.requireArguments(call, 2);
      if (!(call.expression(0) instanceof NameContext state)) {
        throw Syntax.fault(call, "the first argument of state_discontinuity must be a state");
      }
      if (!interpreter.isProbing) {
        interpreter.assign(state.reference(), value(call.expression(1)));
      }
      return Expr.ZERO;
    }
    Functions.require(call);
    return Functions.apply(name, arguments(call));
  }

  private Expr lookUp(String name, CallContext call) {
    Declarations declared = interpreter.declared;
    Functions.requireArguments(call, declared.tables.getOrDefault(name, 0));
    List<Expr> arguments = arguments(call);
    Expr first = arguments.isEmpty() ? Expr.ZERO : arguments.get(0);
    FunctionTable table = declared.bindings.tables().get(name);
    if (table != null) {
      return table.at(first);
    }
    declared.missingTables.add(name);
    declared.notes.add("FUNCTION_TABLE " + name + " needs its values from the model");
    // Any function of the argument shows what the states are; the mechanism will not run.
    return first.cos();
  }

  private List<Expr> arguments(CallContext call) {
    return call.expression().stream().map(this::value).toList();
  }

  private Expr arithmetic(ArithmeticContext operation) {
    Expr a = value(operation.expression(0));
    Expr b = value(operation.expression(1));
    return switch (operation.op.getText()) {
      case "+" -> a.add(b);
      case "-" -> a.sub(b);
      case "*" -> a.mul(b);
      case "/" -> a.div(b);
      default -> a.pow(b);
    };
  }

  private Condition compare(ComparisonContext comparison) {
    Expr a = value(comparison.expression(0));
    Expr b = value(comparison.expression(1));
    return switch (comparison.op.getText()) {
      case ">" -> Condition.positive(a.sub(b));
      case "<" -> Condition.positive(b.sub(a));
      case ">=" -> Condition.positive(b.sub(a)).not();
      case "<=" -> Condition.positive(a.sub(b)).not();
      case "!=" -> Condition.nonZero(a.sub(b));
      default -> Condition.nonZero(a.sub(b)).not();
    };
  }

  /** As in C, the right side has its effects only where the left side leaves the answer open. */
  private Condition combine(LogicContext logic) {
    boolean both = logic.op.getText().equals("&&");
    Condition left = condition(logic.expression(0));
    Condition[] right = {Condition.ALWAYS};
    interpreter.memory.branch(
        both ? left : left.not(), () -> right[0] = condition(logic.expression(1)), () -> {});
    return both ? left.and(right[0]) : left.or(right[0]);
  }
}
