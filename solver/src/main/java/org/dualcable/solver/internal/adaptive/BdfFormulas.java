package org.dualcable.solver.internal.adaptive;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import org.dualcable.ad.Real;
import org.dualcable.ad.internal.SparseSlopes;
import org.dualcable.mechanisms.internal.Evaluation;
import org.dualcable.mechanisms.internal.SparseSystem;
import org.dualcable.solver.internal.compiled.CableSystem;
import org.dualcable.solver.internal.compiled.GroupFormula;
import org.dualcable.solver.internal.compiled.Layout;
import org.dualcable.solver.internal.formulas.ContinuousForm;
import org.dualcable.solver.internal.formulas.Patch;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.Group;

/**
 * One group's part of an adaptive step, over any number type.
 *
 * <p>The step is one Newton iteration on all voltages and states together, from their prediction
 * (v*, x*). A compartment's states are eliminated within it, so it costs one tree solve. With J =
 * df/dx and M = 1 - g J:
 *
 * <pre>
 * x = x* + y + k (v - v*)      y = M⁻¹ (base - x* + g f)      k = M⁻¹ g df/dv
 * C (v - base) / g + I + (dI/dx) y + (dI/dv + (dI/dx) k) (v - v*) + axial = 0      nA
 * </pre>
 *
 * <p>The sensitivities S solve the same linear system, which is the same formula applied to S' = J
 * S + df/dp. On a train of spikes S is mostly a shift in time, S ≈ -x' τ, and the formula's error
 * on that part would multiply at every spike. But x' is known to solve those equations, so the
 * error can be measured, and taken out:
 *
 * <pre>
 * M S = base(S) + g df/dp + τ ρ      ρ = base(x') - x' + g (J x' + df/dt)
 * </pre>
 *
 * <p>That is the step on a grid whose times have the tangents τ. Any τ is consistent, since ρ
 * vanishes with the step, and {@link Slide} chooses it for each cell.
 */
final class BdfFormulas {
  /** A held voltage has this many times its capacitance. */
  private static final double HELD_CAPACITANCE = 1e15;

  /** The numbers of the unknowns that are not states, and of the current among the equations. */
  private static final int VOLTAGE = -1;

  private static final int PEER = -2;
  private static final int TIME = -3;
  private static final int CURRENT = -1;

  /** Zeros, with the tangents τ of each instance's cell. */
  final Column shift;

  private final Group group;
  private final ContinuousForm form;
  private final StateVectors vectors;
  private final CableSystem.Terms terms;
  private final Layout layout;
  private final List<Column> states;
  private final Map<Column, Integer> unknowns = new HashMap<>();
  private final List<Column> peerGains = new ArrayList<>();

  /** The slopes at the prediction, by equation and unknown. They are kept for the tangents. */
  private final Map<Integer, SortedMap<Integer, Column>> jacobian = new HashMap<>();

  private final boolean canHold;

  /** Whether a state's rate depends on a voltage or on another state. Known once linearised. */
  boolean hasFeedback;

  BdfFormulas(ContinuousForm form, StateVectors vectors, CableSystem.Terms terms) {
    this.form = form;
    this.vectors = vectors;
    this.terms = terms;
    group = terms.group();
    layout = vectors.layout;
    states = form.differential;
    states.forEach(state -> unknowns.put(state, unknowns.size()));
    unknowns.put(group.voltage, VOLTAGE);
    if (group.isJunction()) {
      unknowns.put(group.peerVoltage, PEER);
      states.forEach(state -> peerGains.add(layout.scratch(group.count)));
    }
    shift =
        layout.stateView(
            layout.arena.allocate(group.count), layout.allocateRows(group.count), group.count);
    canHold =
        group.members.stream()
            .flatMap(member -> member.profile.events().stream())
            .anyMatch(event -> event.refractoryTime().isPresent());
  }

