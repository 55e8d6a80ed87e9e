package org.dualcable.formats.nmodl.internal.blocks;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.antlr.v4.runtime.tree.TerminalNode;
import org.dualcable.ad.internal.Expr;
import org.dualcable.formats.nmodl.internal.NmodlParser.CallContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.ComparisonContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.ConnectionInitialContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.CrossingContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.ExpressionContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.ReceiveContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.ReferenceContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.StatementContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.WatchContext;
import org.dualcable.formats.nmodl.internal.symbolic.Condition;
import org.dualcable.formats.nmodl.internal.symbolic.Symbol;
import org.dualcable.formats.nmodl.internal.syntax.Syntax;
import org.dualcable.formats.nmodl.internal.syntax.Variable;

/** Runs NET_RECEIVE: for a spike from outside, for an event from net_send, and for a WATCH. */
final class NetReceive {
  /** 1 where the running event has called net_event. */
  static final String EMITTED = "#emitted";

  /** 1 where the running event has passed a WATCH, the first of which ends all earlier ones. */
  private static final String WATCHED = "#watched";

  /** The conditions of all WATCH statements. */
  final List<CrossingContext> crossings;

  final EventQueue queue;

  /** Whether anything has gone into the queue so far. */
  boolean usesQueue;

  private final Interpreter interpreter;
  private final Slots memory;
  private final ReceiveContext block;
  private final Consumer<StatementContext> solve;
  private final Map<String, Variable> arguments = new LinkedHashMap<>();

  /** The flags that INITIAL has sent with no delay. */
  private final List<Expr> immediate = new ArrayList<>();

  /** Adds the slots that it needs to those that persist. */
  NetReceive(
      Interpreter interpreter,
      ReceiveContext block,
      Map<String, Expr> persistent,
      Consumer<StatementContext> solve) {
    this.interpreter = interpreter;
    this.block = block;
    this.solve = solve;
    memory = interpreter.memory;
    queue = new EventQueue(memory, this::isVoid);
    crossings = Syntax.find(List.of(block), CrossingContext.class);
    if (block.formals().NAME().isEmpty()) {
      throw Syntax.fault(block, "NET_RECEIVE needs an argument for the weight");
    }
    for (TerminalNode formal : block.formals().NAME()) {
      String slot = formal.getText() + (arguments.isEmpty() ? "_change" : "");
      while (interpreter.declared.variables.containsKey(slot) || persistent.containsKey(slot)) {
        slot += "_";
      }
      arguments.put(formal.getText(), Variable.scalar(slot, Variable.Kind.ASSIGNED));
      persistent.put(slot, Expr.ZERO);
    }
    crossings.forEach(crossing -> persistent.put(active(crossing), Expr.ZERO));
    EventQueue.slots().forEach(slot -> persistent.put(slot, Expr.ZERO));
  }

  /** The slots of a connection's arguments after the weight. */
  List<String> furtherArguments() {
    return arguments.values().stream().skip(1).map(Variable::name).toList();
  }

  /** Runs the mechanism's INITIAL, which may send events, and then that of the connection. */
  void initialise(Runnable initial) {
    interpreter.sender = call -> send(call, true);
    initial.run();
    interpreter.sender = null;
    for (StatementContext statement : block.block().statement()) {
      if (statement instanceof ConnectionInitialContext own) {
        requireNoWeight(own);
        interpreter.run(own.block(), arguments, Interpreter::misplaced);
      }
    }
  }

  /** Most files start their WATCH with {@code net_send(0, 1)}, which then needs no queue. */
  void deliverImmediate() {
    for (Expr flag : immediate) {
      if (memory.trial(() -> deliver(flag))) {
        enqueue(Symbol.Input.TIME.expr(), flag);
      } else {
        deliver(flag);
      }
    }
    immediate.clear();
  }

  void spike() {
    if (deliver(Expr.ZERO)) {
      throw Syntax.fault(
          block, "setting v or calling net_event when a spike arrives is not supported");
    }
  }

  /** Delivers the first event of the queue. The result rises through 0 when that is due. */
  Expr dueEvent() {
    Expr lateness = queue.lateness();
    deliver(queue.removeFirst());
    queue.postponeFirst();
    return lateness;
  }

