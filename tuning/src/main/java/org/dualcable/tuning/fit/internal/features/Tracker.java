package org.dualcable.tuning.fit.internal.features;

/** Follows a trace as it is simulated. */
public interface Tracker {
  /** Takes the next sample, by its position in its series. The row is reused. */
  void add(int sample, double[] row);

  /** Called after the last sample. */
  default void finish() {}

  /** Follows a whole trace that has no slopes. */
  default void replay(double[] trace) {
    double[] row = new double[1];
    for (int sample = 0; sample < trace.length; sample++) {
      row[0] = trace[sample];
      add(sample, row);
    }
    finish();
  }

  /** This tracker, with something more to do when it has finished. */
  default Tracker then(Runnable afterwards) {
    Tracker first = this;
    return new Tracker() {
      @Override
      public void add(int sample, double[] row) {
        first.add(sample, row);
      }

      @Override
      public void finish() {
        first.finish();
        afterwards.run();
      }
    };
  }
}