  /** Writes y, k and the group's terms of the voltage equations. */
  <T extends Real<T>> void linearise(GroupFormula.Ports<T> ports) {
    Function<Column, T> predicted = column -> ports.apply(vectors.part(vectors.predicted, column));
    Patch<SparseSlopes<T>> patch = patchAt(ports, vectors.predicted);
    List<Evaluation<SparseSlopes<T>>> stated = form.evaluate(patch);
    List<SparseSlopes<T>> rates = ContinuousForm.rates(stated);
    SparseSlopes<T> current = patch.sum(stated);
    T g = ports.apply(vectors.g);
    List<SortedMap<Integer, T>> slopes = rates.stream().map(SparseSlopes::slopes).toList();
    List<T> residuals = new ArrayList<>();
    for (int i = 0; i < states.size(); i++) {
      T base = ports.apply(vectors.part(vectors.base, states.get(i)));
      residuals.add(base.sub(predicted.apply(states.get(i))).add(g.mul(rates.get(i).value())));
      keep(ports, i, slopes.get(i));
      for (int by : slopes.get(i).keySet()) {
        hasFeedback |= by != i && by != TIME;
      }
    }
    keep(ports, CURRENT, current.slopes());
    List<T> increments = solve(slopes, g, residuals);
    List<T> gains = gains(slopes, g, VOLTAGE);
    for (int i = 0; i < states.size(); i++) {
      ports.writeValue(vectors.part(vectors.increment, states.get(i)), increments.get(i));
      ports.writeValue(vectors.part(vectors.gain, states.get(i)), gains.get(i));
    }
    T zero = g.constant(0);
    T slope = through(current.slopes(), gains, current.slopes().getOrDefault(VOLTAGE, zero));
    T capacitive = capacitance(ports).mul(ports.apply(vectors.inverseG));
    T right =
        capacitive
            .mul(ports.apply(vectors.part(vectors.base, group.voltage)))
            .add(slope.mul(predicted.apply(group.voltage)))
            .sub(through(current.slopes(), increments, current.value()));
    if (group.isJunction()) {
      List<T> byPeer = gains(slopes, g, PEER);
      for (int i = 0; i < states.size(); i++) {
        ports.writeValue(peerGains.get(i), byPeer.get(i));
      }
      T peerSlope = through(current.slopes(), byPeer, current.slopes().getOrDefault(PEER, zero));
      ports.writeValue(layout.view(terms.peerSlope(), group.count), peerSlope);
      right = right.add(peerSlope.mul(predicted.apply(group.peerVoltage)));
    }
    ports.writeValue(layout.view(terms.diagonal(), group.count), slope.add(capacitive));
    ports.writeValue(layout.view(terms.right(), group.count), right);
  }

  /** Writes the new states, once the voltages are solved. */
  <T extends Real<T>> void update(GroupFormula.Ports<T> ports) {
    Function<Column, T> change =
        column -> ports.apply(column).sub(ports.apply(vectors.part(vectors.predicted, column)));
    for (int i = 0; i < states.size(); i++) {
      Column state = states.get(i);
      T own = ports.apply(vectors.part(vectors.increment, state)).add(following(ports, i, change));
      ports.writeValue(state, ports.apply(vectors.part(vectors.predicted, state)).add(own));
    }
  }

  /** Writes the right-hand sides of the voltages' tangents. All rows hold base(S). */
  <T extends Real<T>> void voltageTangents(GroupFormula.Ports<T> ports) {
    Patch<SparseSlopes<T>> patch = patchAt(ports, vectors.values);
    List<Evaluation<SparseSlopes<T>>> stated = form.evaluate(patch);
    SortedMap<Integer, T> slopes = kept(ports, CURRENT);
    T entering =
        through(slopes, heldVoltageTangents(ports, stated), patch.sum(stated).value()).neg();
    T defect = alongMotion(ports, slopes).neg();
    if (group.isMembrane) {
      T rate = ports.apply(vectors.part(vectors.rates, group.voltage));
      T baseRate = ports.apply(vectors.part(vectors.baseRates, group.voltage));
      T inverseG = ports.apply(vectors.inverseG);
      // Its value is 0, and its tangents are base(S).
      T base = ports.apply(group.voltage).sub(patch.voltage.value());
      entering = entering.add(capacitance(ports).mul(base.mul(inverseG).sub(rate)));
      defect =
          defect
              .add(capacitance(ports).mul(inverseG).mul(baseRate.sub(rate)))
              .add(ports.apply(layout.view(vectors.axialRate + group.nodes[0], group.count)));
    }
    Column rows = layout.stateView(terms.right(), terms.rows(), group.count);
    ports.writeTangents(rows, entering.add(defect.mul(ports.apply(shift))));
  }

  /** Writes the states' tangents, once those of the voltages are solved. */
  <T extends Real<T>> void stateTangents(GroupFormula.Ports<T> ports) {
    List<T> own = heldVoltageTangents(ports, form.evaluate(patchAt(ports, vectors.values)));
    for (int i = 0; i < states.size(); i++) {
      ports.writeTangents(states.get(i), own.get(i).add(following(ports, i, ports)));
    }
  }

  /** Numbers whose tangents the states would have if those of the voltage were 0. */
  private <T extends Real<T>> List<T> heldVoltageTangents(
      GroupFormula.Ports<T> ports, List<Evaluation<SparseSlopes<T>>> stated) {
    T g = ports.apply(vectors.g);
    List<T> right = new ArrayList<>();
    ContinuousForm.rates(stated).forEach(rate -> right.add(rate.value()));
    List<SortedMap<Integer, T>> slopes = new ArrayList<>();
    for (int i = 0; i < states.size(); i++) {
      Column state = states.get(i);
      slopes.add(kept(ports, i));
      T defect =
          ports
              .apply(vectors.part(vectors.baseRates, state))
              .sub(ports.apply(vectors.part(vectors.rates, state)))
              .add(g.mul(alongMotion(ports, slopes.get(i))));
      right.set(i, ports.apply(state).add(g.mul(right.get(i))).add(defect.mul(ports.apply(shift))));
    }
    return solve(slopes, g, right);
  }

