package org.dualcable.formats.export;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.dualcable.ad.internal.Expr;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.internal.equations.Equations;
import org.dualcable.solver.internal.equations.Equations.Address;
import org.dualcable.solver.internal.equations.Equations.Role;
import org.dualcable.solver.internal.equations.Equations.Variable;
import org.dualcable.tuning.homeostasis.Homeostasis;

/** The homeostatic rule, as the current that moves a node whose voltage is a tuned parameter. */
final class HomeostaticCurrent {
  /** A sensor is two steps late, takes one to show its value, and is heard one step after that. */
  private static final int LATE = CopyPurpose.SENSOR.lag + 2;

  private static final Variable START = Equations.named("start");
  private static final Variable MIN = Equations.named("min");
  private static final Variable MAX = Equations.named("max");
  private static final Variable CAPACITANCE = Equations.named("capacitance");
  private static final Variable STEP_SIZE = Equations.named("step_size");
  private static final Variable WAITED = new Variable(Role.STATE, "steps_since_update", -1);

  /** Stands for a bound that is infinite. */
  private static final double FAR = 1e300;

  private final Homeostasis rule;
  private final double dt;
  private final long settling;
  private final long period;

  HomeostaticCurrent(Homeostasis rule, RunSettings settings) {
    this.rule = rule;
    dt = settings.dt();
    settling = Clock.settling(settings);
    period = Math.max(1, Math.round(rule.interval() / dt));
  }

  Part part() {
    Expr squares = Expr.ZERO;
    for (int i = 0; i < rule.tuned().size(); i++) {
      squares = squares.add(Expr.variable(gradient(i)).pow(2));
    }
    Expr step = Expr.variable(STEP_SIZE).mul(Expr.variable(gradient(0)));
    if (Double.isFinite(rule.clip())) {
      Expr norm = squares.sqrt();
      step = norm.sub(rule.clip()).select(step.mul(rule.clip()).div(norm), step);
    }
    Expr value = Expr.variable(Equations.VOLTAGE);
    Expr moved = value.sub(step);
    Expr min = Expr.variable(MIN);
    Expr max = Expr.variable(MAX);
    Expr bounded = min.sub(moved).select(min, moved.sub(max).select(max, moved));
    Expr waited = Expr.variable(WAITED);
    Expr current =
        waited.abs().select(Expr.ZERO, value.sub(bounded).mul(Expr.variable(CAPACITANCE)).div(dt));
    return new Part(
        "homeostasis",
        new Equations.Block(
            List.of(),
            List.of(),
            List.of(),
            Set.of(),
            Expr.variable(START),
            Expr.ZERO,
            Expr.ZERO,
            Map.of(WAITED, Expr.of((double) -(settling + period + LATE))),
            Map.of(WAITED, waited.sub((double) period - 1.5).select(Expr.ZERO, waited.add(1))),
            new Equations.Current(current, Expr.ZERO, Expr.ZERO, Map.of())));
  }

  /** The instance for the rule's parameter with this index. */
  Part.Instance instance(
      Address at, int parameter, double start, double capacitance, List<Address> gradient) {
    Homeostasis.Tuned tuned = rule.tuned().get(parameter);
    Map<Variable, Address> inputs = new HashMap<>();
    for (int i = 0; i < gradient.size(); i++) {
      inputs.put(gradient(i), gradient.get((parameter + i) % gradient.size()));
    }
    return new Part.Instance(
        at,
        Map.of(
            START, Quantity.of(start),
            MIN, Quantity.of(Math.max(-FAR, tuned.min())),
            MAX, Quantity.of(Math.min(FAR, tuned.max())),
            CAPACITANCE, Quantity.of(capacitance),
            STEP_SIZE, Quantity.of(rule.learningRate() * (period * dt))),
        inputs);
  }

  /** The error's sensitivity to the instance's own parameter, or to one of the others. */
  private static Variable gradient(int index) {
    return new Variable(Role.DRIVEN, index == 0 ? "gradient" : "other_gradient" + index, -1);
  }
}
