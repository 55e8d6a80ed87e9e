package org.dualcable.solver.internal.formulas;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Predicate;
import org.dualcable.ad.Real;
import org.dualcable.ad.internal.Slope;
import org.dualcable.mechanisms.internal.Evaluation;
import org.dualcable.mechanisms.internal.Phase;
import org.dualcable.mechanisms.internal.Signal;
import org.dualcable.mechanisms.internal.Surroundings;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.Group;
import org.dualcable.solver.internal.plan.IonPool;
import org.dualcable.solver.internal.plan.Member;
import org.dualcable.solver.internal.stimuli.Playback;
import org.jspecify.annotations.Nullable;

/**
 * One instance of a group while a formula works on it: what its mechanisms read, and their states.
 */
public final class Patch<T extends Real<T>> {
  /** nF of 1 µm² at 1 µF/cm². */
  public static final double NANOFARADS = 1e-5;

  /** nA through 1 µm² at 1 mA/cm². */
  private static final double NANOAMPS = 1e-2;

  public final Group group;
  public final Function<Column, T> read;

  /** By member. A formula replaces a member's list as it advances it. */
  public final List<List<T>> states = new ArrayList<>();

  /** Ion currents in mA/cm² by name, where a formula has newer ones than the stored. */
  public final Map<String, T> totals = new HashMap<>();

  public T voltage;
  T peerVoltage;
  public T time;
  public T dt;
  private @Nullable T commanded;

  /** Whether it stands for one instant of the differential equations, and not for a step. */
  boolean isInstant;

  public Patch(Group group, Function<Column, T> read, T time, double dt) {
    this.group = group;
    this.read = read;
    this.time = time;
    this.dt = time.constant(dt);
    voltage = read.apply(group.voltage);
    peerVoltage = read.apply(group.peerVoltage);
    for (Member member : group.members) {
      List<T> own = new ArrayList<>();
      member.states.forEach(column -> own.add(read.apply(column)));
      states.add(own);
    }
  }

  public Surroundings<T> around(Member member) {
    return (signal, which) ->
        switch (signal) {
          case VOLTAGE -> member.isMirror ? peerVoltage : membraneVoltage();
          case PEER_VOLTAGE -> peerVoltage;
          case TIME -> member.timeOffset == null ? time : time.add(read.apply(member.timeOffset));
          case DT -> dt;
          case TEMPERATURE -> read.apply(group.temperature);
          case DIAMETER -> read.apply(member.isMirror ? group.mirrorDiameter : group.diameter);
          case AREA -> read.apply(member.isMirror ? group.mirrorArea : group.area);
          case WEIGHT -> read.apply(member.weight);
          case PARAMETER -> parameter(member, (int) which);
          case LINK -> link(member, (int) which);
          case NOISE -> read.apply(member.noises.get((int) which));
          case REVERSAL, INSIDE, OUTSIDE, TOTAL_CURRENT -> ion(group.pool(which), signal);
        };
  }

  /** What mechanisms see: the compartment's voltage, or the command of an ideal clamp. */
  public T membraneVoltage() {
    Member clamp = group.idealClamp;
    if (clamp == null) {
      return voltage;
    }
    if (commanded == null) {
      commanded = command(clamp, time);
    }
    return commanded;
  }

  private T command(Member clamp, T at) {
    T own = clamp.timeOffset == null ? at : at.add(read.apply(clamp.timeOffset));
    Surroundings<T> around = around(clamp);
    Surroundings<T> then =
        (signal, which) -> signal == Signal.TIME ? own : around.read(signal, which);
    return clamp.dynamics.rates(then, new ArrayList<T>()).total();
  }

  private T parameter(Member member, int index) {
    T given = group.sources.isEmpty() ? null : given(member.parameterName(index));
    return given != null ? given : read.apply(member.parameters.get(index));
  }

  private T link(Member member, int index) {
    Group.StateRef target = member.links.get(index);
    if (target.equals(Member.PLAYED)) {
      return Objects.requireNonNull(given(member.linkName(index)));
    }
    return target.equals(Member.VOLTAGE)
        ? membraneVoltage()
        : target.equals(Member.PEER_VOLTAGE) ? peerVoltage : state(target);
  }

  /** The value of a variable, if it is played or balanced. */
  private @Nullable T given(String variable) {
    Integer position = group.sources.get(variable);
    if (position == null) {
      return null;
    }
    Member source = group.members.get(position);
    return source.profile.mechanism() instanceof Playback.Variable played
        ? played.value(
            Evaluation.of(
                played, isInstant ? Phase.RATES : Phase.CURRENT, around(source), List.of()))
        : states.get(position).get(0);
  }