  /** A point with no tangents of its own, so that results have those of the parameters. */
  private <T extends Real<T>> Patch<SparseSlopes<T>> patchAt(
      GroupFormula.Ports<T> ports, int point) {
    return new Patch<>(
        group,
        column ->
            unknowns.containsKey(column)
                ? SparseSlopes.unknown(
                    ports.apply(vectors.part(point, column)), unknowns.get(column))
                : SparseSlopes.fixed(ports.apply(column)),
        SparseSlopes.unknown(ports.apply(vectors.clock), TIME),
        0);
  }

  /** The time derivative of a function with these slopes, as the cell moves. */
  private <T extends Real<T>> T alongMotion(
      GroupFormula.Ports<T> ports, SortedMap<Integer, T> slopes) {
    T sum = ports.apply(vectors.g).constant(0);
    for (Map.Entry<Integer, T> slope : slopes.entrySet()) {
      int by = slope.getKey();
      Column moving = by >= 0 ? states.get(by) : by == PEER ? group.peerVoltage : group.voltage;
      sum =
          sum.add(
              by == TIME
                  ? slope.getValue()
                  : slope.getValue().mul(ports.apply(vectors.part(vectors.rates, moving))));
    }
    return sum;
  }

  /** k times a change of the voltage, and the like for a gap junction's peer. */
  private <T extends Real<T>> T following(
      GroupFormula.Ports<T> ports, int state, Function<Column, T> change) {
    T own =
        ports.apply(vectors.part(vectors.gain, states.get(state))).mul(change.apply(group.voltage));
    return group.isJunction()
        ? own.add(ports.apply(peerGains.get(state)).mul(change.apply(group.peerVoltage)))
        : own;
  }

  /** nF. */
  private <T extends Real<T>> T capacitance(GroupFormula.Ports<T> ports) {
    T own = ports.apply(group.cm).mul(ports.apply(group.area).mul(Patch.NANOFARADS));
    return canHold
        ? own.mul(
            ports
                .apply(layout.view(vectors.holds + group.nodes[0], group.count))
                .mul(HELD_CAPACITANCE)
                .add(1))
        : own;
  }

  private <T extends Real<T>> void keep(
      GroupFormula.Ports<T> ports, int equation, SortedMap<Integer, T> slopes) {
    if (layout.width > 0) {
      SortedMap<Integer, Column> row =
          jacobian.computeIfAbsent(equation, unused -> new TreeMap<>());
      slopes.forEach(
          (by, slope) ->
              ports.writeValue(
                  row.computeIfAbsent(by, unused -> layout.scratch(group.count)), slope));
    }
  }

  private <T extends Real<T>> SortedMap<Integer, T> kept(
      GroupFormula.Ports<T> ports, int equation) {
    SortedMap<Integer, T> slopes = new TreeMap<>();
    Objects.requireNonNull(jacobian.get(equation))
        .forEach((by, column) -> slopes.put(by, ports.apply(column)));
    return slopes;
  }

  /** {@code start} plus the slopes by the states times the states' changes. */
  private static <T extends Real<T>> T through(
      SortedMap<Integer, T> slopes, List<T> changes, T start) {
    T sum = start;
    for (Map.Entry<Integer, T> slope : slopes.tailMap(0).entrySet()) {
      sum = sum.add(slope.getValue().mul(changes.get(slope.getKey())));
    }
    return sum;
  }

  private static <T extends Real<T>> List<T> gains(
      List<SortedMap<Integer, T>> slopes, T g, int by) {
    return solve(
        slopes, g, slopes.stream().map(row -> g.mul(row.getOrDefault(by, g.constant(0)))).toList());
  }

  /** M⁻¹ times a vector. */
  private static <T extends Real<T>> List<T> solve(
      List<SortedMap<Integer, T>> slopes, T g, List<T> right) {
    List<SortedMap<Integer, T>> rows = new ArrayList<>();
    for (SortedMap<Integer, T> own : slopes) {
      SortedMap<Integer, T> row = new TreeMap<>(own.tailMap(0));
      row.replaceAll((by, slope) -> g.mul(slope).neg());
      row.merge(rows.size(), g.constant(1), T::add);
      rows.add(row);
    }
    List<T> solution = new ArrayList<>(right);
    SparseSystem.solveInPlace(rows, solution);
    return solution;
  }
}
