package org.dualcable.ad;

import java.util.ArrayList;
import java.util.List;
import org.apache.commons.math3.fitting.leastsquares.MultivariateJacobianFunction;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.ode.FirstOrderFieldDifferentialEquations;
import org.apache.commons.math3.util.Pair;

/** Generic functions in the forms that commons-math3 takes. {@link FieldDual} is the number. */
public final class CommonsMath {
  private CommonsMath() {}

  /** A function of the parameters, with its exact Jacobian, for {@code LeastSquaresBuilder}. */
  public static MultivariateJacobianFunction leastSquaresModel(VectorFunction function) {
    return point -> {
      ValueAndJacobian at = Derivatives.valueAndJacobian(function, point.toArray());
      return new Pair<>(
          new ArrayRealVector(at.values(), false), new Array2DRowRealMatrix(at.jacobian(), false));
    };
  }

  /**
   * The equations y' = f(t, y, p), for the {@code Field} integrators. The solution then carries its
   * derivatives by the variables of the parameters and of the starting values.
   *
   * @param rates f, whose inputs are t, then the states, then the parameters
   */
  public static FirstOrderFieldDifferentialEquations<FieldDual> differentialEquations(
      VectorFunction rates, int states, List<Dual> parameters) {
    List<Dual> fixed = List.copyOf(parameters);
    return new FirstOrderFieldDifferentialEquations<>() {
      @Override
      public int getDimension() {
        return states;
      }

      @Override
      public void init(FieldDual start, FieldDual[] y, FieldDual end) {}

      @Override
      public FieldDual[] computeDerivatives(FieldDual t, FieldDual[] y) {
        List<Dual> inputs = new ArrayList<>(List.of(t.dual()));
        for (FieldDual state : y) {
          inputs.add(state.dual());
        }
        inputs.addAll(fixed);
        List<Dual> slopes = rates.apply(inputs);
        if (slopes.size() != states) {
          throw new IllegalArgumentException(
              "%d states need %d rates, not %d".formatted(states, states, slopes.size()));
        }
        return FieldDual.arrayOf(slopes);
      }
    };
  }
}
