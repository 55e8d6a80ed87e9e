package org.dualcable.solver.internal.formulas;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import org.dualcable.ad.Real;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.Group;
import org.dualcable.solver.internal.plan.IonPool;
import org.dualcable.solver.internal.plan.Member;
import org.dualcable.solver.internal.plan.Plan;
import org.dualcable.solver.internal.stimuli.Balance;
import org.jspecify.annotations.Nullable;

/** The voltage and states of one instance of a group at the start of a run. */
public final class InitialStates {
  private InitialStates() {}

  public static <T extends Real<T>> Map<Column, T> of(
      Plan plan, Group group, Function<Column, T> read) {
    Patch<T> patch = new Patch<>(group, read, read.apply(plan.columns.zero), plan.settings.dt());
    T zero = patch.time;
    patch.voltage = read.apply(group.initialVoltage);
    patch.states.forEach(states -> states.replaceAll(unused -> zero));
    Map<Column, T> written = new LinkedHashMap<>();
    for (IonPool pool : group.pools.values()) {
      start(patch, pool.insideState, pool.inside);
      start(patch, pool.outsideState, pool.outside);
      start(patch, pool.reversalState, pool.reversal);
      patch.totals.put(pool.ion.name(), zero);
      if (pool.total != null) {
        written.put(pool.total, zero);
      }
    }
    Map<Integer, Balance> balances = new TreeMap<>();
    for (int position : group.sources.values()) {
      if (group.members.get(position).profile.mechanism() instanceof Balance balance) {
        balances.put(position, balance);
        Balancing.guess(patch, position, balance);
      }
    }
    for (int i = 0; i < group.members.size(); i++) {
      if (balances.containsKey(i)) {
        continue;
      }
      Member member = group.members.get(i);
      Map<Integer, T> given = new HashMap<>();
      member.initial.forEach((state, column) -> given.put(state, read.apply(column)));
      patch.states.set(i, member.dynamics.initial(patch.around(member), given));
    }
    for (int i = 0; group.idealClamp != null && i < group.members.size(); i++) {
      Member member = group.members.get(i);
      if (member.initial.isEmpty() && member.profile.continuous().fixedStepReasons().isEmpty()) {
        patch.states.set(i, member.dynamics.settled(patch.around(member), patch.states.get(i)));
      }
    }
    balances.forEach((position, balance) -> Balancing.solve(patch, position, balance));
    if (group.isMembrane) {
      written.put(group.voltage, patch.voltage);
    }
    written.putAll(patch.statesByColumn());
    return written;
  }

  private static <T extends Real<T>> void start(
      Patch<T> patch, Group.@Nullable StateRef holder, Column value) {
    if (holder != null) {
      patch.states.get(holder.member()).set(holder.state(), patch.read.apply(value));
    }
  }
}
