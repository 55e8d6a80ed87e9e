package org.dualcable.formats.nmodl.internal.blocks;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.antlr.v4.runtime.tree.TerminalNode;
import org.dualcable.ad.internal.Expr;
import org.dualcable.formats.InputException;
import org.dualcable.formats.nmodl.internal.NmodlParser.ConnectionInitialContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.ReceiveContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.ReferenceContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.RoutineContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.SolveContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.StatementContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.SystemContext;
import org.dualcable.formats.nmodl.internal.symbolic.ShortStep;
import org.dualcable.formats.nmodl.internal.symbolic.Symbol;
import org.dualcable.formats.nmodl.internal.syntax.Declarations;
import org.dualcable.formats.nmodl.internal.syntax.Declarations.ParameterSlot;
import org.dualcable.formats.nmodl.internal.syntax.Syntax;
import org.dualcable.formats.nmodl.internal.syntax.Variable;
import org.jspecify.annotations.Nullable;

/** Runs a file's blocks as NEURON does. Each result maps the slots that persist to their values. */
public final class Blocks {
  /**
   * A whole step in which every differential equation takes an Euler step of {@link
   * ShortStep#EULER}.
   *
   * @param currents at the start of the step
   * @param slots at its end
   * @param defects what a state lacks for its CONSERVE law to hold
   */
  public record EulerStep(
      Map<String, Expr> currents, Map<String, Expr> slots, Map<String, Expr> defects) {}

  /** NEURON's step for STEADYSTATE, ms. */
  private static final double STEADY_STEP = 1e9;

  /** NEURON runs BREAKPOINT first at a voltage that is this much higher, mV. */
  private static final double CONDUCTANCE_PROBE = 0.001;

  private static final Set<String> PROCEDURE_METHODS =
      Set.of("", "after_cvode", "cvode_t", "cvode_t_v");

  /** The slots that last from block to block, with their values before INITIAL. */
  public final Map<String, Expr> persistent = new LinkedHashMap<>();

  private final Map<String, Expr> loaded = new LinkedHashMap<>();
  private final Map<String, Variable> arguments = new LinkedHashMap<>();
  private final Declarations declared;
  private final Interpreter interpreter;
  private final Slots memory;

  /** Null but in {@link #eulerStep}. */
  private @Nullable Map<String, Expr> defects;

  public Blocks(Declarations declared) {
    this.declared = declared;
    interpreter = new Interpreter(declared);
    memory = interpreter.memory;
    declared.variables.values().forEach(this::allocate);
    declared.variables.values().forEach(this::startState);
    declared.receive().ifPresent(this::allocateArguments);
  }

  /** INITIAL, and the evaluation of currents with which NEURON ends its initialisation. */
  public Map<String, Expr> initial() {
    persistent.forEach(memory::set);
    load();
    hook("BEFORE INITIAL");
    declared.entry("INITIAL").ifPresent(block -> interpreter.run(block, Map.of(), this::solve));
    hook("AFTER INITIAL");
    if (declared.receive().isPresent()) {
      for (StatementContext statement : declared.receive().get().block().statement()) {
        if (statement instanceof ConnectionInitialContext initial) {
          requireNoWeight(initial);
          interpreter.run(initial.block(), arguments, Interpreter::misplaced);
        }
      }
    }
    computeCurrents(CONDUCTANCE_PROBE);
    hook("BEFORE STEP");
    return results();
  }

  /** BREAKPOINT without its SOLVE statements. The result also holds each current. */
  public Map<String, Expr> currents() {
    resume();
    computeCurrents(CONDUCTANCE_PROBE);
    Map<String, Expr> results = results();
    declared.neuron.currents().forEach(name -> results.put(name, memory.get(name)));
    return results;
  }

  /** The SOLVE statements of BREAKPOINT, and the rest of it if there is no current. */
  public Map<String, Expr> advance() {
    resume();
    solveAll();
    return results();
  }

  /** {@link #currents} and then {@link #advance}, in the form whose limit is the continuous one. */
  public EulerStep eulerStep() {
    Map<String, Expr> missing = new LinkedHashMap<>();
    defects = missing;
    resume();
    computeCurrents(0);
    Map<String, Expr> currents = new LinkedHashMap<>();
    declared.neuron.currents().forEach(name -> currents.put(name, memory.get(name)));
    load();
    solveAll();
    defects = null;
    return new EulerStep(currents, results(), missing);
  }

