package org.dualcable.solver.internal.equations;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.dualcable.ad.internal.Expr;
import org.dualcable.solver.internal.equations.Equations.Input;
import org.dualcable.solver.internal.equations.Equations.Variable;
import org.dualcable.solver.internal.formulas.Patch;
import org.dualcable.solver.internal.plan.Assembly;
import org.dualcable.solver.internal.plan.Group;
import org.dualcable.solver.internal.plan.Member;
import org.dualcable.solver.internal.plan.Plan;

/** Records what a spike does to each synapse, for {@link Equations}. */
final class InputRecorder {
  private final Plan plan;
  private final Variables variables;

  InputRecorder(Plan plan, Variables variables) {
    this.plan = plan;
    this.variables = variables;
  }

  List<Input> inputs() {
    List<Input> inputs = new ArrayList<>();
    for (Assembly.Connection connection : plan.assembly.connections) {
      Group.Slot slot = Objects.requireNonNull(connection.instance().slot);
      Member member = slot.group().members.get(slot.member());
      Patch<Expr> patch = variables.patch(slot.group());
      List<Expr> states = patch.states.get(slot.member());
      patch.time = Expr.variable(Equations.ARRIVAL);
      List<Expr> direct = member.dynamics.receive(patch.around(member), states);
      patch.dt = patch.time.sub(Expr.variable(Equations.TIME));
      List<Expr> before = member.dynamics.advance(patch.around(member), states);
      patch.dt = Expr.of(plan.settings.dt());
      List<Expr> after = member.dynamics.receive(patch.around(member), before);
      Map<Variable, Expr> received = new LinkedHashMap<>();
      Map<Variable, Expr> jumps = new LinkedHashMap<>();
      for (int i = 0; i < states.size(); i++) {
        if (!direct.get(i).equals(states.get(i))) {
          received.put(variables.of(member.states.get(i)), direct.get(i));
          jumps.put(variables.of(member.states.get(i)), after.get(i).sub(before.get(i)));
        }
      }
      int block = plan.groups.indexOf(slot.group());
      inputs.add(
          new Input(
              connection.synapse(),
              plan.wiring.delays.quantities.get(inputs.size()),
              block,
              slot.row(),
              slot.member(),
              received,
              jumps));
    }
    return inputs;
  }
}
