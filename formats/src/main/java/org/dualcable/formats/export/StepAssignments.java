package org.dualcable.formats.export;

import static org.dualcable.solver.internal.equations.Equations.TIME;
import static org.dualcable.solver.internal.equations.Equations.VOLTAGE;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Tape;
import org.dualcable.formats.export.Statements.Assignment;
import org.dualcable.solver.Integrator;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.internal.equations.Equations;
import org.dualcable.solver.internal.equations.Equations.Role;
import org.dualcable.solver.internal.equations.Equations.Variable;

/**
 * One copy of a part, as assignments to names: the solver's step, and its derivative.
 *
 * <p>The solver takes the voltage from v to x by (G + C/dt)(x - v) + I + axial(x) = 0. A host does
 * the same for a mechanism whose current is I + G (x - v). The derivative of that equation has the
 * same matrix, with the current dI + (dG + dC/dt)(x - v), so a shadow of the cell solves it once x
 * is known. For Crank-Nicolson, x is the voltage in the middle of the step.
 */
final class StepAssignments {
  /** A conductance that holds a node at a voltage, µS. */
  static final double HOLD = 1e20;

  /** Assignments that are made at once. */
  record Stage(String purpose, List<Assignment> assignments) {}

  final String name;
  final Part part;
  final CopyPurpose copy;
  final double dt;
  final long settling;
  final NmodlNames names = new NmodlNames();

  final List<String> states = new ArrayList<>();

  /** The driven variables in use, whose values come as signals. */
  final List<Variable> inputs;

  final Stage hold;
  final List<Stage> begin = new ArrayList<>();
  final List<Stage> finish = new ArrayList<>();
  final List<Stage> report = new ArrayList<>();
  final List<Stage> prepare = new ArrayList<>();

  /** The fixed variables in use, and those whose sensitivities are, by name. */
  final Map<String, Variable> parameters = new LinkedHashMap<>();

  final Map<String, Variable> seeds = new LinkedHashMap<>();

  private final Set<Variable> seeded;
  private final Map<Object, Variable> byName = new HashMap<>();
  private final Set<Object> used = new LinkedHashSet<>();

  /**
   * Derives the copy.
   *
   * @param seeded the variables that depend directly on a differentiated parameter
   * @param shown for a sensor, the weight and the state whose sensitivity it shows
   */
  StepAssignments(
      String name,
      Part part,
      CopyPurpose copy,
      RunSettings settings,
      Set<Variable> seeded,
      List<Expr> shown) {
    this.name = name;
    this.part = part;
    this.copy = copy;
    this.seeded = seeded;
    dt = settings.dt();
    settling = Clock.settling(settings);
    boolean halves = settings.integrator() == Integrator.CRANK_NICOLSON;
    for (Variable state : part.initial.keySet()) {
      states.addAll(withSensitivity(names.of(state)));
    }
    Map<Variable, Expr> start = new LinkedHashMap<>(Map.of(VOLTAGE, part.block.initialVoltage()));
    start.putAll(part.initial);
    begin.add(stage("The start.", start));
    hold = hold();
    finish.add(voltage(halves));
    Map<Variable, Expr> advance = new LinkedHashMap<>(part.block.advance());
    Expr clock = Expr.variable(TIME).add(halves ? dt / 2 : 0);
    advance.replaceAll((state, value) -> Symbols.replace(value, Map.of(TIME, clock)));
    finish.add(stage("The states follow the new voltage.", advance));
    finish.add(forgetting(Math.exp(-settings.forgettingRate() * dt)));
    if (copy != CopyPurpose.SENSOR) {
      report.add(outputs());
    }
    part.beforeStep.forEach(update -> prepare.add(stage(update.purpose(), update.values())));
    if (halves) {
      prepare.add(stage("The first half of the states' step.", part.block.advance()));
    }
    prepare.add(currents(halves, shown));
    inputs = sortVariables();
  }

  /** Whether the input comes with its sensitivity, as a second signal. */
  boolean hearsSensitivity(Variable input) {
    return copy != CopyPurpose.MODEL && part.remote.contains(input);
  }

  /** The name of what the host records for an output. */
  static String output(int index) {
    return "out" + index;
  }

  private List<String> withSensitivity(String value) {
    return copy == CopyPurpose.MODEL
        ? List.of(value)
        : List.of(value, NmodlNames.sensitivity(value));
  }

  /** Until its first step a copy holds its node at the starting value. */
  private Stage hold() {
    Expr start =
        copy == CopyPurpose.SENSOR ? Expr.ZERO : shownHere(named(part.block.initialVoltage()));
    return recorded(
        "",
        List.of(
            new Assignment("v_base", start, ""),
            new Assignment("i_base", Expr.ZERO, ""),
            new Assignment("g_base", Expr.of(HOLD), "")));
  }

  private Stage voltage(boolean halves) {
    List<Assignment> assignments = new ArrayList<>();
    for (String voltage : withSensitivity(names.of(VOLTAGE))) {
      Expr solved = Expr.variable(voltage + "_solved");
      Expr end = halves ? solved.mul(2).sub(Expr.variable(voltage)) : solved;
      assignments.add(new Assignment(voltage, end, ""));
    }
    return new Stage("The voltage that the host has solved for.", assignments);
  }

