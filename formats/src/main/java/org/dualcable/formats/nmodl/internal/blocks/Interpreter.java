package org.dualcable.formats.nmodl.internal.blocks;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.antlr.v4.runtime.ParserRuleContext;
import org.dualcable.ad.internal.Expr;
import org.dualcable.formats.nmodl.internal.NmodlParser.AssignmentContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.BlockContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.CallContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.CallStatementContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.ChoiceContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.ConditionalContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.DeclarationContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.DifferentialContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.ExpressionContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.HintContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.LocalNamesContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.LoopContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.NestedContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.ReferenceContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.RoutineContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.StatementContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.TableContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.VerbatimContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.WhileLoopContext;
import org.dualcable.formats.nmodl.internal.symbolic.Condition;
import org.dualcable.formats.nmodl.internal.syntax.Declarations;
import org.dualcable.formats.nmodl.internal.syntax.Syntax;
import org.dualcable.formats.nmodl.internal.syntax.Variable;
import org.dualcable.formats.nmodl.internal.syntax.Verbatim;
import org.jspecify.annotations.Nullable;

/** Runs statements over recorded numbers. Calls are inlined and loops unrolled. */
final class Interpreter {
  private static final int MAX_WORK = 2_000_000;
  private static final int MAX_CALL_DEPTH = 50;
  private static final int MAX_ITERATIONS = 10_000;
  private static final Set<String> GLOBALS_OF_NEURON = Set.of("t", "dt", "celsius", "diam", "area");

  /** The memory at a {@code return} in VERBATIM, and when it is reached. */
  private record Exit(Condition reached, Map<String, Expr> values) {}

  /** One run of a block or routine. */
  private static final class Frame {
    final Deque<Map<String, Variable>> scopes = new ArrayDeque<>();
    final List<Exit> exits = new ArrayList<>();
    final Consumer<StatementContext> special;
    final int branchDepth;

    Frame(Consumer<StatementContext> special, int branchDepth) {
      this.special = special;
      this.branchDepth = branchDepth;
    }
  }

  final Declarations declared;
  final Slots memory = new Slots();
  final Expressions expressions = new Expressions(this, memory::get);

  /** What the simulator holds for each variable of an ion while the present block runs. */
  final Map<String, Expr> ionValues = new HashMap<>();

  /**
   * Whether this run of BREAKPOINT only measures the slope, so that state_discontinuity is void.
   */
  boolean isProbing;

  /** Takes calls of net_send, net_move and net_event, in the blocks that may make them. */
  @Nullable Consumer<CallContext> sender;

  private final Deque<Frame> frames = new ArrayDeque<>();
  private int work;
  private int locals;

  Interpreter(Declarations declared) {
    this.declared = declared;
  }

  /** Refuses a statement that belongs in another kind of block. */
  static void misplaced(StatementContext statement) {
    String what =
        statement instanceof DifferentialContext
            ? "a derivative"
            : "'" + statement.start.getText() + "'";
    throw Syntax.fault(statement, what + " is not supported in this place");
  }

  /**
   * Runs a block that sees the given names besides the file's. Equations, reactions and SOLVE go to
   * {@code special}.
   */
  void run(BlockContext block, Map<String, Variable> names, Consumer<StatementContext> special) {
    if (frames.size() > MAX_CALL_DEPTH) {
      throw Syntax.fault(block, "recursion that does not end by itself is not supported");
    }
    Frame frame = new Frame(special, memory.depth());
    frame.scopes.push(names);
    frames.push(frame);
    block(block);
    frames.pop();
    for (int i = frame.exits.size() - 1; i >= 0; i--) {
      memory.merge(frame.exits.get(i).reached(), frame.exits.get(i).values());
    }
  }

  /** Computes something outside any block, with the given names besides the file's. */
  <R> R within(Map<String, Variable> names, Supplier<R> computation) {
    frames.push(new Frame(Interpreter::misplaced, memory.depth()));
    frames.element().scopes.push(names);
    R result = computation.get();
    frames.pop();
    return result;
  }

  /** Calls a PROCEDURE, which gives 0, or a FUNCTION. */
  Expr invoke(RoutineContext routine, List<Expr> arguments) {
    Map<String, Variable> names = new HashMap<>();
    Variable result = local(0);
    if (routine.kind.getText().equals("FUNCTION")) {
      names.put(routine.NAME().getText(), result);
    }
    for (int i = 0; i < arguments.size(); i++) {
      names.put(routine.formals().NAME(i).getText(), localOf(arguments.get(i)));
    }
    run(routine.block(), names, Interpreter::misplaced);
    Expr value = memory.get(result.name());
    release(names);
    return value;
  }

  /** Computes something in which a name, such as a loop's counter, has a value. */
  void with(String name, int value, Runnable computation) {
    scoped(
        scope -> {
          scope.put(name, localOf(Expr.of(value)));
          computation.run();
        });
  }

  Variable localOf(Expr value) {
    Variable local = local(0);
    memory.set(local.name(), value);
    return local;
  }

  Variable variable(String name, ParserRuleContext at) {
    for (Map<String, Variable> scope : frames.element().scopes) {
      Variable local = scope.get(name);
      if (local != null) {
        return local;
      }
    }
    Variable variable = declared.variables.get(name);
    if (variable == null) {
      throw Syntax.fault(at, "'" + name + "' is not declared");
    }
    return variable;
  }

