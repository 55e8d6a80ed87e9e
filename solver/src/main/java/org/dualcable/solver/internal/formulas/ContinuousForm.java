package org.dualcable.solver.internal.formulas;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.dualcable.ad.Real;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Tape;
import org.dualcable.mechanisms.internal.ContinuousProfile;
import org.dualcable.mechanisms.internal.Evaluation;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.Group;
import org.dualcable.solver.internal.plan.IonPool;
import org.dualcable.solver.internal.plan.Member;
import org.dualcable.solver.internal.plan.Plan;
import org.dualcable.solver.internal.stimuli.Playback;
import org.dualcable.solver.internal.support.NameList;

/**
 * A group's differential equations at one instant: x' = f(x, v, t) for its states, and the outward
 * current I(x, v, t) in nA. Ion totals and algebraic states are worked out within it.
 */
public final class ContinuousForm {
  /** Algebraic states that still depend on themselves after this many passes form a loop. */
  private static final int MOST_PASSES = 5;

  /** The states that have a differential equation. The others change only at events. */
  public final List<Column> differential = new ArrayList<>();

  private final Group group;
  private final Set<Column> algebraic = new HashSet<>();
  private final int passes;

  public ContinuousForm(Group group) {
    this.group = group;
    boolean readsTotals = false;
    boolean feedsBack = false;
    for (Member member : group.members) {
      ContinuousProfile profile = member.profile.continuous();
      profile.differentialStates().forEach(state -> differential.add(member.states.get(state)));
      profile.algebraicStates().forEach(state -> algebraic.add(member.states.get(state)));
      readsTotals |= readsTotals(member);
      feedsBack |= readsTotals(member) && !member.profile.carried().isEmpty();
    }
    passes = feedsBack || !algebraic.isEmpty() ? countPasses() : readsTotals ? 2 : 1;
  }

  /** Sentences that name each part of a plan which has no continuous form. */
  public static List<String> fixedStepReasons(Plan plan) {
    Set<String> reasons = new LinkedHashSet<>();
    for (Group group : plan.groups) {
      boolean hasOwnReason = false;
      for (Member member : group.members) {
        List<String> own = new ArrayList<>(member.profile.continuous().fixedStepReasons());
        if (!member.noises.isEmpty() && !(member.profile.mechanism() instanceof Playback)) {
          own.add("draws noise");
        }
        if (!own.isEmpty()) {
          reasons.add("mechanism " + member.name + " " + own.get(0));
          hasOwnReason = true;
        }
      }
      if (!hasOwnReason && new ContinuousForm(group).passes > MOST_PASSES) {
        reasons.add(
            "a current or concentration of %s depends on its own value of the step before"
                .formatted(
                    NameList.list(group.members.stream().map(member -> member.name).toList())));
      }
    }
    return List.copyOf(reasons);
  }

  /** Whether a state is a function of the others, so that its column is not kept up to date. */
  public boolean isAlgebraic(Column state) {
    return algebraic.contains(state);
  }

  /** What each member states. The patch is left with its algebraic states and ion totals set. */
  public <T extends Real<T>> List<Evaluation<T>> evaluate(Patch<T> patch) {
    patch.isInstant = true;
    List<Evaluation<T>> stated = new ArrayList<>();
    for (int pass = 0; pass < passes; pass++) {
      pass(patch, stated);
    }
    return stated;
  }

  /** The rates of the {@link #differential} states, per ms, from what {@link #evaluate} gave. */
  public static <T extends Real<T>> List<T> rates(List<Evaluation<T>> stated) {
    List<T> rates = new ArrayList<>();
    stated.forEach(member -> rates.addAll(member.rates().values()));
    return rates;
  }

  private <T extends Real<T>> void pass(Patch<T> patch, List<Evaluation<T>> stated) {
    for (int i = 0; i < group.members.size(); i++) {
      Member member = group.members.get(i);
      if (i == stated.size()) {
        stated.add(member.dynamics.rates(patch.around(member), patch.states.get(i)));
      } else if (readsTotals(member) || !algebraic.isEmpty()) {
        stated.set(i, member.dynamics.rates(patch.around(member), patch.states.get(i)));
      }
      patch.states.set(i, stated.get(i).assignedStates());
    }
    for (IonPool pool : group.pools.values()) {
      if (pool.total != null) {
        patch.totals.put(pool.ion.name(), patch.sum(stated, pool));
      }
    }
  }

  /** Passes until no result reads a stored total or algebraic state. */
  private int countPasses() {
    Set<Column> stale = new HashSet<>(algebraic);
    group.pools.values().forEach(pool -> stale.add(pool.total));
    Patch<Expr> patch = new Patch<>(group, Expr::variable, Expr.variable("t"), 1);
    List<Evaluation<Expr>> stated = new ArrayList<>();
    for (int count = 1; count <= MOST_PASSES; count++) {
      pass(patch, stated);
      List<Expr> results = rates(stated);
      results.add(patch.sum(stated));
      patch.states.forEach(results::addAll);
      if (Collections.disjoint(new Tape(results).variables(), stale)) {
        return count;
      }
    }
    return MOST_PASSES + 1;
  }

  private static boolean readsTotals(Member member) {
    return !member.profile.totalsRead().isEmpty();
  }
}
