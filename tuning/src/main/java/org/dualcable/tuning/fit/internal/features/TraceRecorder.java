package org.dualcable.tuning.fit.internal.features;

import java.util.ArrayList;
import java.util.List;
import org.dualcable.ad.Dual;
import org.dualcable.solver.Reading;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Simulation;
import org.dualcable.solver.Spike;
import org.dualcable.solver.internal.run.GridReading;
import org.dualcable.tuning.fit.Target;

/** Keeps the solver's own points of one variable during one run. */
public final class TraceRecorder {
  private final Simulation simulation;
  private final GridReading reading;
  private final Dual zero;
  private final double[] noShifts;
  private final List<TracePoint> points = new ArrayList<>();

  /** What is measured will be of the set of {@code zero}, which has the run's parameters. */
  public TraceRecorder(Simulation simulation, Reading reading, Dual zero) {
    this.simulation = simulation;
    this.reading = (GridReading) reading;
    this.zero = zero;
    noShifts = zero.partials();
  }

  /** Takes the present point: the first after a restart, and then one after each step. */
  public void record() {
    double rate = reading.rate();
    double[] slopes = new double[noShifts.length];
    double[] shifts = noShifts;
    for (int i = 0; i < slopes.length; i++) {
      double shift = reading.timeSensitivity(i);
      slopes[i] = reading.sensitivity(i) + rate * shift;
      if (shift != 0) {
        shifts = shifts == noShifts ? noShifts.clone() : shifts;
        shifts[i] = shift;
      }
    }
    points.add(new TracePoint(simulation.time(), reading.value(), rate, slopes, shifts, false));
  }

  /** The trace until a time in ms, which the last step may have passed. */
  public VoltageTrace trace(double end) {
    return until(end, new VoltageTrace(curve(points), zero, VoltageTrace.Kind.SOLVED));
  }

  /** The same for a cell whose spikes are these events, each drawn to pass a threshold in mV. */
  public VoltageTrace trace(double end, List<Spike> events, double threshold) {
    Curve drawn = new Curve(DrawnSpikes.into(points, events, threshold, this::curve));
    return until(end, new VoltageTrace(drawn, zero, VoltageTrace.Kind.DRAWN));
  }

  private Curve curve(List<TracePoint> through) {
    RunSettings settings = simulation.settings();
    // A fixed step's rate looks only backwards, and that through both neighbours is better.
    Curve curve = settings.isAdaptive() ? new Curve(through) : Curve.withRatesFromValues(through);
    return settings.slidingGrid() ? curve : curve.exact();
  }

  private static VoltageTrace until(double end, VoltageTrace whole) {
    return whole.within(List.of(new Target.Window(whole.start(), end)));
  }
}
