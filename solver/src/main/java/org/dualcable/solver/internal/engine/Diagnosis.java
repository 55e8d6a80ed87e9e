package org.dualcable.solver.internal.engine;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.dualcable.ad.Real;
import org.dualcable.ad.internal.Slope;
import org.dualcable.mechanisms.internal.Evaluation;
import org.dualcable.solver.DivergenceException;
import org.dualcable.solver.internal.formulas.Patch;
import org.dualcable.solver.internal.plan.Group;
import org.dualcable.solver.internal.plan.Member;
import org.dualcable.solver.internal.plan.Plan;
import org.dualcable.solver.internal.plan.Site;
import org.dualcable.solver.internal.support.NameList;

/** Finds where a simulation first stopped being finite. */
public final class Diagnosis<T extends Real<T>> {
  private final Plan plan;
  private final StateView engine;
  private final NumberType<T> numbers;
  private final double time;

  public Diagnosis(Plan plan, StateView engine, NumberType<T> numbers, double time) {
    this.plan = plan;
    this.engine = engine;
    this.time = time;
    this.numbers = numbers;
  }

  /** Causes are tried from the earliest to the latest: values come before their tangents. */
  public DivergenceException explain() {
    String cause =
        find(false, false)
            .or(() -> find(true, false))
            .or(() -> find(false, true))
            .or(() -> find(true, true))
            .orElseGet(this::blameVoltage);
    return new DivergenceException(
        String.format(Locale.ROOT, "the simulation diverged at t = %.6g ms: %s", time, cause));
  }

  private Optional<String> find(boolean inCurrents, boolean inTangents) {
    for (Group group : plan.groups) {
      for (int row = 0; row < group.count; row++) {
        Site site = group.entries.get(row).site();
        Optional<String> fault =
            inCurrents ? inCurrents(group, row, inTangents) : inStates(group, row, inTangents);
        if (fault.isPresent()) {
          double voltage = engine.value(group.voltage, row);
          return Optional.of(
              String.format(
                  Locale.ROOT,
                  "%s at %s, where v = %.6g mV",
                  fault.get(),
                  site.describe(),
                  voltage));
        }
      }
    }
    return Optional.empty();
  }

  private Optional<String> inStates(Group group, int row, boolean inTangents) {
    for (Member member : group.members) {
      for (int i = 0; i < member.states.size(); i++) {
        String what = "state " + member.stateName(i) + " of mechanism " + member.name;
        Optional<String> fault =
            fault(numbers.read(engine, member.states.get(i), row), what, group, row, inTangents);
        if (fault.isPresent()) {
          return fault;
        }
      }
    }
    return Optional.empty();
  }

  private Optional<String> inCurrents(Group group, int row, boolean inTangents) {
    double dt = plan.settings.dt();
    Slope<T> middle = Slope.fixed(numbers.zero.constant(time + dt / 2));
    Patch<Slope<T>> patch =
        new Patch<>(group, column -> Slope.fixed(numbers.read(engine, column, row)), middle, dt);
    // A failed solve has spread its fault to the tangents of every voltage.
    patch.voltage = Slope.variable(numbers.given(patch.voltage.value()));
    List<Evaluation<Slope<T>>> stated = patch.currents();
    for (int i = 0; i < stated.size(); i++) {
      Slope<T> current = stated.get(i).total();
      String what = "the current of mechanism " + group.members.get(i).name;
      Optional<String> fault =
          fault(current.value().add(current.slope()), what, group, row, inTangents);
      if (fault.isPresent()) {
        return fault;
      }
    }
    return Optional.empty();
  }

  private Optional<String> fault(T number, String what, Group group, int row, boolean inTangents) {
    if (!inTangents) {
      return Double.isFinite(numbers.value(number))
          ? Optional.empty()
          : Optional.of(what + " is not finite");
    }
    double[] sensitivities =
        plan.lanes.unpack(numbers.tangents(number), group.entries.get(row).site().cell);
    for (int i = 0; i < sensitivities.length; i++) {
      if (!Double.isFinite(sensitivities[i])) {
        return Optional.of(
            "the sensitivity of "
                + what
                + " to "
                + plan.lanes.parameters.get(i)
                + " is not finite");
      }
    }
    return Optional.empty();
  }

  private String blameVoltage() {
    int largest = 0;
    for (int node = 0; node < plan.sites.size(); node++) {
      if (!(Math.abs(engine.value(plan.voltage, node))
          <= Math.abs(engine.value(plan.voltage, largest)))) {
        largest = node;
      }
    }
    Site site = plan.sites.get(largest);
    return String.format(
        Locale.ROOT,
        "the voltage or its sensitivities overflowed; v was largest, %.6g mV, at %s, with mechanisms %s",
        engine.value(plan.voltage, largest),
        site.describe(),
        NameList.list(site.stack.stream().map(instance -> instance.setup.name()).toList()));
  }
}
