package org.dualcable.formats.nmodl.internal.blocks;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.dualcable.ad.internal.Expr;
import org.dualcable.formats.InputException;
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

  /** What rises through 0 when an event happens. */
  public static final String QUANTITY = "#quantity";

  /** Positive where an event is a spike. */
  public static final String EMITTED = NetReceive.EMITTED;

  /** NEURON's step for STEADYSTATE, ms. */
  private static final double STEADY_STEP = 1e9;

  /** NEURON runs BREAKPOINT first at a voltage that is this much higher, mV. */
  private static final double CONDUCTANCE_PROBE = 0.001;

  private static final Set<String> PROCEDURE_METHODS =
      Set.of("", "after_cvode", "cvode_t", "cvode_t_v");

  /** The slots that last from block to block, with their values before INITIAL. */
  public final Map<String, Expr> persistent = new LinkedHashMap<>();

  private final Map<String, Expr> loaded = new LinkedHashMap<>();
  private final Declarations declared;
  private final Interpreter interpreter;
  private final Slots memory;
  private final @Nullable NetReceive netReceive;

  /** Null but in {@link #eulerStep}. */
  private @Nullable Map<String, Expr> defects;

  public Blocks(Declarations declared) {
    this.declared = declared;
    interpreter = new Interpreter(declared);
    memory = interpreter.memory;
    declared.variables.values().forEach(this::allocate);
    declared.variables.values().forEach(this::startState);
    netReceive =
        declared
            .receive()
            .map(block -> new NetReceive(interpreter, block, persistent, this::solve))
            .orElse(null);
  }

  /** The slots of NET_RECEIVE's arguments after the weight. */
  public List<String> furtherArguments() {
    return netReceive == null ? List.of() : netReceive.furtherArguments();
  }

  /** INITIAL, and the evaluation of currents with which NEURON ends its initialisation. */
  public Map<String, Expr> initial() {
    persistent.forEach(memory::set);
    load();
    Runnable initial =
        () -> {
          hook("BEFORE INITIAL");
          declared
              .entry("INITIAL")
              .ifPresent(block -> interpreter.run(block, Map.of(), this::solve));
          hook("AFTER INITIAL");
        };
    if (netReceive == null) {
      initial.run();
    } else {
      netReceive.initialise(initial);
      netReceive.deliverImmediate();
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
    declared.neuron.currents().forEach(name -> results.put(name, current(name)));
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
    declared.neuron.currents().forEach(name -> currents.put(name, current(name)));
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
    if (netReceive != null) {
      netReceive.spike();
    }
    return results();
  }

  /**
   * The events from WATCH and net_send, once the other blocks have run. Beside the slots, each has
   * its {@link #QUANTITY}, {@link #EMITTED} and the voltage {@code v} that it leaves.
   */
  public List<Map<String, Expr>> events() {
    List<Map<String, Expr>> events = new ArrayList<>();
    if (netReceive != null) {
      NetReceive receiver = netReceive;
      receiver.crossings.forEach(crossing -> events.add(event(() -> receiver.watched(crossing))));
      if (receiver.usesQueue) {
        events.add(event(receiver::dueEvent));
      }
    }
    return events;
  }

  private Map<String, Expr> event(Supplier<Expr> delivery) {
    resume();
    memory.forget(EMITTED);
    Expr quantity = delivery.get();
    Map<String, Expr> results = results();
    results.putAll(Map.of(QUANTITY, quantity, EMITTED, memory.get(EMITTED), "v", memory.get("v")));
    return results;
  }

  private Expr current(String name) {
    return memory.get(name).add(memory.get(EventQueue.OVERFLOW));
  }

  private void computeCurrents(double probe) {
    hook("BEFORE BREAKPOINT");
    if (declared.neuron.currents().isEmpty()) {
      return;
    }
    // The first run leaves a trace only in a file that reads what its last run assigned.
    load();
    memory.set("v", memory.get("v").add(probe));
    interpreter.isProbing = true;
    breakpoint();
    interpreter.isProbing = false;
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