  String slot(ReferenceContext reference) {
    return slot(reference.NAME().getText(), reference.expression(), reference);
  }

  String slot(String name, @Nullable ExpressionContext index, ParserRuleContext at) {
    Variable variable = variable(name, at);
    if ((index == null) != (variable.length() == 0)) {
      throw Syntax.fault(at, name + (index == null ? " needs an index" : " is not an array"));
    }
    int element = index == null ? 0 : expressions.whole(index, "an index");
    if (element < 0 || element >= Math.max(1, variable.length())) {
      throw Syntax.fault(at, name + " has no element " + element);
    }
    return variable.slot(element);
  }

  void assign(ReferenceContext target, Expr value) {
    Variable variable = variable(target.NAME().getText(), target);
    if (variable.kind() == Variable.Kind.POINTER || GLOBALS_OF_NEURON.contains(variable.name())) {
      throw Syntax.fault(target, "assigning to " + variable.name() + " is not supported");
    }
    memory.set(slot(target), value);
  }

  /** Counts work, so that no file can keep the reader busy for ever. */
  void spend(ParserRuleContext at) {
    if (++work > MAX_WORK) {
      throw Syntax.fault(at, "loops and calls unroll to more than " + MAX_WORK + " operations");
    }
  }

  private void block(BlockContext block) {
    spend(block);
    scoped(scope -> block.statement().forEach(statement -> execute(statement, scope)));
  }

  private void scoped(Consumer<Map<String, Variable>> body) {
    Map<String, Variable> scope = new HashMap<>();
    frames.element().scopes.push(scope);
    body.accept(scope);
    release(frames.element().scopes.pop());
  }

  private void execute(StatementContext statement, Map<String, Variable> scope) {
    if (statement instanceof AssignmentContext assignment) {
      assign(assignment.reference(), expressions.value(assignment.expression()));
    } else if (statement instanceof CallStatementContext call) {
      expressions.call(call.call());
    } else if (statement instanceof LocalNamesContext names) {
      names.reference().forEach(r -> scope.put(r.NAME().getText(), local(declared.length(r))));
    } else if (statement instanceof ChoiceContext choice) {
      choose(choice.conditional());
    } else if (statement instanceof LoopContext loop) {
      loop(loop);
    } else if (statement instanceof WhileLoopContext loop) {
      repeat(loop);
    } else if (statement instanceof NestedContext nested) {
      block(nested.block());
    } else if (statement instanceof VerbatimContext verbatim) {
      verbatim(verbatim);
    } else if (!(statement instanceof TableContext || statement instanceof HintContext)) {
      frames.element().special.accept(statement);
    }
  }

  private void verbatim(VerbatimContext verbatim) {
    Verbatim code = Verbatim.of(verbatim);
    for (String name : code.reloads()) {
      Expr value = ionValues.get(name);
      if (value == null) {
        throw Syntax.fault(verbatim, "VERBATIM reloads " + name + ", which is not in a USEION");
      }
      memory.set(name, value);
    }
    if (!code.returns()) {
      return;
    }
    ParserRuleContext owner = verbatim;
    while (!(owner instanceof DeclarationContext)) {
      owner = owner.getParent();
    }
    boolean last =
        verbatim.getParent().getParent() == owner
            && verbatim.stop.getTokenIndex() + 1 == owner.stop.getTokenIndex();
    String kind = owner.start.getText();
    if (kind.equals("FUNCTION")
        || !(last || kind.equals("PROCEDURE") || kind.equals("NET_RECEIVE"))) {
      throw Syntax.fault(
          verbatim, "VERBATIM that returns from within " + kind + " is not supported");
    }
    Frame frame = frames.element();
    frame.exits.add(new Exit(memory.reachedFrom(frame.branchDepth), memory.snapshot()));
  }

  private void choose(ConditionalContext choice) {
    memory.branch(
        expressions.condition(choice.expression()),
        () -> block(choice.block(0)),
        () -> {
          if (choice.conditional() != null) {
            choose(choice.conditional());
          } else if (choice.block(1) != null) {
            block(choice.block(1));
          }
        });
  }

  private void loop(LoopContext loop) {
    int first = expressions.whole(loop.expression(0), "a FROM loop");
    int last = expressions.whole(loop.expression(1), "a FROM loop");
    int step = loop.expression(2) == null ? 1 : expressions.whole(loop.expression(2), "a BY step");
    if (step < 1 || (last - (long) first) / step > MAX_ITERATIONS) {
      throw Syntax.fault(loop, "a FROM loop must end within " + MAX_ITERATIONS + " rounds");
    }
    for (long i = first; i <= last; i += step) {
      with(loop.NAME().getText(), (int) i, () -> block(loop.block()));
    }
  }

  private void repeat(WhileLoopContext loop) {
    for (int round = 0; round <= MAX_ITERATIONS; round++) {
      Expr truth = expressions.condition(loop.expression()).value();
      if (expressions.known(truth, loop, "a while loop") == 0) {
        return;
      }
      block(loop.block());
    }
    throw Syntax.fault(loop, "a while loop must end within " + MAX_ITERATIONS + " rounds");
  }

  private Variable local(int length) {
    return new Variable("#" + locals++, Variable.Kind.LOCAL, length, 0, "");
  }

  private void release(Map<String, Variable> scope) {
    scope.values().forEach(variable -> variable.slots().forEach(memory::forget));
  }
}
