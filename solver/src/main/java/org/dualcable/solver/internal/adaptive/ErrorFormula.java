package org.dualcable.solver.internal.adaptive;

import java.util.function.IntFunction;
import org.dualcable.ad.Real;
import org.dualcable.solver.internal.compiled.GroupFormula;
import org.dualcable.solver.internal.engine.Store;
import org.dualcable.solver.internal.plan.Column;

/**
 * Each entry's rate and error after a step. With u the entry's unit, which is 1 mV for a voltage:
 *
 * <pre>
 * rate = (x - base) / g      error = share |x - x*| / (tolerance u + lag |rate|)
 * </pre>
 *
 * <p>An error along the motion is only a lag, so the second term lets the fast parts of a spike be
 * off by a time instead of a voltage.
 */
final class ErrorFormula implements GroupFormula {
  /** The lag that is allowed, in ms for each mV of the tolerance. */
  private static final double LAG = 0.1;

  /** Without this limit, any step shorter than the lag would pass. */
  private static final double MOST_LAG_PER_STEP = 0.02;

  private final StateVectors vectors;

  private final Column share;
  private final Column lag;

  ErrorFormula(StateVectors vectors) {
    this.vectors = vectors;
    share = vectors.layout.uniform();
    lag = vectors.layout.uniform();
  }

  /** Sets up for a step of this length. */
  void drive(Store store, BdfWeights weights, double length, double tolerance) {
    store.drive(share, 0, weights.errorShare / tolerance);
    store.drive(lag, 0, Math.min(LAG, MOST_LAG_PER_STEP * length / tolerance));
  }

  @Override
  public <T extends Real<T>> void apply(Ports<T> ports) {
    IntFunction<T> read = vector -> ports.apply(whole(vector));
    T x = read.apply(vectors.values);
    T rate =
        x.sub(read.apply(vectors.base))
            .mul(ports.apply(vectors.inverseG))
            .mul(read.apply(vectors.moves));
    T own = x.abs().mul(read.apply(vectors.unitPerSize));
    T unit = own.sub(read.apply(vectors.unit)).select(own, read.apply(vectors.unit));
    T allowed = unit.add(rate.abs().mul(ports.apply(lag)));
    ports.writeValue(whole(vectors.rates), rate);
    ports.writeValue(whole(vectors.nextUnit), unit);
    ports.writeValue(
        whole(vectors.error),
        x.sub(read.apply(vectors.predicted)).abs().mul(ports.apply(share)).div(allowed));
  }

  private Column whole(int vector) {
    return vectors.layout.view(vector, vectors.size);
  }
}
