package org.dualcable.solver.internal.compiled;

import java.util.Arrays;
import java.util.List;
import org.dualcable.ad.Dual;
import org.dualcable.ad.internal.kernel.Input;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.internal.engine.Store;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.NamedValues;
import org.dualcable.solver.internal.plan.Plan;

/** All the numbers of a simulation, in one array of doubles. */
public class ArrayStore implements Store {
  /** Far below anything meaningful, and far enough above the subnormals to catch slow decays. */
  private static final double NEGLIGIBLE = 1e-200;

  public final double[] m;
  final Plan plan;
  final Layout layout;
  private boolean fixedChanged = true;

  /** A store over an array of the layout's size. */
  public ArrayStore(Plan plan, Layout layout, double[] m) {
    this.plan = plan;
    this.layout = layout;
    this.m = m;
  }

  public static void gather(double[] m, int source, int[] nodes, int target) {
    for (int i = 0; i < nodes.length; i++) {
      m[target + i] = m[source + nodes[i]];
    }
  }

  /** The address of a state's tangents, which are up to date once this returns. */
  int rows(Column column) {
    return layout.rows(column);
  }

  /** Whether a fixed column has changed since this was last asked. */
  public final boolean takeFixedChange() {
    boolean changed = fixedChanged;
    fixedChanged = false;
    return changed;
  }

  @Override
  public final double value(Column column, int row) {
    return m[layout.values(column) + row];
  }

  @Override
  public final double tangent(Column column, int row, int lane) {
    return m[rows(column) + row * layout.width + lane];
  }

  @Override
  public final void copyTangents(Column column, int row, double[] into, int at) {
    if (column.kind == Column.Kind.STATE) {
      System.arraycopy(m, rows(column) + row * layout.width, into, at, plan.lanes.count);
      return;
    }
    Arrays.fill(into, at, at + plan.lanes.count, 0);
    List<Input.Seed> seeds = layout.seeds(column);
    for (int i = 0; i < seeds.size(); i++) {
      into[at + seeds.get(i).lanes()[row]] += m[seeds.get(i).weights() + row];
    }
  }

  @Override
  public void drive(Column column, int row, double value) {
    m[layout.values(column) + row] = value;
  }

  @Override
  public void bind(Column column, int row, NamedValues values) {
    Quantity quantity = column.quantities.get(row);
    fixedChanged = true;
    if (quantity.isNumber()) {
      drive(column, row, quantity.value(unused -> 0));
      return;
    }
    List<String> names = quantity.names();
    int node = column.nodes[row];
    double[] inputs = new double[names.size()];
    for (int i = 0; i < inputs.length; i++) {
      inputs[i] = values.named(names.get(i)).at(node);
    }
    List<Dual> variables = Dual.variables(inputs);
    Dual number = quantity.evaluate(variables.get(0), name -> variables.get(names.indexOf(name)));
    m[layout.values(column) + row] = number.value();
    int slot = 0;
    for (int i = 0; i < inputs.length; i++) {
      if (NamedValues.lane(plan, names.get(i), node) >= 0) {
        m[layout.seeds(column).get(slot++).weights() + row] = number.partial(i);
      }
    }
  }

  @Override
  public void rebind(Column column, int row, NamedValues values, double value) {
    fixedChanged = true;
    drive(column, row, value);
  }

  @Override
  public void bindLike(Column column, int row, int boundRow) {
    fixedChanged = true;
    drive(column, row, value(column, boundRow));
    for (Input.Seed seed : layout.seeds(column)) {
      m[seed.weights() + row] = m[seed.weights() + boundRow];
    }
  }

  /** Keeps a range from decaying into slow subnormals, and says whether all of it is finite. */
  public final boolean tidy(int first, int count) {
    boolean finite = true;
    for (int i = first; i < first + count; i++) {
      double size = Math.abs(m[i]);
      if (size < NEGLIGIBLE) {
        m[i] = 0;
      } else if (!(size <= Double.MAX_VALUE)) {
        finite = false;
      }
    }
    return finite;
  }
}
