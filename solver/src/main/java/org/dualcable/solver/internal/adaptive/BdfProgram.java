package org.dualcable.solver.internal.adaptive;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.dualcable.ad.Real;
import org.dualcable.ad.internal.SparseSlopes;
import org.dualcable.ad.internal.kernel.Combination;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.internal.compiled.ArrayStore;
import org.dualcable.solver.internal.compiled.CableSystem;
import org.dualcable.solver.internal.compiled.Gathering;
import org.dualcable.solver.internal.compiled.GroupFormula;
import org.dualcable.solver.internal.compiled.GroupRoutine;
import org.dualcable.solver.internal.compiled.Layout;
import org.dualcable.solver.internal.formulas.ContinuousForm;
import org.dualcable.solver.internal.formulas.InitialStates;
import org.dualcable.solver.internal.plan.Group;
import org.dualcable.solver.internal.plan.Plan;

/** A plan's code for adaptive steps. It holds no numbers, so copies of a simulation share it. */
final class BdfProgram {
  final Plan plan;
  final List<ContinuousForm> forms;
  final StateVectors vectors;
  final CableSystem system;
  final Slide slide;
  final Watchers watchers;

  final ErrorFormula errorFormula;
  final Gathering[] gathers;

  /** These and the routines below are by group; those with nothing to do are left out. */
  final List<GroupRoutine> initialise = new ArrayList<>();

  final List<GroupRoutine> linearise = new ArrayList<>();
  final List<GroupRoutine> update = new ArrayList<>();
  final List<GroupRoutine> voltageTangents = new ArrayList<>();
  final List<GroupRoutine> stateTangents = new ArrayList<>();
  final GroupRoutine judge;

  /** By the count of their terms, less one. */
  final Combination[] combinations = new Combination[StateVectors.SLOTS];

  /** The address of a combination's coefficients. */
  final int coefficients;

  /** Without feedback through some state, a cable only relaxes. */
  final boolean canRing;

  BdfProgram(Plan plan) {
    this.plan = plan;
    forms = plan.groups.stream().map(ContinuousForm::new).toList();
    refuseFixedStepParts(plan);
    vectors = new StateVectors(plan, forms);
    Layout layout = vectors.layout;
    system = new CableSystem(plan, layout, layout.rows(plan.voltage));
    List<BdfFormulas> formulas = new ArrayList<>();
    for (int i = 0; i < forms.size(); i++) {
      formulas.add(new BdfFormulas(forms.get(i), vectors, system.terms.get(i)));
      compile(plan.groups.get(i), formulas.get(i), !forms.get(i).differential.isEmpty());
    }
    canRing = formulas.stream().anyMatch(group -> group.hasFeedback);
    errorFormula = new ErrorFormula(vectors);
    judge = new GroupRoutine(plan, layout, vectors.size, false, errorFormula);
    slide = new Slide(plan, vectors, formulas);
    watchers = new Watchers(plan, layout, forms);

    gathers =
        plan.gathers.stream()
            .map(gather -> new Gathering(gather, plan, layout))
            .toArray(Gathering[]::new);
    Arrays.setAll(combinations, i -> new Combination(i + 1));
    coefficients = layout.arena.allocate(combinations.length);
  }

  private static void refuseFixedStepParts(Plan plan) {
    List<String> reasons = new ArrayList<>(ContinuousForm.fixedStepReasons(plan));
    if (plan.settings.forgettingRate() > 0 || plan.settings.localSensitivities()) {
      reasons.add("local and fading sensitivities, as homeostasis uses, belong to each step");
    }
    if (!reasons.isEmpty()) {
      throw new ModelException(
          "the model needs fixed steps, but the integrator is adaptive: "
              + String.join("; ", reasons));
    }
  }

  /** A lambda cannot be generic, so one class serves all of a group's formulas. */
  private record Stage(BdfFormulas formulas, Turn turn) implements GroupFormula {
    @Override
    public <T extends Real<T>> void apply(Ports<T> ports) {
      switch (turn) {
        case LINEARISE -> formulas.linearise(ports);
        case UPDATE -> formulas.update(ports);
        case VOLTAGE_TANGENTS -> formulas.voltageTangents(ports);
        case STATE_TANGENTS -> formulas.stateTangents(ports);
      }
    }
  }

  private enum Turn {
    LINEARISE,
    UPDATE,
    VOLTAGE_TANGENTS,
    STATE_TANGENTS
  }

  private void compile(Group group, BdfFormulas formulas, boolean hasStates) {
    GroupFormula start =
        new GroupFormula() {
          @Override
          public <T extends Real<T>> void apply(Ports<T> ports) {
            // As unknowns, so that quotients take their limits as they do in the steps.
            InitialStates.of(plan, group, column -> SparseSlopes.unknown(ports.apply(column), 0))
                .forEach(
                    (column, number) -> {
                      ports.writeValue(column, number.value());
                      ports.writeTangents(column, number.value());
                    });
          }
        };
    initialise.add(routine(group, true, start));
    linearise.add(routine(group, false, new Stage(formulas, Turn.LINEARISE)));
    if (hasStates) {
      update.add(routine(group, false, new Stage(formulas, Turn.UPDATE)));
    }
    if (plan.lanes.count > 0) {
      voltageTangents.add(routine(group, true, new Stage(formulas, Turn.VOLTAGE_TANGENTS)));
    }
    if (plan.lanes.count > 0 && hasStates) {
      stateTangents.add(routine(group, true, new Stage(formulas, Turn.STATE_TANGENTS)));
    }
  }

  private GroupRoutine routine(Group group, boolean withTangents, GroupFormula formula) {
    return new GroupRoutine(plan, vectors.layout, group.count, withTangents, formula);
  }

  /** Recomputes what follows from the parameters alone, if one has changed. */
  void prepare(ArrayStore store) {
    if (store.takeFixedChange()) {
      for (List<GroupRoutine> routines :
          List.of(
              initialise,
              linearise,
              update,
              voltageTangents,
              stateTangents,
              watchers.routines,
              List.of(judge))) {
        routines.forEach(routine -> routine.prepare(store));
      }
    }
  }

  /** Gives point groups the voltages of their nodes, with their tangents. */
  void gather(double[] m) {
    for (Gathering gather : gathers) {
      gather.run(m);
    }
  }
}
