package org.dualcable.cli.internal.run;

import java.util.List;
import org.dualcable.cli.internal.terminal.TerminalProgress;
import org.dualcable.solver.Observer;
import org.dualcable.solver.Spike;
import org.dualcable.solver.internal.run.StepCounter;

/** Passes one run's results on to several observers, and its progress to the bar. */
final class Relay implements Observer, StepCounter {
  private final List<Observer> observers;
  private final TerminalProgress bar;
  private double reached;

  Relay(List<Observer> observers, TerminalProgress bar) {
    this.observers = observers;
    this.bar = bar;
  }

  @Override
  public void begin(List<String> probes, List<String> parameters) {
    observers.forEach(observer -> observer.begin(probes, parameters));
  }

  @Override
  public void sample(double time, double[] values, double[][] sensitivities) {
    for (Observer observer : observers) {
      observer.sample(time, values, sensitivities);
    }
  }

  @Override
  public void spike(Spike spike) {
    observers.forEach(observer -> observer.spike(spike));
  }

  @Override
  public void steps(long taken) {
    for (Observer observer : observers) {
      if (observer instanceof StepCounter counter) {
        counter.steps(taken);
      }
    }
  }

  @Override
  public void progress(double time) {
    bar.advance(time - reached);
    reached = time;
  }
}