  private void solveAll() {
    declared.entry("BREAKPOINT").stream()
        .flatMap(block -> block.statement().stream())
        .filter(SolveContext.class::isInstance)
        .forEach(this::solve);
    if (declared.neuron.currents().isEmpty()) {
      breakpoint();
    }
    hook("AFTER SOLVE");
    // NEURON runs this when a step is done, before it records.
    hook("BEFORE STEP");
  }

  private void hook(String name) {
    if (declared.entry(name).isPresent()) {
      load();
      interpreter.run(declared.entry(name).get(), Map.of(), Interpreter::misplaced);
      load();
    }
  }

  /** NET_RECEIVE, for a spike from outside. */
  public Map<String, Expr> receive() {
    resume();
    declared.receive().ifPresent(this::receive);
    return results();
  }

  private void receive(ReceiveContext receive) {
    Map<String, Variable> names = new HashMap<>(arguments);
    names.putIfAbsent("flag", interpreter.localOf(Expr.ZERO));
    Expr weight = Symbol.Input.WEIGHT.expr();
    Variable first = arguments.values().iterator().next();
    Expr given = memory.get(first.name()).add(weight);
    Variable working = interpreter.localOf(given);
    names.put(receive.formals().NAME(0).getText(), working);
    interpreter.run(
        receive.block(),
        names,
        statement -> {
          if (!(statement instanceof ConnectionInitialContext)
              || statement.getParent() != receive.block()) {
            solve(statement);
          }
        });
    // The first argument's slot holds how far the block has moved it from the model's weight.
    if (memory.get(working.name()) != given) {
      memory.set(first.name(), memory.get(working.name()).sub(weight));
    }
  }

  private void requireNoWeight(ConnectionInitialContext initial) {
    String weight = arguments.keySet().iterator().next();
    for (ReferenceContext reference : Syntax.find(List.of(initial), ReferenceContext.class)) {
      if (reference.getText().equals(weight)) {
        throw Syntax.fault(reference, "the weight in the INITIAL of NET_RECEIVE is not supported");
      }
    }
  }

  private void computeCurrents(double probe) {
    hook("BEFORE BREAKPOINT");
    if (declared.neuron.currents().isEmpty()) {
      return;
    }
    // The first run leaves a trace only in a file that reads what its last run assigned.
    load();
    memory.set("v", memory.get("v").add(probe));
    breakpoint();
    load();
    breakpoint();
  }

  private void breakpoint() {
    declared
        .entry("BREAKPOINT")
        .ifPresent(
            block ->
                interpreter.run(
                    block,
                    Map.of(),
                    statement -> {
                      if (!(statement instanceof SolveContext) || statement.getParent() != block) {
                        Interpreter.misplaced(statement);
                      }
                    }));
  }

  private void solve(StatementContext statement) {
    if (!(statement instanceof SolveContext solve)) {
      Interpreter.misplaced(statement);
      return;
    }
    String name = solve.NAME(0).getText();
    String method = solve.how == null ? "" : solve.NAME(1).getText();
    boolean steady = solve.how != null && solve.how.getText().equals("STEADYSTATE");
    RoutineContext routine = declared.routines.get(name);
    SystemContext system = declared.systems.get(name);
    if (system != null) {
      solve(solve, system, method, steady);
    } else if (routine == null || !routine.formals().NAME().isEmpty()) {
      throw Syntax.fault(
          solve, "there is no block, or PROCEDURE without arguments, called " + name);
    } else if (!steady && PROCEDURE_METHODS.contains(method)) {
      interpreter.invoke(routine, List.of());
    } else {
      throw unsupported(solve, "PROCEDURE");
    }
  }

