package org.dualcable.solver.internal.adaptive;

import java.util.Locale;
import org.dualcable.solver.DivergenceException;
import org.dualcable.solver.internal.compiled.ArrayStore;
import org.dualcable.solver.internal.engine.Diagnosis;
import org.dualcable.solver.internal.engine.NumberType;
import org.dualcable.solver.internal.plan.Group;
import org.dualcable.solver.internal.plan.Member;
import org.dualcable.solver.internal.plan.Plan;

/** Says where a step failed at every length. */
final class Stall {
  private Stall() {}

  /** From the numbers of the last try, with {@code error} its result. */
  static RuntimeException explain(
      BdfProgram program, ArrayStore store, History history, double error) {
    StateVectors vectors = program.vectors;
    double[] m = store.m;
    int worst = vectors.controlled[0];
    for (int entry : vectors.controlled) {
      if (!Double.isFinite(m[vectors.increment + entry] + m[vectors.gain + entry])) {
        return blame(program, history, entry, "has no finite rate of change");
      }
      worst = m[vectors.error + entry] > m[vectors.error + worst] ? entry : worst;
    }
    if (Double.isInfinite(error)) {
      return new Diagnosis<>(
              program.plan,
              history.point(0),
              NumberType.duals(program.plan.lanes.count),
              history.times[0])
          .explain();
    }
    return blame(program, history, worst, "changes faster than any step can follow");
  }

  private static RuntimeException blame(
      BdfProgram program, History history, int entry, String fault) {
    Plan plan = program.plan;
    String what = "the voltage";
    int node = entry - program.vectors.index(plan.voltage);
    for (Group group : plan.groups) {
      for (Member member : group.members) {
        for (int state = 0; state < member.states.size(); state++) {
          int row = entry - program.vectors.index(member.states.get(state));
          if (row >= 0 && row < group.count) {
            what = "state " + member.stateName(state) + " of mechanism " + member.name;
            node = group.nodes[row];
          }
        }
      }
    }
    return new DivergenceException(
        String.format(
            Locale.ROOT,
            "the simulation diverged at t = %.6g ms: %s %s at %s, where v = %.6g mV",
            history.times[0],
            what,
            fault,
            plan.sites.get(node).describe(),
            history.point(0).value(plan.voltage, node)));
  }
}
