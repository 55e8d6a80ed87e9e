package org.dualcable.tuning.fit.internal.features;

import java.util.ArrayList;
import java.util.List;
import org.dualcable.ad.Dual;
import org.dualcable.solver.Reading;
import org.dualcable.solver.Simulation;
import org.dualcable.tuning.fit.Target;

/** Keeps the solver's own points of one variable during one run. */
public final class TraceRecorder {
  private final Simulation simulation;
  private final Reading reading;
  private final Dual zero;
  private final double[] noShifts;
  private final List<TracePoint> points = new ArrayList<>();

  /** What is measured will be of the set of {@code zero}, which has the run's parameters. */
  public TraceRecorder(Simulation simulation, Reading reading, Dual zero) {
    this.simulation = simulation;
    this.reading = reading;
    this.zero = zero;
    noShifts = zero.partials();
  }

  /** Takes the present point: the first after a restart, and then one after each step. */
  public void record() {
    double[] slopes = new double[noShifts.length];
    for (int i = 0; i < slopes.length; i++) {
      slopes[i] = reading.sensitivity(i);
    }
    points.add(new TracePoint(simulation.time(), reading.value(), 0, slopes, noShifts, false));
  }

  /** The trace until a time in ms, which the last step may have passed. */
  public VoltageTrace trace(double end) {
    VoltageTrace whole = new VoltageTrace(Curve.withRatesFromValues(points), zero, false);
    return whole.within(List.of(new Target.Window(whole.start(), end)));
  }
}
