package org.dualcable.solver.internal.error;

import java.util.Arrays;
import java.util.List;
import org.dualcable.solver.Observer;
import org.dualcable.solver.Traces;
import org.dualcable.solver.internal.run.StepCounter;

/** Passes a run that was kept in memory on to an observer. */
public final class Replay {
  private Replay() {}

  public static void of(Traces run, Observer observer) {
    List<String> probes = run.probes();
    List<String> parameters = run.parameters();
    observer.begin(probes, parameters);
    double[][] valueColumns = probes.stream().map(run::values).toArray(double[][]::new);
    double[][][] columns = new double[probes.size()][parameters.size()][];
    for (int probe = 0; probe < columns.length; probe++) {
      String name = probes.get(probe);
      Arrays.setAll(columns[probe], i -> run.sensitivities(name, parameters.get(i)));
    }
    double[] values = new double[probes.size()];
    double[][] sensitivities = new double[probes.size()][parameters.size()];
    double[] times = run.times();
    for (int sample = 0; sample < times.length; sample++) {
      for (int probe = 0; probe < values.length; probe++) {
        values[probe] = valueColumns[probe][sample];
        for (int i = 0; i < parameters.size(); i++) {
          sensitivities[probe][i] = columns[probe][i][sample];
        }
      }
      observer.sample(times[sample], values, sensitivities);
    }
    run.spikes().forEach(observer::spike);
    observer.progress(times[times.length - 1]);
    if (observer instanceof StepCounter counter) {
      counter.steps(run.steps());
    }
  }
}
