package org.dualcable.solver.internal.compiled;

import java.util.Objects;
import org.dualcable.ad.Dual;
import org.dualcable.ad.internal.kernel.Kernel;
import org.dualcable.solver.internal.engine.Engine;
import org.dualcable.solver.internal.engine.NumberType;
import org.dualcable.solver.internal.formulas.Formulas;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.Plan;

/** Runs a compiled program on one array of doubles. A step allocates nothing. */
public final class CompiledEngine extends ArrayStore implements Engine<Dual> {
  private final CompiledStep program;
  private final NumberType<Dual> numbers;
  private int solves;

  /** Whether the tangents that lag are a step behind their values. See {@link StateStep}. */
  private boolean behind;

  public CompiledEngine(Plan plan, Formulas formulas) {
    this(new CompiledStep(plan, formulas));
  }

  private CompiledEngine(CompiledStep program) {
    this(program, NumberType.duals(program.plan.lanes.count), program.memory.arena.newMemory());
    program.voltageStep.system.writeConstants(m);
  }

  private CompiledEngine(CompiledStep program, NumberType<Dual> numbers, double[] m) {
    super(program.plan, program.memory, m);
    this.program = program;
    this.numbers = numbers;
  }

  @Override
  public NumberType<Dual> numbers() {
    return numbers;
  }

  @Override
  public Dual get(Column column, int row) {
    return numbers.read(this, column, row);
  }

  @Override
  public void set(Column column, int row, Dual number) {
    catchUp();
    m[layout.values(column) + row] = number.value();
    System.arraycopy(
        number.partials(), 0, m, layout.rows(column) + row * layout.width, numbers.width);
  }

  @Override
  public void add(Column column, int row, Dual change) {
    catchUp();
    int at = layout.rows(column) + row * layout.width;
    m[layout.values(column) + row] += change.value();
    for (int lane = 0; lane < numbers.width; lane++) {
      m[at + lane] += change.partial(lane);
    }
  }

  @Override
  public int nextCrossing(Plan own, int from) {
    int[] nodes = own.wiring.previous.nodes();
    int now = layout.values(own.voltage);
    int before = layout.values(own.wiring.previous.target());
    int thresholds = layout.values(own.wiring.thresholds);
    for (int i = from; i < nodes.length; i++) {
      if (m[now + nodes[i]] >= m[thresholds + i] && m[before + i] < m[thresholds + i]) {
        return i;
      }
    }
    return -1;
  }

  @Override
  public void copyValues(Column column, double[] into, int at) {
    System.arraycopy(m, layout.values(column), into, at, column.size);
  }

  @Override
  public void addMotion(Motion motion) {
    catchUp();
    Objects.requireNonNull(program.motion).run(m, motion);
  }

  @Override
  int rows(Column column) {
    if (behind && program.stateStep.lags(column)) {
      catchUp();
    }
    return layout.rows(column);
  }

  private void catchUp() {
    if (behind) {
      behind = false;
      program.stateStep.catchUp(m);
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
    if (takeFixedChange()) {
      for (Kernel kernel : program.stepping) {
        kernel.prepare(m);
      }
    }
  }

  @Override
  public void gatherVoltages() {
    for (Gathering gather : program.gathers) {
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
      finite &= tidy(layout.values(column), column.size);
      finite &= tidy(rows(column), column.size * layout.width);
    }
    return finite;
  }

  @Override
  public Engine<Dual> copy() {
    CompiledEngine copy = new CompiledEngine(program, numbers, m.clone());
    copy.behind = behind;
    return copy;
  }
}
