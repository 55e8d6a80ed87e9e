package org.dualcable.ad;

import java.util.List;

/** A function's values and first derivatives at one point, from one pass. */
public final class ValueAndJacobian {
  private final List<Dual> outputs;

  ValueAndJacobian(List<Dual> outputs) {
    this.outputs = List.copyOf(outputs);
  }

  /** The value of each output. */
  public double[] values() {
    return outputs.stream().mapToDouble(Dual::value).toArray();
  }

  /** The derivatives as {@code [output][input]}. */
  public double[][] jacobian() {
    return outputs.stream().map(Dual::partials).toArray(double[][]::new);
  }
}
