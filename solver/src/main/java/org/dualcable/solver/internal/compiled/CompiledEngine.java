package org.dualcable.solver.internal.compiled;

import java.util.Arrays;
import java.util.List;
import org.dualcable.ad.Dual;
import org.dualcable.ad.internal.kernel.Input;
import org.dualcable.ad.internal.kernel.Kernel;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.internal.engine.Engine;
import org.dualcable.solver.internal.engine.NumberType;
import org.dualcable.solver.internal.formulas.Formulas;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.NamedValues;
import org.dualcable.solver.internal.plan.Plan;

/** Runs a compiled program on one array of doubles. A step allocates nothing. */
public final class CompiledEngine implements Engine<Dual> {
  /** Far below anything meaningful, and far enough above the subnormals to catch slow decays. */
  private static final double NEGLIGIBLE = 1e-200;

  private final CompiledStep program;
  private final Layout memory;
  private final NumberType<Dual> numbers;
  private final double[] m;
  private boolean fixedChanged = true;
  private int solves;

  /** Whether the tangents that lag are a step behind their values. See {@link StateStep}. */
  private boolean behind;

  public CompiledEngine(Plan plan, Formulas formulas) {
    program = new CompiledStep(plan, formulas);
    memory = program.memory;
    numbers = NumberType.duals(plan.lanes.count);
    m = memory.arena.newMemory();
    program.voltageStep.writeConstants(m);
  }

  private CompiledEngine(CompiledEngine other) {
    program = other.program;
    memory = other.memory;
    numbers = other.numbers;
    m = other.m.clone();
    behind = other.behind;
  }

  static void gather(double[] m, int source, int[] nodes, int target) {
    for (int i = 0; i < nodes.length; i++) {
      m[target + i] = m[source + nodes[i]];
    }
  }

  @Override
  public NumberType<Dual> numbers() {
    return numbers;
  }

  @Override
  public Dual get(Column column, int row) {
    if (column.kind == Column.Kind.STATE) {
      int at = rows(column) + row * memory.width;
      return numbers.make(value(column, row), Arrays.copyOfRange(m, at, at + numbers.width));
    }
    if (memory.seeds(column).isEmpty()) {
      int index = column.kind == Column.Kind.CLOCK || column.size == 0 ? 0 : row;
      return numbers.zero.constant(value(column, index));
    }
    double[] tangents = new double[numbers.width];
    for (Input.Seed seed : memory.seeds(column)) {
      tangents[seed.lanes()[row]] += m[seed.weights() + row];
    }
    return numbers.make(value(column, row), tangents);
  }

  @Override
  public void set(Column column, int row, Dual number) {
    catchUp();
    m[memory.values(column) + row] = number.value();
    System.arraycopy(
        number.partials(), 0, m, memory.rows(column) + row * memory.width, numbers.width);
  }

  @Override
  public double value(Column column, int row) {
    return m[memory.values(column) + row];
  }

  @Override
  public double tangent(Column column, int row, int lane) {
    return m[rows(column) + row * memory.width + lane];
  }

  /** The address of a state's tangents, which are up to date once this returns. */
  private int rows(Column column) {
    if (behind && program.stateStep.lags(column)) {
      catchUp();
    }
    return memory.rows(column);
  }

  private void catchUp() {
    if (behind) {
      behind = false;
      program.stateStep.catchUp(m);
    }
  }

  @Override
  public void drive(Column column, int row, double value) {
    m[memory.values(column) + row] = value;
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
    m[memory.values(column) + row] = number.value();
    int slot = 0;
    for (int i = 0; i < inputs.length; i++) {
      if (NamedValues.lane(program.plan, names.get(i), node) >= 0) {
        m[memory.seeds(column).get(slot++).weights() + row] = number.partial(i);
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
    for (Input.Seed seed : memory.seeds(column)) {
      m[seed.weights() + row] = m[seed.weights() + boundRow];
    }
  }

  @Override
  public void initialise() {
    behind = false;
    boolean gathered = false;
    for (int i = 0; i < program.initialise.length; i++) {
      if (!gathered && !program.plan.groups.get(i).isMembrane) {
        gatherVoltages();
        gathered = true;
      }
      program.initialise[i].prepare(m);
      program.initialise[i].run(m);
    }
  }

  @Override
  public boolean advanceVoltages() {
    prepare();
    solves = (solves + 1) & Integer.MAX_VALUE;
    boolean wasBehind = behind;
    behind = false;
    if (!program.voltageStep.run(m, solves, wasBehind)) {
      return false;
    }
    gatherVoltages();
    return true;
  }

  @Override
  public void advanceStates() {
    prepare();
    catchUp();
    program.stateStep.run(m);
    behind = program.stateStep.hasLag();
  }

  private void prepare() {
    if (fixedChanged) {
      fixedChanged = false;
      for (Kernel kernel : program.stepping) {
        kernel.prepare(m);
      }
    }
  }

  @Override
  public void gatherVoltages() {
    for (CompiledStep.Gathering gather : program.gathers) {
      gather.run(m);
    }
  }

  @Override
  public void rememberVoltages() {
    program.previous.run(m);
  }

  @Override
  public void forget() {
    double factor = program.plan.forgetting.factor;
    for (int range = 0; range < program.forgotten.length; range += 2) {
      int end = program.forgotten[range + 1];
      for (int i = program.forgotten[range]; i < end; i++) {
        m[i] *= factor;
      }
    }
  }

  @Override
  public boolean tidy() {
    boolean finite = true;
    for (Column column : program.states) {
      finite &= tidy(memory.values(column), column.size);
      finite &= tidy(rows(column), column.size * memory.width);
    }
    return finite;
  }

  private boolean tidy(int first, int count) {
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

  @Override
  public Engine<Dual> copy() {
    return new CompiledEngine(this);
  }
}
