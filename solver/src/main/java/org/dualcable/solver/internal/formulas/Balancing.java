package org.dualcable.solver.internal.formulas;

import java.util.List;
import org.dualcable.ad.Real;
import org.dualcable.mechanisms.internal.Evaluation;
import org.dualcable.solver.internal.plan.IonPool;
import org.dualcable.solver.internal.plan.Member;
import org.dualcable.solver.internal.stimuli.Balance;

/** Solves for the parameter of a {@link Balance}, in which the current must be linear. */
final class Balancing {
  private Balancing() {}

  /** Gives the balance at a position the parameter's own value, for the other starting states. */
  static <T extends Real<T>> void guess(Patch<T> patch, int position, Balance balance) {
    for (Member member : patch.group.members) {
      for (int i = 0; i < member.parameters.size(); i++) {
        if (member.parameterName(i).equals(balance.variable())) {
          patch.states.set(position, List.of(patch.read.apply(member.parameters.get(i))));
        }
      }
    }
  }

  /** x = x0 - I(x0) / (I(x0 + 1) - I(x0)), once all states have their starting values. */
  static <T extends Real<T>> void solve(Patch<T> patch, int position, Balance balance) {
    T guess = patch.states.get(position).get(0);
    T current = current(patch, balance);
    patch.states.set(position, List.of(guess.add(1)));
    T slope = current(patch, balance).sub(current);
    patch.states.set(position, List.of(guess.sub(current.div(slope))));
  }

  /** mA/cm². */
  private static <T extends Real<T>> T current(Patch<T> patch, Balance balance) {
    boolean all = balance.currents.isEmpty();
    List<Evaluation<T>> stated = patch.currents();
    T sum = patch.dt.constant(0);
    for (int i = 0; i < stated.size(); i++) {
      Member member = patch.group.members.get(i);
      if (!member.isPoint && (all || balance.currents.contains(member.name))) {
        sum = stated.get(i).ionCurrents().values().stream().reduce(sum, T::sub);
        sum = sum.add(stated.get(i).total());
      }
    }
    for (IonPool pool : patch.group.pools.values()) {
      if (all || balance.currents.contains("i" + pool.ion.name())) {
        sum = sum.add(patch.sum(stated, pool));
      }
    }
    return sum;
  }
}
