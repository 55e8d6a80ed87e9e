package org.dualcable.solver.internal.equations;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.dualcable.ad.internal.Expr;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.solver.internal.equations.Equations.Role;
import org.dualcable.solver.internal.equations.Equations.Variable;
import org.dualcable.solver.internal.formulas.Patch;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.Group;
import org.dualcable.solver.internal.plan.IonPool;
import org.dualcable.solver.internal.plan.Member;
import org.dualcable.solver.internal.plan.Plan;
import org.jspecify.annotations.Nullable;

/** The variables of {@link Equations}: one for each of a plan's columns. */
final class Variables {
  private final Plan plan;
  private final Map<Column, Variable> variables = new HashMap<>();

  Variables(Plan plan) {
    this.plan = plan;
    variables.put(plan.clock, Equations.TIME);
  }

  /** Gives the group's columns their variables, and lists those that only it has. */
  List<Column> name(Group group) {
    variables.put(group.voltage, Equations.VOLTAGE);
    variables.put(group.peerVoltage, Equations.PEER_VOLTAGE);
    Map<Column, String> names = new LinkedHashMap<>();
    names.put(group.area, "area");
    names.put(group.diameter, "diameter");
    names.put(group.temperature, "celsius");
    names.put(group.cm, "cm");
    names.put(group.initialVoltage, "v_init");
    for (IonPool pool : group.pools.values()) {
      String ion = pool.ion.name();
      names.put(pool.reversal, "e" + ion);
      names.put(pool.inside, ion + "i");
      names.put(pool.outside, ion + "o");
      names.put(Objects.requireNonNullElse(pool.total, plan.columns.zero), "i" + ion);
    }
    for (Member member : group.members) {
      Mechanism mechanism = member.profile.mechanism();
      for (int i = 0; i < member.parameters.size(); i++) {
        names.put(
            member.parameters.get(i), member.name + "." + mechanism.parameters().get(i).name());
      }
      for (int i = 0; i < member.states.size(); i++) {
        names.put(member.states.get(i), member.stateName(i));
      }
      for (int i = 0; i < member.noises.size(); i++) {
        names.put(member.noises.get(i), member.name + "." + mechanism.noises().get(i).name());
      }
      member.initial.forEach(
          (state, column) -> names.put(column, member.stateName(state) + ".init"));
      names.put(member.weight, member.name + ".weight");
    }
    names.remove(plan.columns.zero);
    names.forEach(
        (column, name) ->
            variables.put(column, new Variable(Role.valueOf(column.kind.name()), name, column.id)));
    return List.copyOf(names.keySet());
  }

  Variable of(Column column) {
    return Objects.requireNonNull(variables.get(column));
  }

  /** Nothing for a column whose group has not been named yet. */
  @Nullable Variable find(Column column) {
    return variables.get(column);
  }

  Expr read(Column column) {
    return column.equals(plan.columns.zero) ? Expr.ZERO : Expr.variable(of(column));
  }

  Map<Variable, Expr> byVariable(Map<Column, Expr> written) {
    Map<Variable, Expr> result = new LinkedHashMap<>();
    written.forEach((column, value) -> result.put(of(column), value));
    return result;
  }

  /** Electrodes are seen as in the step that has just ended. */
  Patch<Expr> patch(Group group) {
    double dt = plan.settings.dt();
    return new Patch<>(group, this::read, Expr.variable(Equations.TIME).sub(dt / 2), dt);
  }
}