  /** Delivers a WATCH's flag if it is active. The result rises through 0 when it comes true. */
  Expr watched(CrossingContext crossing) {
    Expressions expressions = interpreter.expressions;
    if (!(crossing.expression(0) instanceof ComparisonContext sides)
        || !sides.op.getText().matches("[<>]=?")) {
      throw Syntax.fault(crossing, "WATCH needs a comparison with < or >");
    }
    Stream<ExpressionContext> written =
        Stream.of(sides.expression(0), sides.expression(1), crossing.expression(1));
    List<Expr> parts =
        interpreter.within(arguments, () -> written.map(expressions::value).toList());
    Expr flag = Expr.of(expressions.known(parts.get(2), crossing, "a WATCH flag"));
    memory.branch(Condition.positive(memory.get(active(crossing))), () -> deliver(flag), () -> {});
    Expr excess = parts.get(0).sub(parts.get(1));
    return sides.op.getText().startsWith(">") ? excess : excess.neg();
  }

  /** The result is whether it does more than set slots: sets the voltage, or emits a spike. */
  private boolean deliver(Expr flag) {
    Expr voltage = memory.get("v");
    memory.set(WATCHED, Expr.ZERO);
    Map<String, Variable> names = new HashMap<>(arguments);
    names.putIfAbsent("flag", interpreter.localOf(flag));
    Expr weight = Symbol.Input.WEIGHT.expr();
    Variable first = arguments.values().iterator().next();
    Expr given = memory.get(first.name()).add(weight);
    Variable working = interpreter.localOf(given);
    names.put(block.formals().NAME(0).getText(), working);
    interpreter.sender = call -> send(call, false);
    interpreter.run(block.block(), names, this::statement);
    interpreter.sender = null;
    // The first argument's slot holds how far the block has moved it from the model's weight.
    if (memory.get(working.name()) != given) {
      memory.set(first.name(), memory.get(working.name()).sub(weight));
    }
    return memory.get("v") != voltage || !memory.get(EMITTED).is(0);
  }

  private void statement(StatementContext statement) {
    if (statement instanceof WatchContext watch) {
      Condition again = Condition.positive(memory.get(WATCHED));
      for (CrossingContext crossing : crossings) {
        Expr kept = again.choose(memory.get(active(crossing)), Expr.ZERO);
        memory.set(active(crossing), watch.crossing().contains(crossing) ? Expr.ONE : kept);
      }
      memory.set(WATCHED, Expr.ONE);
    } else if (!(statement instanceof ConnectionInitialContext)
        || statement.getParent() != block.block()) {
      solve.accept(statement);
    }
  }

  private void send(CallContext call, boolean initial) {
    String name = call.NAME().getText();
    Functions.requireArguments(call, name.equals("net_send") ? 2 : 1);
    List<Expr> given = call.expression().stream().map(interpreter.expressions::value).toList();
    if (name.equals("net_move")) {
      queue.move(given.get(0));
    } else if (name.equals("net_event") && initial) {
      throw Syntax.fault(call, "net_event is only supported in NET_RECEIVE");
    } else if (name.equals("net_event")) {
      memory.set(EMITTED, Expr.ONE);
    } else if (initial && given.get(0).is(0) && memory.depth() == 0) {
      immediate.add(given.get(1));
    } else {
      enqueue(Symbol.Input.TIME.expr().add(given.get(0)), given.get(1));
    }
  }

  private void enqueue(Expr due, Expr flag) {
    usesQueue = true;
    interpreter.declared.notes.add(
        "at most " + EventQueue.CAPACITY + " events from net_send can be on their way at once");
    queue.send(due, flag);
  }

  private Condition isVoid(Expr flag) {
    return SpikeCounter.of(block)
        .map(arguments::get)
        .map(count -> Condition.positive(memory.get(count.name()).sub(flag)))
        .map(passed -> passed.and(Condition.nonZero(flag)))
        .orElse(Condition.ALWAYS.not());
  }

  private String active(CrossingContext crossing) {
    return "net_watch[" + crossings.indexOf(crossing) + "]";
  }

  private void requireNoWeight(ConnectionInitialContext initial) {
    String weight = arguments.keySet().iterator().next();
    for (ReferenceContext reference : Syntax.find(List.of(initial), ReferenceContext.class)) {
      if (reference.getText().equals(weight)) {
        throw Syntax.fault(reference, "the weight in the INITIAL of NET_RECEIVE is not supported");
      }
    }
  }
}
