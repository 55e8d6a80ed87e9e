package org.dualcable.tuning.homeostasis;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Link;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.Unit;
import org.dualcable.solver.Cell;
import org.dualcable.solver.Model;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.Setup;

/** A rule's error as a mechanism that integrates it, so that it is compiled with the cell. */
final class ErrorIntegral extends Mechanism {
  static final String STATE = "integral";

  private final State integral = state(STATE);
  private final Quantity error;
  private final Map<String, Parameter> inputs = new HashMap<>();
  private final Map<String, Quantity> inputValues = new LinkedHashMap<>();
  private final Map<String, Link> variables = new HashMap<>();
  private final Map<String, State> concentrations = new HashMap<>();

  private ErrorIntegral(Homeostasis rule, Model model, Cell cell) {
    super(Homeostasis.ERROR);
    error = rule.values.error;
    for (String name : error.names()) {
      if (rule.values.inputs.containsKey(name)
          || model.parameters().containsKey(name)
          || model.constants().containsKey(name)
          || name.equals(Quantity.DISTANCE)) {
        Parameter input = parameter("input" + inputs.size(), 0, Unit.NONE);
        inputs.put(name, input);
        inputValues.put(input.name(), rule.values.inputs.getOrDefault(name, Quantity.named(name)));
      } else if (name.contains(".")) {
        variables.put(name, link("variable" + variables.size(), name));
      } else if (!name.equals("v") && !name.equals("t")) {
        concentrations.put(name, concentration(name, rule, cell));
      }
    }
    if (error.names().stream().allMatch(name -> name.equals("t") || inputs.containsKey(name))
        && rule.tuned().stream().noneMatch(tuned -> inputs.containsKey(tuned.parameter()))) {
      throw new ModelException(rule, "the error reads no variable, so no parameter can change it");
    }
  }

  /** The mechanism for one kind of cell, with its inputs bound to the model's values. */
  static Setup setup(Homeostasis rule, Model model, Cell cell) {
    ErrorIntegral mechanism = new ErrorIntegral(rule, model, cell);
    Setup setup = Setup.of(mechanism);
    for (Map.Entry<String, Quantity> input : mechanism.inputValues.entrySet()) {
      setup = setup.with(input.getKey(), input.getValue());
    }
    return setup;
  }

  private static State concentration(String name, Homeostasis rule, Cell cell) {
    return cell.paints().stream()
        .flatMap(paint -> paint.setup().mechanism().states().stream())
        .filter(state -> state.ion().isPresent() && state.name().equals(name))
        .findFirst()
        .orElseThrow(
            () ->
                new ModelException(
                    rule,
                    ("the error reads '%s', which is not v, t, a mechanism.state, a concentration"
                            + " that the cell simulates, a parameter or a constant")
                        .formatted(name)));
  }

  @Override
  public <T extends Real<T>> void define(Membrane<T> m) {
    T now = error.evaluate(m.dt(), name -> read(m, name));
    m.next(integral, m.get(integral).add(now.mul(m.dt())));
  }

  private <T extends Real<T>> T read(Membrane<T> m, String name) {
    Parameter input = inputs.get(name);
    if (input != null) {
      return m.get(input);
    }
    Link variable = variables.get(name);
    if (variable != null) {
      return m.get(variable);
    }
    State held = concentrations.get(name);
    if (held != null) {
      Ion ion = held.ion().orElseThrow();
      return held.isOutside() ? m.outside(ion) : m.inside(ion);
    }
    return name.equals("t") ? m.time() : m.voltage();
  }
}
