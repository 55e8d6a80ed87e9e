package org.dualcable.solver.internal.run;

/** An observer that is also told, at the end of a run, how many steps it took. */
public interface StepCounter {
  void steps(long taken);
}
