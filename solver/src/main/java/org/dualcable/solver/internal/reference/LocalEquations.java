package org.dualcable.solver.internal.reference;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.dualcable.ad.Plain;
import org.dualcable.ad.Real;
import org.dualcable.ad.Taylor;
import org.dualcable.mechanisms.internal.Evaluation;
import org.dualcable.solver.Waveform;
import org.dualcable.solver.internal.formulas.ContinuousForm;
import org.dualcable.solver.internal.formulas.Patch;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.Group;
import org.dualcable.solver.internal.plan.Member;
import org.dualcable.solver.internal.stimuli.Track;

/**
 * The equations of one compartment's membrane or one point mechanism, and the unknowns they read.
 */
final class LocalEquations {
  /** A patch with all worked out, and what each of its members stated. */
  record Stated<T extends Real<T>>(Patch<T> patch, List<Evaluation<T>> members) {}

  /** In ms. Times stay this far inside the present interval, so that a switch has one side. */
  static final double MARGIN = 1e-10;

  final Group group;
  final int row;
  final ContinuousForm form;

  /** The columns that are unknowns here, voltage first, and the place of each in x. */
  final List<Column> columns = new ArrayList<>();

  final List<Integer> unknowns = new ArrayList<>();

  /** The interval between two of its own switches in which the integration is. */
  double after = Double.NEGATIVE_INFINITY;

  double before = Double.POSITIVE_INFINITY;

  private final Structures numbers;
  private final Map<Column, Integer> positions = new HashMap<>();
  private final Map<Column, double[]> fixed = new HashMap<>();
  private final Map<Integer, Map<Column, Taylor>> fixedByWidth = new HashMap<>();

  LocalEquations(Group group, int row, ContinuousForm form, Structures numbers) {
    this.group = group;
    this.row = row;
    this.form = form;
    this.numbers = numbers;
  }

  void addUnknown(Column column, int place) {
    positions.put(column, columns.size());
    columns.add(column);
    unknowns.add(place);
  }

  /** The place in x of a column here, or -1. */
  int unknown(Column column) {
    Integer position = positions.get(column);
    return position == null ? -1 : unknowns.get(position);
  }

  /** A fixed column's value and derivatives. What a step would have stored is 0. */
  double[] fixed(Column column) {
    return fixed.computeIfAbsent(
        column,
        key ->
            key.quantities.isEmpty()
                ? numbers.blank(0, 0)
                : numbers.evaluate(key.quantities.get(row)));
  }

  Stated<Plain> onValues(double time, double[] x) {
    Map<Column, Double> driven = waveforms(time);
    return state(
        Plain.of(inside(time)),
        column -> {
          int place = unknown(column);
          return Plain.of(place >= 0 ? x[place] : driven.getOrDefault(column, fixed(column)[0]));
        });
  }

  /**
   * On structures. {@code unknown} gives each one's value and derivatives, by its position here.
   */
  Stated<Taylor> onStructures(double[] time, IntFunction<double[]> unknown) {
    Map<Column, Double> driven = waveforms(time[0]);
    double[] clock = time.clone();
    clock[0] = inside(time[0]);
    Function<Column, Taylor> constants = constants(time.length);
    Taylor now = numbers.of(clock);
    return state(
        now,
        column -> {
          Integer position = positions.get(column);
          if (position != null) {
            return numbers.of(unknown.apply(position));
          }
          Double sample = driven.get(column);
          return sample != null ? now.constant(sample) : constants.apply(column);
        });
  }

  /** The fixed columns, as structures whose arrays have this length. */
  Function<Column, Taylor> constants(int length) {
    Map<Column, Taylor> known = fixedByWidth.computeIfAbsent(length, unused -> new HashMap<>());
    return column ->
        known.computeIfAbsent(column, key -> numbers.of(Arrays.copyOf(fixed(key), length)));
  }

  private <T extends Real<T>> Stated<T> state(T time, Function<Column, T> read) {
    Patch<T> patch = new Patch<>(group, read, time, 0);
    return new Stated<>(patch, form.evaluate(patch));
  }

  private double inside(double time) {
    return Math.max(after + MARGIN, Math.min(before - MARGIN, time));
  }

  /** A waveform is given to its electrode as a value, a slope, and the time that they are for. */
  private Map<Column, Double> waveforms(double time) {
    Map<Column, Double> driven = new HashMap<>();
    for (int position = 0; position < group.members.size(); position++) {
      Member member = group.members.get(position);
      for (Track track : new Group.Slot(group, position, row).tracks()) {
        // Every corner is a switch, so the waveform is a straight line over the whole interval.
        Waveform waveform = track.waveform();
        double start = fixed(member.parameters.get(track.start()))[0];
        double from = inside(after) - start;
        double to = inside(before) - start;
        boolean isOn = Double.isFinite(to - from) && to > from;
        double elapsed = inside(time) - start;
        driven.put(member.noises.get(track.input(0)), waveform.at(elapsed));
        driven.put(
            member.noises.get(track.input(1)),
            isOn ? (waveform.at(to) - waveform.at(from)) / (to - from) : 0);
        driven.put(member.noises.get(track.input(2)), elapsed);
      }
    }
    return driven;
  }
}
