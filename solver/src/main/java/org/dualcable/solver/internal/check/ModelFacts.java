package org.dualcable.solver.internal.check;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.internal.check.Audit;
import org.dualcable.mechanisms.internal.check.Conditions;
import org.dualcable.solver.Model;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.internal.formulas.ContinuousForm;
import org.dualcable.solver.internal.plan.Group;
import org.dualcable.solver.internal.plan.Member;
import org.dualcable.solver.internal.plan.Plan;
import org.dualcable.solver.internal.plan.Switches;
import org.dualcable.solver.internal.stimuli.Playback;

/** What can be told of a model without running it: its size, its edges, its mechanisms' faults. */
public final class ModelFacts {
  public final Model model;

  /** The voltages and states. */
  public final int variables;

  /** Why the model has no continuous form, if it has none. */
  public final List<String> fixedStepReasons;

  private final Plan plan;

  public ModelFacts(Model model) {
    this.model = model;
    plan = new Plan(model, RunSettings.of(1, 1).withoutSensitivities(), cell -> true);
    int count = plan.sites.size();
    for (Group group : plan.groups) {
      count += group.count * group.members.stream().mapToInt(m -> m.states.size()).sum();
    }
    variables = count;
    fixedStepReasons = ContinuousForm.fixedStepReasons(plan);
  }

  /** A rough cost of a step, s. It is a count, so that the same runs are made on any machine. */
  public double secondsPerStep(RunSettings settings, int sensitivities) {
    double plain =
        switch (settings.backend()) {
          case COMPILED -> 8e-9 * (variables + 50);
          case DUAL, DERIVATIVE_STRUCTURE -> 1.5e-6 * (variables + 5);
        };
    return plain * (1 + sensitivities / 10.0) * (settings.isAdaptive() ? 3 : 1);
  }

  /**
   * Which samples lie clear of the edges of stimuli. At an edge a current has two values, and a
   * fixed step takes the edge's jump in a step or two, where the model takes microseconds.
   */
  public boolean[] clearOfEdges(double[] times, double span) {
    boolean[] clear = new boolean[times.length];
    Arrays.fill(clear, true);
    for (Switches.Switch edge : Switches.of(plan)) {
      double at = edge.time().value(model::value);
      int found = Arrays.binarySearch(times, at - 1e-6);
      for (int i = found < 0 ? ~found : found;
          i < times.length && times[i] <= at + span + 1e-6;
          i++) {
        clear[i] = false;
      }
    }
    return clear;
  }

  /**
   * Audits each mechanism with the values that it has at its first and last place in each group.
   */
  public void audit(Collection<String> faults, Collection<String> warnings) {
    Set<Conditions> distinct = new LinkedHashSet<>();
    double temperature = model.temperature().value(model::value);
    for (Group group : plan.groups) {
      for (Member member : group.members) {
        Mechanism mechanism = member.profile.mechanism();
        for (int row : isTheSolvers(mechanism) ? new int[0] : new int[] {0, group.count - 1}) {
          List<Double> values =
              member.parameters.stream()
                  .map(p -> p.quantities.get(row).value(model::value))
                  .toList();
          distinct.add(new Conditions(mechanism, values, temperature));
        }
      }
    }
    for (Conditions conditions : distinct) {
      Audit audit = new Audit(conditions, Audit.LOWEST_VOLTAGE, Audit.HIGHEST_VOLTAGE);
      faults.addAll(audit.faults());
      warnings.addAll(audit.warnings());
    }
  }

  /** The mechanisms that are rules for a step, and choose by a voltage or a state within them. */
  List<String> stepwiseChoosers() {
    List<String> names = new ArrayList<>();
    for (Group group : plan.groups) {
      for (Member member : group.members) {
        if (!member.profile.continuous().fixedStepReasons().isEmpty()
            && !names.contains(member.name)
            && Audit.choosesByState(member.profile.mechanism())) {
          names.add(member.name);
        }
      }
    }
    return names;
  }

  private static boolean isTheSolvers(Mechanism mechanism) {
    Package own = mechanism.getClass().getPackage();
    return own.equals(Playback.class.getPackage()) || own.equals(Plan.class.getPackage());
  }
}
