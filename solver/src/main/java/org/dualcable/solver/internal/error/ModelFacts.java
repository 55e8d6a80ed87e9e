package org.dualcable.solver.internal.error;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.internal.check.Audit;
import org.dualcable.mechanisms.internal.check.Conditions;
import org.dualcable.solver.Model;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.internal.formulas.ContinuousForm;
import org.dualcable.solver.internal.plan.Group;
import org.dualcable.solver.internal.plan.Member;
import org.dualcable.solver.internal.plan.Plan;
import org.dualcable.solver.internal.plan.Switches;
import org.dualcable.solver.internal.plan.Wiring;
import org.dualcable.solver.internal.stimuli.Playback;

/** What can be told of a model without running it: its size, its edges, its mechanisms' faults. */
public final class ModelFacts {
  public final Model model;

  /** The voltages and states. */
  public final int variables;

  /** Why the model has no continuous form, if it has none. */
  public final List<String> fixedStepReasons;

  /** Those and the mechanisms' parameters, on which the slow back ends spend as much. */
  private final int terms;

  private final Plan plan;

  public ModelFacts(Model model) {
    this.model = model;
    plan = new Plan(model, RunSettings.of(1, 1).withoutSensitivities(), cell -> true);
    int count = plan.sites.size();
    for (Group group : plan.groups) {
      count += group.count * group.members.stream().mapToInt(m -> m.states.size()).sum();
    }
    variables = count;
    for (Group group : plan.groups) {
      count += group.count * group.members.stream().mapToInt(m -> m.parameters.size()).sum();
    }
    terms = count;
    fixedStepReasons = ContinuousForm.fixedStepReasons(plan);
  }

  /** A rough cost of a step, s. It is a count, so that the same runs are made on any machine. */
  public double secondsPerStep(RunSettings settings, int sensitivities) {
    double plain =
        switch (settings.backend()) {
          case COMPILED -> 8e-9 * (variables + 50);
          case DUAL, DERIVATIVE_STRUCTURE -> 1e-6 * (terms + 5);
        };
    return plain * (1 + sensitivities / 10.0) * (settings.isAdaptive() ? 3 : 1);
  }

  /** The names that an edge of a stimulus, or a given spike that arrives, at time 0 depends on. */
  public Set<String> movingTheStart() {
    return Stream.concat(
            Switches.of(plan).stream().map(Switches.Switch::time),
            plan.wiring.trains.stream().flatMap(this::arrivals))
        .filter(time -> Math.abs(time.value(model::value)) < 1e-9)
        .flatMap(time -> time.names().stream())
        .collect(Collectors.toSet());
  }

  private Stream<Quantity> arrivals(Wiring.Train train) {
    return train.connections().stream()
        .map(plan.wiring.delays.quantities::get)
        .flatMap(delay -> train.times().stream().limit(1).map(time -> time.add(delay)));
  }

  /** The times at which stimuli and mechanisms switch, ms. */
  double[] edges() {
    return Switches.of(plan).stream().mapToDouble(one -> one.time().value(model::value)).toArray();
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

  /**
   * The mechanisms that choose by a voltage or a state, through a {@code select}.
   *
   * @param stepwise whether to name only those that are rules for a step
   */
  public List<String> choosers(boolean stepwise) {
    List<String> names = new ArrayList<>();
    for (Group group : plan.groups) {
      for (Member member : group.members) {
        if (!(stepwise && member.profile.continuous().fixedStepReasons().isEmpty())
            && !isTheSolvers(member.profile.mechanism())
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
