package org.dualcable.solver.internal.engine;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.Arrays;
import org.apache.commons.math3.analysis.differentiation.DerivativeStructure;
import org.dualcable.ad.Dual;
import org.dualcable.ad.Real;
import org.dualcable.ad.Taylor;
import org.dualcable.solver.Backend;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.NamedValues;

/** Makes and takes apart the number objects of one simulation. */
public abstract class NumberType<T extends Real<T>> {
  public final T zero;
  public final int width;

  private NumberType(T zero, int width) {
    this.zero = zero;
    this.width = width;
  }

  public abstract T make(double value, double[] tangents);

  public abstract double value(T number);

  public abstract double[] tangents(T number);

  /** The number with its tangents dropped. */
  public final T given(T number) {
    return zero.constant(value(number));
  }

  /** The objects that a back end works on where it runs no compiled code. */
  public static NumberType<?> of(Backend backend, int width) {
    return backend == Backend.DERIVATIVE_STRUCTURE ? derivativeStructures(width) : duals(width);
  }

  /** Writes a number to a checkpoint: its value, and then its tangents. */
  public final void write(DataOutputStream out, T number) throws IOException {
    out.writeDouble(value(number));
    for (double tangent : tangents(number)) {
      out.writeDouble(tangent);
    }
  }

  public final T read(DataInputStream in) throws IOException {
    double value = in.readDouble();
    double[] tangents = new double[width];
    for (int lane = 0; lane < tangents.length; lane++) {
      tangents[lane] = in.readDouble();
    }
    return make(value, tangents);
  }

  /** A quantity at a node, which may be -1 for none, with its tangents. */
  public final T evaluate(NamedValues values, Quantity quantity, int node) {
    return quantity.evaluate(
        zero,
        name -> {
          int lane = values.lane(name, node);
          if (lane < 0) {
            return zero.constant(values.named(name).at(node));
          }
          double[] unit = new double[width];
          unit[lane] = 1;
          return make(values.named(name).at(node), unit);
        });
  }

  /** An entry of a view, with its tangents if it has any. */
  public final T read(StateView view, Column column, int row) {
    if (column.literal.isPresent()) {
      return zero.constant(column.literal.getAsDouble());
    }
    if (width == 0 || !column.hasTangents()) {
      return zero.constant(view.value(column, column.kind == Column.Kind.CLOCK ? 0 : row));
    }
    double[] tangents = new double[width];
    view.copyTangents(column, row, tangents, 0);
    return make(view.value(column, row), tangents);
  }

  public static NumberType<Dual> duals(int width) {
    return new NumberType<>(Dual.zero(width), width) {
      @Override
      public Dual make(double value, double[] tangents) {
        return zero.with(value, tangents);
      }

      @Override
      public double value(Dual number) {
        return number.value();
      }

      @Override
      public double[] tangents(Dual number) {
        return number.partials();
      }
    };
  }

  public static NumberType<Taylor> derivativeStructures(int width) {
    return new NumberType<>(Taylor.zero(1, width), width) {
      @Override
      public Taylor make(double value, double[] tangents) {
        double[] all = new double[width + 1];
        all[0] = value;
        System.arraycopy(tangents, 0, all, 1, width);
        return zero.with(new DerivativeStructure(width, 1, all));
      }

      @Override
      public double value(Taylor number) {
        return number.value();
      }

      @Override
      public double[] tangents(Taylor number) {
        return Arrays.copyOfRange(number.structure().getAllDerivatives(), 1, width + 1);
      }
    };
  }
}
