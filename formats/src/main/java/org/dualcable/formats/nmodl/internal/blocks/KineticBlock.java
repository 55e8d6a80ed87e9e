package org.dualcable.formats.nmodl.internal.blocks;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.antlr.v4.runtime.tree.TerminalNode;
import org.dualcable.ad.internal.Expr;
import org.dualcable.formats.nmodl.internal.NmodlParser.CompartmentContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.ConserveContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.ExpressionContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.FluxContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.ReactantContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.ReactantsContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.ReactionContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.SinkContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.StatementContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.SystemContext;
import org.dualcable.formats.nmodl.internal.syntax.Syntax;
import org.dualcable.formats.nmodl.internal.syntax.Variable;
import org.dualcable.mechanisms.internal.MarkovScheme;
import org.jspecify.annotations.Nullable;

/** Advances a KINETIC block by backward Euler, as NEURON's method {@code sparse} does. */
final class KineticBlock {
  private static final int MAX_STOICHIOMETRY = 100;

  /** A one-way flow: {@code rate} times the states on the left, each as often as it reacts. */
  private record Flow(List<String> from, List<String> to, Expr rate) {
    Expr flux(Function<String, Expr> states) {
      return from.stream().map(states).reduce(rate, Expr::mul);
    }
  }

  /** The states of a CONSERVE statement, each as often as it counts, and their total. */
  private record Conserved(List<String> states, Expr total, String replaced) {}

  private final Interpreter interpreter;
  private final Slots memory;
  private final SystemContext system;
  private final Expr dt;
  private final Variable forwardFlux;
  private final Variable backwardFlux;
  private final int branchDepth;
  private final Set<String> states = new LinkedHashSet<>();
  private final List<Flow> flows = new ArrayList<>();
  private final List<Conserved> conserved = new ArrayList<>();
  private final Map<String, Expr> volumes = new HashMap<>();

  KineticBlock(Interpreter interpreter, SystemContext system, Expr dt) {
    this.interpreter = interpreter;
    this.system = system;
    this.dt = dt;
    memory = interpreter.memory;
    forwardFlux = interpreter.localOf(Expr.ZERO);
    backwardFlux = interpreter.localOf(Expr.ZERO);
    branchDepth = memory.depth();
  }

  /** Takes the step; a steady state is sought from afar, and needs more iterations. */
  void advance(boolean steady) {
    Map<String, Expr> after = memory.trial(this::run);
    Implicit.requireSmall(states, system);
    for (String state : states) {
      if (after.get(state) != memory.get(state)) {
        throw Syntax.fault(
            system, "assigning to " + state + ", which reacts here, is not supported");
      }
    }
    if (flows.stream().anyMatch(flow -> flow.from.size() > 1 || flow.to.size() > 1)) {
      memory.trial(
          () -> {
            states.forEach(state -> memory.set(state, Implicit.unknown(state)));
            return run();
          });
      Implicit.solve(
          interpreter, residuals(), steady ? Implicit.STEADY_ITERATIONS : stepIterations());
      Implicit.finish(interpreter, this::run, states, system);
      return;
    }
    // NEURON runs a first-order block once, so its rates and assignments see the old states.
    run();
    if (isMarkov()) {
      advanceMarkov();
    } else {
      Implicit.solve(interpreter, residuals(), 1);
    }
  }

  /**
   * Takes an Euler step: volume * dx/dt is the sum of the fluxes into x. The result is what each
   * state that a CONSERVE law sets lacked before the step.
   */
  Map<String, Expr> euler() {
    run();
    Map<String, Expr> defects = new LinkedHashMap<>();
    for (Conserved law : conserved) {
      Expr missing =
          law.states.stream()
              .map(state -> memory.get(state).mul(volume(state)))
              .reduce(law.total, Expr::sub);
      defects.put(law.replaced, missing.div(volume(law.replaced)));
    }
    Map<String, Expr> inflows = new LinkedHashMap<>();
    for (Flow flow : flows) {
      Expr flux = flow.flux(memory::get);
      flow.from.forEach(state -> inflows.merge(state, flux.neg(), Expr::add));
      flow.to.forEach(state -> inflows.merge(state, flux, Expr::add));
    }
    inflows.forEach(
        (state, inflow) ->
            memory.set(state, memory.get(state).add(dt.mul(inflow.div(volume(state))))));
    return defects;
  }

  private int stepIterations() {
    boolean pairs =
        flows.stream().allMatch(flow -> flow.from.size() <= 2 && Implicit.unknowns(flow.rate) == 0);
    return pairs ? Implicit.PAIR_ITERATIONS : Implicit.STEP_ITERATIONS;
  }

  private Map<String, Expr> run() {
    flows.clear();
    conserved.clear();
    volumes.clear();
    interpreter.run(
        system.block(), Map.of("f_flux", forwardFlux, "b_flux", backwardFlux), this::statement);
    return memory.snapshot();
  }

  private void statement(StatementContext statement) {
    Expr forward = Expr.ZERO;
    Expr backward = Expr.ZERO;
    if (statement instanceof ReactionContext reaction) {
      ReactantsContext left = reaction.reactants(0);
      ReactantsContext right = reaction.reactants(1);
      forward = flow(left, right, reaction.expression(0));
      backward = flow(right, left, reaction.expression(1));
    } else if (statement instanceof SinkContext sink) {
      forward = flow(sink.reactants(), null, sink.expression());
    } else if (statement instanceof FluxContext flux) {
      if (slots(flux.reactants(), true).size() != 1 || flux.reactants().reactant().size() != 1) {
        throw Syntax.fault(flux, "a flux with << must go to one STATE");
      }
      // NEURON reports such a flux as b_flux.
      backward = flow(null, flux.reactants(), flux.expression());
    } else {
      declare(statement);
      return;
    }
    memory.set(forwardFlux.name(), forward);
    memory.set(backwardFlux.name(), backward);
  }