  private Stage forgetting(double factor) {
    List<Assignment> assignments = new ArrayList<>();
    List<Variable> variables = new ArrayList<>(part.initial.keySet());
    variables.add(VOLTAGE);
    for (Variable variable : variables) {
      if (copy != CopyPurpose.MODEL && part.fading.contains(variable)) {
        String target = NmodlNames.sensitivity(names.of(variable));
        assignments.add(new Assignment(target, Expr.variable(target).mul(factor), ""));
      }
    }
    return new Stage("Forgetting.", assignments);
  }

  private Stage outputs() {
    List<Assignment> assignments = new ArrayList<>();
    part.outputs.forEach(
        (variable, value) ->
            assignments.add(
                new Assignment(output(assignments.size()), shownHere(named(value)), variable)));
    return recorded("What the probes read.", assignments);
  }

  private Stage currents(boolean halves, List<Expr> shown) {
    Equations.Current stated = part.block.current();
    Expr current = named(stated.value());
    Expr slope = named(stated.slope());
    Expr capacitive = named(part.block.capacitance()).mul((halves ? 2 : 1) / dt);
    Expr diagonal = slope.add(capacitive);
    Expr voltage = named(Expr.variable(VOLTAGE));
    if (copy == CopyPurpose.GRADIENT) {
      Expr change = Expr.variable("vm_next").sub(voltage);
      current = sensitivity(current).add(sensitivity(diagonal).mul(change));
    }
    // The host's own capacitive current counts from the voltage that it last solved for.
    if (halves || (copy == CopyPurpose.GRADIENT && part.fading.contains(VOLTAGE))) {
      Expr solved = Expr.variable(copy == CopyPurpose.MODEL ? "vm_solved" : "dvm_solved");
      current = current.add(diagonal.mul(solved.sub(shownHere(voltage))));
    }
    List<Assignment> assignments = new ArrayList<>();
    if (copy == CopyPurpose.SENSOR) {
      assignments.add(new Assignment("g_base", named(shown.get(0)).mul(HOLD), ""));
      assignments.add(new Assignment("v_base", sensitivity(named(shown.get(1))), ""));
    } else {
      Expr conductance = halves ? slope.add(capacitive.mul(0.5)) : slope;
      assignments.add(new Assignment("g_base", conductance, "conductance, uS"));
      assignments.add(new Assignment("i_base", current, "outward current, nA"));
      String solved = copy == CopyPurpose.MODEL ? "vm_solved" : "dvm_solved";
      assignments.add(new Assignment("v_base", Expr.variable(solved), ""));
    }
    assignments.addAll(stage("", stated.stored()).assignments());
    return recorded("The current of the next step, as a line in the voltage.", assignments);
  }

  private Stage stage(String purpose, Map<Variable, Expr> values) {
    List<Assignment> assignments = new ArrayList<>();
    values.forEach(
        (variable, value) -> {
          String target = names.of(variable);
          Expr formula = named(value);
          if (!formula.arguments().isEmpty()
              || formula.isConstant()
              || !formula.key().equals(target)) {
            assignments.add(new Assignment(target, formula, variable.name()));
            if (copy != CopyPurpose.MODEL) {
              assignments.add(
                  new Assignment(NmodlNames.sensitivity(target), sensitivity(formula), ""));
            }
          }
        });
    return recorded(purpose, assignments);
  }

  private Stage recorded(String purpose, List<Assignment> assignments) {
    used.addAll(new Tape(assignments.stream().map(Assignment::value).toList()).variables());
    return new Stage(purpose, assignments);
  }

  /** The value in the model, and its sensitivity in a shadow. */
  private Expr shownHere(Expr value) {
    return copy == CopyPurpose.MODEL ? value : sensitivity(value);
  }

  /** The expression over NMODL's names, with tuned parameters put in. */
  private Expr named(Expr expression) {
    return Symbols.replace(
            List.of(Symbols.replace(expression, part.tuned)),
            key -> {
              String text = names.of((Variable) key);
              byName.put(text, (Variable) key);
              return Expr.variable(text);
            })
        .get(0);
  }

  private Expr sensitivity(Expr named) {
    return Symbols.sensitivities(
            List.of(named),
            key -> {
              Variable variable = Objects.requireNonNull(byName.get(key));
              boolean varies =
                  variable.role() == Role.VOLTAGE
                      || variable.role() == Role.STATE
                      || seeded.contains(variable)
                      || part.remote.contains(variable);
              return varies ? Expr.variable(NmodlNames.sensitivity((String) key)) : Expr.ZERO;
            })
        .get(0);
  }

  /** Fills {@link #parameters} and {@link #seeds}, and returns the inputs. */
  private List<Variable> sortVariables() {
    List<Variable> driven = new ArrayList<>();
    for (Object key : used) {
      String text = (String) key;
      Variable variable = byName.get(text);
      Variable differentiated = byName.get(text.substring(1));
      if (variable != null && variable.role() == Role.FIXED) {
        parameters.put(text, variable);
      } else if (variable != null && variable.role() == Role.DRIVEN) {
        driven.add(variable);
      } else if (differentiated != null && seeded.contains(differentiated)) {
        seeds.put(text, differentiated);
      }
    }
    return driven;
  }
}
