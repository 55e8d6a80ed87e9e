package org.dualcable.solver.internal.equations;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.dualcable.ad.internal.Expr;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.internal.equations.Equations.Block;
import org.dualcable.solver.internal.equations.Equations.Current;
import org.dualcable.solver.internal.equations.Equations.Role;
import org.dualcable.solver.internal.equations.Equations.Row;
import org.dualcable.solver.internal.equations.Equations.Variable;
import org.dualcable.solver.internal.formulas.Formulas;
import org.dualcable.solver.internal.formulas.InitialStates;
import org.dualcable.solver.internal.formulas.Patch;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.Group;
import org.dualcable.solver.internal.plan.Plan;
import org.dualcable.solver.internal.plan.Site;
import org.dualcable.solver.internal.step.FixedMethod;

/** Records each group's start, current and step as a block of {@link Equations}. */
final class BlockRecorder {
  private final Plan plan;
  private final Variables variables;

  BlockRecorder(Plan plan, Variables variables) {
    this.plan = plan;
    this.variables = variables;
  }

  Block block(Group group) {
    List<Column> named = variables.name(group);
    List<Row> rows = new ArrayList<>();
    for (int row = 0; row < group.count; row++) {
      Map<Variable, Quantity> fixed = new LinkedHashMap<>();
      for (Column column : named) {
        if (column.kind == Column.Kind.FIXED) {
          fixed.put(variables.of(column), column.quantities.get(row));
        }
      }
      Site site = group.entries.get(row).site();
      Site peer = group.isJunction() ? plan.sites.get(group.peers[row]) : site;
      rows.add(new Row(Equations.address(site), Equations.address(peer), fixed));
    }
    Formulas formulas = new Formulas(plan, FixedMethod.of(plan.settings.integrator()));
    Function<Column, Expr> withoutCapacitance =
        c -> c.equals(group.cm) ? Expr.ZERO : variables.read(c);
    Formulas.Linear<Expr> linear = formulas.linearise(group, withoutCapacitance);
    Map<Variable, Expr> initial =
        variables.byVariable(InitialStates.of(plan, group, variables::read));
    initial.remove(Equations.VOLTAGE);
    return new Block(
        group.entries.get(0).stack().stream().map(instance -> instance.setup).toList(),
        rows,
        named.stream().map(variables::of).filter(one -> one.role() == Role.DRIVEN).toList(),
        plan.forgetting.columns.stream()
            .map(column -> column.equals(plan.voltage) ? Equations.VOLTAGE : variables.find(column))
            .filter(Objects::nonNull)
            .collect(Collectors.toSet()),
        variables.read(group.initialVoltage),
        variables.read(group.area),
        variables.read(group.cm).mul(variables.read(group.area)).mul(Patch.NANOFARADS),
        initial,
        variables.byVariable(formulas.advance(group, variables::read)),
        new Current(
            linear.current(),
            linear.diagonal(),
            linear.peerSlope(),
            variables.byVariable(linear.stored())));
  }
}