  private void solve(SolveContext solve, SystemContext system, String method, boolean steady) {
    Expr dt = steady ? Expr.of(STEADY_STEP) : Symbol.Input.DT.expr();
    int iterations = steady ? Implicit.STEADY_ITERATIONS : Implicit.STEP_ITERATIONS;
    String kind = system.kind.getText();
    if (defects != null && !steady && !kind.equals("LINEAR")) {
      Expr step = ShortStep.EULER.expr();
      if (kind.equals("KINETIC")) {
        defects.putAll(new KineticBlock(interpreter, system, step).euler());
      } else {
        new DerivativeBlock(interpreter, system, step).euler();
      }
      return;
    }
    switch (kind + (steady ? " steady " : " ") + method) {
      case "DERIVATIVE cnexp" -> new DerivativeBlock(interpreter, system, dt).cnexp();
      case "DERIVATIVE euler" -> new DerivativeBlock(interpreter, system, dt).euler();
      case "DERIVATIVE ", "DERIVATIVE derivimplicit", "DERIVATIVE steady derivimplicit" ->
          new DerivativeBlock(interpreter, system, dt).implicit(iterations);
      case "KINETIC sparse", "KINETIC steady sparse" ->
          new KineticBlock(interpreter, system, dt).advance(steady);
      case "LINEAR " -> new LinearBlock(interpreter).solve(system);
      default -> throw unsupported(solve, kind);
    }
  }

  private static InputException unsupported(SolveContext solve, String kind) {
    String how =
        solve.how == null ? "SOLVE without METHOD" : solve.how.getText() + " " + solve.NAME(1);
    return Syntax.fault(solve, how + " is not supported for " + kind);
  }

  private void allocate(Variable variable) {
    for (String slot : variable.slots()) {
      Variable.Kind kind = variable.kind();
      boolean fixed = kind == Variable.Kind.PARAMETER || kind == Variable.Kind.CONSTANT;
      boolean reloaded =
          kind == Variable.Kind.INPUT
              || kind == Variable.Kind.POINTER
              || (fixed && !declared.written.contains(variable.name()));
      (reloaded ? loaded : persistent).put(slot, start(variable, slot));
    }
  }

  private Expr start(Variable variable, String slot) {
    Symbol.Input read =
        declared.neuron.ionStates.getOrDefault(slot, declared.neuron.inputs.get(slot));
    if (variable.kind() == Variable.Kind.POINTER) {
      read = Symbol.Input.pointer(List.copyOf(declared.neuron.listed("POINTER")).indexOf(slot));
    } else if (variable.kind() == Variable.Kind.PARAMETER) {
      int index = declared.parameters.stream().map(ParameterSlot::name).toList().indexOf(slot);
      read = Symbol.Input.parameter(index);
    }

    return read != null ? read.expr() : Expr.of(variable.value());
  }

  /** A state m starts at m0 where the file declares that. */
  private void startState(Variable state) {
    Variable start = declared.variables.get(state.name() + "0");
    if (state.kind() == Variable.Kind.STATE
        && !declared.neuron.ionStates.containsKey(state.name())
        && start != null
        && start.length() == 0
        && start.kind() != Variable.Kind.STATE) {
      state.slots().forEach(slot -> persistent.put(slot, start(start, start.name())));
    }
  }

  private void allocateArguments(ReceiveContext receive) {
    if (receive.formals().NAME().isEmpty()) {
      throw Syntax.fault(receive, "NET_RECEIVE needs an argument for the weight");
    }
    for (TerminalNode formal : receive.formals().NAME()) {
      String slot = formal.getText() + (arguments.isEmpty() ? "_change" : "");
      while (declared.variables.containsKey(slot) || persistent.containsKey(slot)) {
        slot += "_";
      }
      arguments.put(formal.getText(), Variable.scalar(slot, Variable.Kind.ASSIGNED));
      persistent.put(slot, Expr.ZERO);
    }
  }

  private void resume() {
    persistent.keySet().forEach(slot -> memory.set(slot, new Symbol.Held(slot).expr()));
    load();
  }

  private void load() {
    loaded.forEach(memory::set);
    Stream.concat(
            declared.neuron.inputs.keySet().stream(), declared.neuron.ionStates.keySet().stream())
        .forEach(name -> interpreter.ionValues.put(name, memory.get(name)));
  }

  private Map<String, Expr> results() {
    Map<String, Expr> results = new LinkedHashMap<>();
    persistent.keySet().forEach(slot -> results.put(slot, memory.get(slot)));
    return results;
  }
}
