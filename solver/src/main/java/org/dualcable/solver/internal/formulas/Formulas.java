package org.dualcable.solver.internal.formulas;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.dualcable.ad.Real;
import org.dualcable.ad.internal.Slope;
import org.dualcable.mechanisms.internal.Evaluation;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.Group;
import org.dualcable.solver.internal.plan.IonPool;
import org.dualcable.solver.internal.plan.Member;
import org.dualcable.solver.internal.plan.Plan;

/**
 * The update formulas for one instance of a group. Each reads columns through a function and
 * returns what to write. The object engines run them, and the compiled engine records them.
 */
public final class Formulas {

  /**
   * An instance's part of the voltage equation, in nA and µS: {@code current + diagonal (v' - v) +
   * peerSlope (peer' - peer)} leaves its node.
   *
   * @param stored what computing the currents sets for the states to read
   */
  public record Linear<T extends Real<T>>(
      T current, T diagonal, T peerSlope, Map<Column, T> stored) {
    /** The current that enters the node when the voltages fall by the given amounts. */
    public T entering(T drop, T peerDrop) {
      return diagonal.mul(drop).add(peerSlope.mul(peerDrop)).sub(current);
    }
  }

  private final Plan plan;
  private final FixedScheme scheme;
  private final double dt;

  public Formulas(Plan plan, FixedScheme scheme) {
    this.plan = plan;
    this.scheme = scheme;
    dt = plan.settings.dt();
  }

  /** Whether the voltage equations are solved for a time before the step's end. */
  public boolean extrapolatesVoltage() {
    return scheme.implicitFraction() < 1;
  }

  /** v(t + dt) = (v(t + θ dt) - (1 - θ) v(t)) / θ, for the implicit fraction θ. */
  public <T extends Real<T>> T endVoltage(T start, T solved) {
    double gain = 1 / scheme.implicitFraction();
    return extrapolatesVoltage() ? solved.mul(gain).sub(start.mul(gain - 1)) : solved;
  }

  /** The currents, linearised about the present voltage, for a step that the clock starts. */
  public <T extends Real<T>> Linear<T> linearise(Group group, Function<Column, T> read) {
    Patch<Slope<T>> patch = sloped(group, read);
    patch.voltage = Slope.variable(read.apply(group.voltage));
    List<Evaluation<Slope<T>>> stated = patch.currents();
    Slope<T> current = patch.sum(stated);
    Map<Column, T> stored = new LinkedHashMap<>();
    for (int i = 0; i < stated.size(); i++) {
      Member member = group.members.get(i);
      for (int state = 0; state < member.states.size(); state++) {
        if (member.profile.stores(state)) {
          stored.put(member.states.get(state), stated.get(i).assignedStates().get(state).value());
        }
      }
    }
    for (IonPool pool : group.pools.values()) {
      if (pool.total != null) {
        stored.put(pool.total, patch.sum(stated, pool).value());
      }
    }
    T peerSlope = current.value().constant(0);
    if (group.isJunction()) {
      Patch<Slope<T>> across = sloped(group, read);
      across.peerVoltage = Slope.variable(read.apply(group.peerVoltage));
      peerSlope = across.sum(across.currents()).slope();
    }
    double implicitStep = scheme.implicitFraction() * dt;
    T capacitive =
        read.apply(group.cm).mul(read.apply(group.area).mul(Patch.NANOFARADS / implicitStep));
    // On the way to a reset, di/dv can fall below -C/dt, where an implicit step turns back.
    T conductance = resetsVoltage(group) ? current.slope().max(0) : current.slope();
    return new Linear<>(current.value(), conductance.add(capacitive), peerSlope, stored);
  }

  private static boolean resetsVoltage(Group group) {
    return group.members.stream()
        .flatMap(member -> member.profile.events().stream())
        .anyMatch(event -> event.voltage().isPresent());
  }

  private <T extends Real<T>> Patch<Slope<T>> sloped(Group group, Function<Column, T> read) {
    Slope<T> middle = Slope.fixed(read.apply(plan.clock).add(dt / 2));
    return new Patch<>(group, column -> Slope.fixed(read.apply(column)), middle, dt);
  }

  /** The states after one of their turns in a step, which the clock starts. */
  public <T extends Real<T>> Map<Column, T> advance(Group group, Function<Column, T> read) {
    return scheme.advanceStates(group, read, read.apply(plan.clock), dt);
  }

  /**
   * What a spike adds to a member's states, which are {@code states} at {@code stepStart}. They are
   * first carried to the arrival, so that the jump has the right derivative by its time.
   */
  public <T extends Real<T>> List<T> jump(
      Group.Slot slot, Function<Column, T> read, List<T> states, T stepStart, T arrival) {
    Member member = slot.group().members.get(slot.member());
    Patch<T> patch = new Patch<>(slot.group(), read, arrival, dt);
    if (member.profile.superposes()) {
      List<T> atRest = Collections.nCopies(states.size(), arrival.constant(0));
      return member.dynamics.receive(patch.around(member), atRest);
    }
    patch.dt = arrival.sub(stepStart);
    List<T> before = member.dynamics.advance(patch.around(member), states);
    patch.dt = arrival.constant(dt);
    List<T> jump = new ArrayList<>(member.dynamics.receive(patch.around(member), before));
    for (int i = 0; i < jump.size(); i++) {
      jump.set(i, jump.get(i).sub(before.get(i)));
    }
    return jump;
  }
}
