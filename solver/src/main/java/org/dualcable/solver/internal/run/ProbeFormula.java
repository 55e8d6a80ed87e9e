package org.dualcable.solver.internal.run;

import java.util.List;
import java.util.function.Function;
import org.dualcable.ad.Real;
import org.dualcable.mechanisms.internal.Evaluation;
import org.dualcable.mechanisms.internal.Signal;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.internal.compiled.RowFunction;
import org.dualcable.solver.internal.formulas.ContinuousForm;
import org.dualcable.solver.internal.formulas.Patch;
import org.dualcable.solver.internal.formulas.RowFormula;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.Group;
import org.dualcable.solver.internal.plan.IonPool;
import org.dualcable.solver.internal.plan.Plan;

/** What a probe computes from the states of a group. Equal formulas share their compiled code. */
record ProbeFormula(Group group, Kind kind, Object subject, Object detail) {
  enum Kind {
    FIXED,
    STATE,
    TIME_CONSTANT,
    CURRENT,
    ION,
    MEMBRANE_VOLTAGE,
    MEMBRANE_CURRENT
  }

  static ProbeFormula fixed(Group group, Column column) {
    return new ProbeFormula(group, Kind.FIXED, column, 0);
  }

  /** A state that is an algebraic function of the others. */
  static ProbeFormula state(Group group, int member, int state) {
    return new ProbeFormula(group, Kind.STATE, member, state);
  }

  static ProbeFormula timeConstant(Group group, int member, int state) {
    return new ProbeFormula(group, Kind.TIME_CONSTANT, member, state);
  }

  static ProbeFormula current(Group group, int member) {
    return new ProbeFormula(group, Kind.CURRENT, member, 0);
  }

  static ProbeFormula ion(Group group, IonPool pool, Signal signal) {
    return new ProbeFormula(group, Kind.ION, pool, signal);
  }

  static ProbeFormula ofMembrane(Group group, Kind kind) {
    return new ProbeFormula(group, kind, 0, 0);
  }

  /** The function, which is given the time. */
  RowFunction compile(Plan plan) {
    RunSettings settings = plan.settings;
    ContinuousForm form = settings.isAdaptive() ? new ContinuousForm(group) : null;
    RowFormula formula =
        new RowFormula() {
          @Override
          public <T extends Real<T>> List<T> apply(Function<Column, T> read, List<T> given) {
            Patch<T> patch = new Patch<>(group, read, given.get(0), settings.dt());
            return List.of(of(patch, form == null ? patch.currents() : form.evaluate(patch)));
          }
        };
    return new RowFunction(formula, 1, plan.lanes.count, settings.backend());
  }

  private <T extends Real<T>> T of(Patch<T> patch, List<Evaluation<T>> stated) {
    return switch (kind) {
      case FIXED -> patch.read.apply((Column) subject);
      case STATE -> patch.states.get((int) subject).get((int) detail);
      case TIME_CONSTANT -> patch.timeConstant((int) subject, (int) detail);
      case CURRENT -> stated.get((int) subject).total();
      case MEMBRANE_VOLTAGE -> patch.membraneVoltage();
      case MEMBRANE_CURRENT -> patch.membraneCurrent(stated);
      case ION ->
          detail.equals(Signal.TOTAL_CURRENT)
              ? patch.sum(stated, (IonPool) subject)
              : patch.ion((IonPool) subject, (Signal) detail);
    };
  }
}