  public T ion(IonPool pool, Signal signal) {
    if (!group.sources.isEmpty() && signal != Signal.TOTAL_CURRENT) {
      String ion = pool.ion.name();
      T given =
          given(
              signal == Signal.REVERSAL ? "e" + ion : ion + (signal == Signal.INSIDE ? "i" : "o"));
      if (given != null) {
        return given;
      }
    }
    return switch (signal) {
      case INSIDE -> concentration(pool.insideState, pool.inside);
      case OUTSIDE -> concentration(pool.outsideState, pool.outside);
      case REVERSAL ->
          pool.nernst
              ? pool.ion.nernst(
                  ion(pool, Signal.INSIDE),
                  ion(pool, Signal.OUTSIDE),
                  read.apply(group.temperature))
              : concentration(pool.reversalState, pool.reversal);
      default ->
          totals.getOrDefault(
              pool.ion.name(), pool.total == null ? dt.constant(0) : read.apply(pool.total));
    };
  }

  /** -1 / (∂x'/∂x) for one differential state x, ms. For a gate it is 1 / (α + β). */
  public T timeConstant(int member, int state) {
    Surroundings<T> around = around(group.members.get(member));
    Surroundings<Slope<T>> held = (signal, which) -> Slope.fixed(around.read(signal, which));
    List<Slope<T>> varied = new ArrayList<>(states.get(member).stream().map(Slope::fixed).toList());
    varied.set(state, Slope.variable(states.get(member).get(state)));
    Slope<T> rate = group.members.get(member).dynamics.rates(held, varied).rates().get(state);
    return Objects.requireNonNull(rate).slope().divInto(-1);
  }

  /** Advances each member's states over {@link #dt}, in turn, with the voltage held. */
  public void advanceMembers() {
    if (group.idealClamp != null) {
      // Held at the step's middle, a command is followed to second order.
      commanded = command(group.idealClamp, time.sub(dt.mul(0.5)));
    }
    for (int i = 0; i < states.size(); i++) {
      Member member = group.members.get(i);
      states.set(i, member.dynamics.advance(around(member), states.get(i)));
    }
  }

  /** The present states of all members. */
  public Map<Column, T> statesByColumn() {
    Map<Column, T> written = new LinkedHashMap<>();
    for (int i = 0; i < states.size(); i++) {
      List<Column> columns = group.members.get(i).states;
      for (int state = 0; state < columns.size(); state++) {
        written.put(columns.get(state), states.get(i).get(state));
      }
    }
    return written;
  }

  /** What each member says of its currents. */
  public List<Evaluation<T>> currents() {
    List<Evaluation<T>> stated = new ArrayList<>();
    for (int i = 0; i < states.size(); i++) {
      Member member = group.members.get(i);
      stated.add(member.dynamics.currents(around(member), states.get(i)));
    }
    return stated;
  }

  /** The outward current that charges the compartment, nA. An ideal clamp supplies all of it. */
  public T sum(List<Evaluation<T>> stated) {
    return group.idealClamp == null ? membraneCurrent(stated) : dt.constant(0);
  }

  /** The outward current of all members but an ideal clamp, nA. */
  public T membraneCurrent(List<Evaluation<T>> stated) {
    T density = part(stated, m -> !m.isPoint && !m.isMirror, Evaluation::total);
    return density
        .mul(read.apply(group.area).mul(NANOAMPS))
        .add(part(stated, m -> m.isPoint && !m.isMirror, Evaluation::total));
  }

  /** The outward current that an ion carries, mA/cm². */
  public T sum(List<Evaluation<T>> stated, IonPool pool) {
    Function<Evaluation<T>, T> carried =
        one -> one.ionCurrents().getOrDefault(pool.ion, dt.constant(0));
    T points =
        part(stated, m -> m.isPoint, carried).div(read.apply(group.mirrorArea).mul(NANOAMPS));
    return part(stated, m -> !m.isPoint, carried).add(points);
  }

  private T part(
      List<Evaluation<T>> stated, Predicate<Member> counts, Function<Evaluation<T>, T> current) {
    T sum = null;
    for (int i = 0; i < stated.size(); i++) {
      Member member = group.members.get(i);
      if (counts.test(member) && !member.equals(group.idealClamp)) {
        T term = current.apply(stated.get(i));
        sum = sum == null ? term : sum.add(term);
      }
    }
    return sum == null ? dt.constant(0) : sum;
  }

  private T concentration(Group.@Nullable StateRef holder, Column otherwise) {
    return holder == null ? read.apply(otherwise) : state(holder);
  }

  private T state(Group.StateRef reference) {
    return states.get(reference.member()).get(reference.state());
  }
}