  private Expr flow(
      @Nullable ReactantsContext from, @Nullable ReactantsContext to, ExpressionContext constant) {
    Expr rate = interpreter.expressions.value(constant);
    rate = slots(from, false).stream().map(memory::get).reduce(rate, Expr::mul);
    Flow flow =
        new Flow(
            slots(from, true),
            slots(to, true),
            memory.reachedFrom(branchDepth).choose(rate, Expr.ZERO));
    flows.add(flow);
    states.addAll(flow.from);
    states.addAll(flow.to);
    return flow.flux(memory::get);
  }

  private void declare(StatementContext statement) {
    if (memory.depth() > branchDepth) {
      Interpreter.misplaced(statement);
    } else if (statement instanceof ConserveContext conserve) {
      conserve(conserve);
    } else if (statement instanceof CompartmentContext compartment) {
      for (TerminalNode name : compartment.NAME()) {
        if (name.getSymbol() != compartment.index) {
          compartment(compartment, interpreter.variable(name.getText(), compartment));
        }
      }
    } else {
      Interpreter.misplaced(statement);
    }
  }

  /** The law replaces the equation of its last state that no earlier law has taken. */
  private void conserve(ConserveContext conserve) {
    List<String> members = slots(conserve.reactants(), true);
    List<String> free = new ArrayList<>(members);
    conserved.forEach(law -> free.removeIf(law.replaced::equals));
    if (free.isEmpty() || !slots(conserve.reactants(), false).isEmpty()) {
      throw Syntax.fault(conserve, "CONSERVE must sum STATEs, one of them in no earlier CONSERVE");
    }
    Expr total = interpreter.expressions.value(conserve.expression());
    conserved.add(new Conserved(members, total, free.get(free.size() - 1)));
    states.addAll(members);
  }

  private void compartment(CompartmentContext compartment, Variable variable) {
    for (int i = 0; i < variable.slots().size(); i++) {
      String slot = variable.slot(i);
      Runnable measure =
          () -> volumes.put(slot, interpreter.expressions.value(compartment.expression()));
      if (compartment.index == null) {
        measure.run();
      } else {
        interpreter.with(compartment.index.getText(), i, measure);
      }
    }
  }

  /** The reactants that are states, or the others, each as often as it reacts. */
  private List<String> slots(@Nullable ReactantsContext side, boolean ofStates) {
    List<String> slots = new ArrayList<>();
    for (ReactantContext reactant : side == null ? List.<ReactantContext>of() : side.reactant()) {
      double count = reactant.NUMBER() == null ? 1 : Syntax.number(reactant.NUMBER(), reactant);
      if (count != (int) count || count < 1 || count > MAX_STOICHIOMETRY) {
        throw Syntax.fault(
            reactant, "a reactant's count must be whole, from 1 to " + MAX_STOICHIOMETRY);
      }
      Variable variable = interpreter.variable(reactant.reference().NAME().getText(), reactant);
      if ((variable.kind() == Variable.Kind.STATE) == ofStates) {
        slots.addAll(Collections.nCopies((int) count, interpreter.slot(reactant.reference())));
      }
    }
    return slots;
  }

  private Expr volume(String state) {
    return volumes.getOrDefault(state, Expr.ONE);
  }

  private Map<String, Expr> residuals() {
    Map<String, Expr> residuals = new LinkedHashMap<>();
    for (String state : states) {
      residuals.put(state, Implicit.unknown(state).sub(memory.get(state)).mul(volume(state)));
    }
    for (Flow flow : flows) {
      Expr flux = flow.flux(Implicit::unknown).mul(dt);
      flow.from.forEach(state -> residuals.merge(state, flux, Expr::add));
      flow.to.forEach(state -> residuals.merge(state, flux, Expr::sub));
    }
    for (Conserved law : conserved) {
      residuals.put(
          law.replaced,
          law.states.stream()
              .map(state -> Implicit.unknown(state).mul(volume(state)))
              .reduce(law.total.neg(), Expr::add));
    }
    return residuals;
  }

  /** Whether states only turn into each other, and each law is one that the flows keep anyway. */
  private boolean isMarkov() {
    List<String> members = conserved.stream().flatMap(law -> law.states.stream()).toList();
    if (!volumes.isEmpty() || Set.copyOf(members).size() != members.size()) {
      return false;
    }
    for (Flow flow : flows) {
      if (flow.from.size() != 1 || flow.to.size() != 1) {
        return false;
      }
      for (Conserved law : conserved) {
        if (law.states.containsAll(flow.from) != law.states.containsAll(flow.to)) {
          return false;
        }
      }
    }
    return true;
  }

  private void advanceMarkov() {
    // Replacing a state's equation by the law is the same as first giving that state what is
    // missing.
    for (Conserved law : conserved) {
      memory.set(
          law.replaced,
          law.states.stream()
              .filter(state -> !state.equals(law.replaced))
              .map(memory::get)
              .reduce(law.total, Expr::sub));
    }
    List<String> order = List.copyOf(states);
    List<MarkovScheme.Transition<Expr>> transitions = new ArrayList<>();
    for (Flow flow : flows) {
      int from = order.indexOf(flow.from.get(0));
      transitions.add(
          new MarkovScheme.Transition<>(from, order.indexOf(flow.to.get(0)), flow.rate));
    }
    List<Expr> next = MarkovScheme.step(transitions, order.stream().map(memory::get).toList(), dt);
    for (int i = 0; i < order.size(); i++) {
      memory.set(order.get(i), next.get(i));
    }
  }
}
