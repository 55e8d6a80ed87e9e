package org.dualcable.tuning.fit;

import org.dualcable.tuning.fit.internal.optimise.ProgressState;

/** The state of one start after an evaluation of the loss. Immutable. */
public final class Progress {
  private final ProgressState moment;

  Progress(ProgressState moment) {
    this.moment = moment;
  }

  /** The start's number, from 0. */
  public int start() {
    return moment.start();
  }

  /** The time since it began. */
  public double seconds() {
    return moment.seconds();
  }

  /** Runs of all fitted sweeps so far, whole or cut short. */
  public int simulations() {
    return moment.simulations();
  }

  /** What it is doing, in a few words for people. They may change between releases. */
  public String stage() {
    return moment.stage();
  }

  /** The least of what this stage minimises, which may be a pulled run's error. */
  public double stageLoss() {
    return moment.stageLoss();
  }

  /** The best match so far, such as "sum of |z| 24.8". The words may change between releases. */
  public String best() {
    return moment.best();
  }

  /**
   * The least loss of any free run so far, on coarse steps too; infinite while all have diverged.
   */
  public double loss() {
    return moment.loss();
  }

  @Override
  public String toString() {
    return "start %d, simulation %d, loss %s, %s"
        .formatted(start(), simulations(), loss(), stage());
  }
}
