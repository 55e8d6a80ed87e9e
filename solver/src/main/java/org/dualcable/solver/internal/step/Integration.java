package org.dualcable.solver.internal.step;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.function.Consumer;
import org.dualcable.solver.Spike;
import org.dualcable.solver.internal.engine.Present;
import org.dualcable.solver.internal.engine.Store;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.Inventory;
import org.dualcable.solver.internal.plan.NamedValues;
import org.jspecify.annotations.Nullable;

/** An integrator at work: the numbers of one simulation, its time, and the way to the next time. */
public abstract class Integration {
  /** Takes numbers for the entries of state columns. */
  public interface Entries {
    void set(Column column, int row, double value, double[] tangents);
  }

  /** What gives a run other starting values than its mechanisms do. */
  public interface Start {
    void give(long seed, Entries into);

    Start copy(NamedValues values);
  }

  public @Nullable Start givenStart;

  /** The steps completed since time 0. */
  public long steps;

  public long seed;

  public abstract Store store();

  public abstract Present present();

  /** The present time, ms. */
  public abstract double time();

  /**
   * Goes back to the start, with the present values of the parameters, and settles until time 0.
   */
  public abstract void initialise();

  /** Whether the present time is before {@code target} by more than rounding. */
  public abstract boolean isBefore(double target);

  /**
   * Goes on to the end of a step, or to {@code target} if the method can stop within one.
   *
   * @return whether a step was completed
   */
  public abstract boolean advance(double target, Consumer<Spike> listener);

  /** Called before a parameter changes. */
  public void beforeChange() {}

  /** The exception that says where the simulation, which is known not to be finite, is not. */
  public abstract RuntimeException divergence();

  /** An independent copy that reads the given values. */
  public abstract Integration copy(NamedValues values);

  /** Its step in ms, or its tolerance in mV. */
  public abstract double resolution();

  /** The oldest checkpoint format that holds all of its state. */
  public abstract int checkpointFormat();

  /** Writes all of its state but {@link #steps} and {@link #seed}. */
  public abstract void write(DataOutputStream out, Inventory inventory) throws IOException;

  /** Reads what {@link #write} wrote in this format, which may be an older one. */
  public abstract void read(DataInputStream in, Inventory inventory, int format) throws IOException;
}
