package org.dualcable.solver.internal.run;

import java.util.List;
import java.util.Objects;
import org.dualcable.solver.Waveform;
import org.dualcable.solver.internal.compiled.RowFunction;
import org.dualcable.solver.internal.engine.Present;
import org.dualcable.solver.internal.engine.StateView;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.Group;
import org.dualcable.solver.internal.plan.Lanes;
import org.dualcable.solver.internal.plan.Member;
import org.dualcable.solver.internal.stimuli.Track;
import org.jspecify.annotations.Nullable;

/**
 * A computed reading of a patch. Only the states are interpolated, and the command is taken as it
 * is at that very time, so the steps need follow the gates alone.
 */
final class PatchReading implements GridReading, StateView {
  private final Stepper stepper;
  private final ProbeFormula formula;
  private final Present present;
  private final Lanes lanes;
  private final Member clamp;
  private final List<Track> tracks;
  private final double[] inputs;

  /** The value and its tangents, and the time and the version that they are for. */
  private final double[] result;

  private double time = Double.NaN;
  private long version;
  private @Nullable RowFunction function;

  PatchReading(Stepper stepper, ProbeFormula formula) {
    this.stepper = stepper;
    this.formula = formula;
    present = stepper.integration.present();
    lanes = stepper.plan.lanes;
    Group group = formula.group();
    clamp = Objects.requireNonNull(group.idealClamp);
    tracks = new Group.Slot(group, group.members.indexOf(clamp), 0).tracks();
    inputs = new double[clamp.noises.size()];
    result = new double[1 + lanes.count];
  }

  @Override
  public double value() {
    return computed()[0];
  }

  @Override
  public double sensitivity(int parameter) {
    int lane = lanes.of(Objects.checkIndex(parameter, lanes.parameters.size()), 0);
    return lane < 0 ? 0 : computed()[1 + lane];
  }

  private double[] computed() {
    if (time == stepper.integration.time() && version == stepper.version) {
      return result;
    }
    time = stepper.integration.time();
    version = stepper.version;
    if (function == null) {
      function = stepper.probeFunctions.computeIfAbsent(formula, own -> own.compile(stepper.plan));
    }
    // On an edge but for rounding, the command is what came before it.
    double before = time - lead();
    tracks.forEach(track -> play(track, before));
    function.give(0, before);
    function.evaluate(this, 0);
    result[0] = function.value(0);
    for (int lane = 0; lane < lanes.count; lane++) {
      result[1 + lane] = function.tangent(0, lane);
    }
    return result;
  }

  private double lead() {
    return 1e-10 + 16 * Math.ulp(time);
  }

  private void play(Track track, double at) {
    Waveform waveform = track.waveform();
    double elapsed = at - value(clamp.parameters.get(track.start()), 0);
    inputs[track.input(0)] = waveform.at(elapsed);
    inputs[track.input(1)] = waveform.slopeAt(elapsed);
    inputs[track.input(2)] = elapsed;
  }

  @Override
  public double value(Column column, int row) {
    if (column.kind == Column.Kind.DRIVEN) {
      int input = clamp.noises.indexOf(column);
      return input >= 0 ? inputs[input] : present.point(0).value(column, row);
    }
    return column.kind == Column.Kind.STATE
        ? present.value(column, row)
        : present.point(0).value(column, row);
  }

  @Override
  public void copyTangents(Column column, int row, double[] into, int at) {
    if (column.kind != Column.Kind.STATE) {
      present.point(0).copyTangents(column, row, into, at);
      return;
    }
    present.copyTangents(column, row, into, at, lanes.count);
  }
}
