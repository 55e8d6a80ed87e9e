package org.dualcable.ad;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import org.dualcable.ad.internal.Slope;
import org.jspecify.annotations.Nullable;

/** The x(p) that g(x, p) = 0 defines, as one custom function for each unknown. */
final class ImplicitFunction implements VectorFunction {
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Solved(double[] parameters, double[] root) {}

  private final VectorFunction equations;
  private final UnaryOperator<double[]> search;
  private final List<CustomFunction> components = new ArrayList<>();

  /** The components ask for the same root one after another. */
  private volatile @Nullable Solved last;

  ImplicitFunction(VectorFunction equations, int unknowns, UnaryOperator<double[]> search) {
    this.equations = equations;
    this.search = search;
    for (int i = 0; i < unknowns; i++) {
      components.add(new Unknown(i));
    }
  }

  CustomFunction component(int index) {
    return components.get(index);
  }

  @Override
  public <T extends Real<T>> List<T> apply(List<T> parameters) {
    return components.stream().map(component -> component.apply(parameters)).toList();
  }

  /** The derivative of each equation by one input. */
  private <T extends Real<T>> List<T> column(List<T> inputs, int by) {
    List<Slope<T>> varied = new ArrayList<>();
    for (T input : inputs) {
      varied.add(varied.size() == by ? Slope.variable(input) : Slope.fixed(input));
    }
    return equations.apply(varied).stream().map(Slope::slope).toList();
  }

  private final class Unknown implements CustomFunction {
    private final int index;

    Unknown(int index) {
      this.index = index;
    }

    @Override
    public double value(double... parameters) {
      Solved solved = last;
      if (solved == null || !Arrays.equals(solved.parameters(), parameters)) {
        solved = new Solved(parameters.clone(), search.apply(parameters));
        last = solved;
      }
      return solved.root()[index];
    }

    /** dxᵢ/dp = -λ · ∂g/∂p, where (∂g/∂x)ᵀ λ = eᵢ. */
    @Override
    public <T extends Real<T>> List<T> partials(List<T> parameters, T value) {
      int unknowns = components.size();
      List<T> inputs = new ArrayList<>();
      for (int i = 0; i < unknowns; i++) {
        inputs.add(i == index ? value : components.get(i).apply(parameters));
      }
      inputs.addAll(parameters);
      List<List<T>> transposed = new ArrayList<>();
      List<T> unit = new ArrayList<>();
      for (int i = 0; i < unknowns; i++) {
        transposed.add(column(inputs, i));
        unit.add(value.constant(i == index ? 1 : 0));
      }
      List<T> weights = Solve.linear(transposed, unit);
      List<T> partials = new ArrayList<>();
      for (int by = unknowns; by < inputs.size(); by++) {
        List<T> column = column(inputs, by);
        // Where there is no root there is no slope, even if g is linear.
        T sum = value.abs().add(1).select(value.constant(0), value);
        for (int i = 0; i < unknowns; i++) {
          sum = sum.sub(weights.get(i).mul(column.get(i)));
        }
        partials.add(sum);
      }
      return partials;
    }
  }
}
