package org.dualcable.solver.internal.objects;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.dualcable.ad.Real;
import org.dualcable.ad.internal.kernel.Arena;
import org.dualcable.solver.internal.engine.Engine;
import org.dualcable.solver.internal.engine.NumberType;
import org.dualcable.solver.internal.formulas.Formulas;
import org.dualcable.solver.internal.formulas.InitialStates;
import org.dualcable.solver.internal.plan.Column;
import org.dualcable.solver.internal.plan.CoupledCells;
import org.dualcable.solver.internal.plan.Group;
import org.dualcable.solver.internal.plan.NamedValues;
import org.dualcable.solver.internal.plan.Plan;

/** Runs the formulas directly on number objects, one instance at a time. */
public final class ObjectEngine<T extends Real<T>> implements Engine<T> {
  private final Plan plan;
  private final Formulas formulas;
  private final NumberType<T> numbers;
  private final List<List<T>> data = new ArrayList<>();

  public ObjectEngine(Plan plan, Formulas formulas, NumberType<T> numbers) {
    this.plan = plan;
    this.numbers = numbers;
    this.formulas = formulas;
    plan.columns.all.forEach(
        column -> data.add(new ArrayList<>(Collections.nCopies(column.size, numbers.zero))));
  }

  @Override
  public NumberType<T> numbers() {
    return numbers;
  }

  @Override
  public T get(Column column, int row) {
    if (column.size == 0) {
      return numbers.zero;
    }
    return data.get(column.id).get(column.kind == Column.Kind.CLOCK ? 0 : column.offset + row);
  }

  @Override
  public void set(Column column, int row, T number) {
    data.get(column.id).set(column.offset + row, number);
  }

  @Override
  public double value(Column column, int row) {
    return numbers.value(get(column, row));
  }

  @Override
  public double tangent(Column column, int row, int lane) {
    return numbers.tangents(get(column, row))[lane];
  }

  @Override
  public void copyTangents(Column column, int row, double[] into, int at) {
    System.arraycopy(numbers.tangents(get(column, row)), 0, into, at, numbers.width);
  }

  @Override
  public void copyValues(Column column, double[] into, int at) {
    for (int row = 0; row < column.size; row++) {
      into[at + row] = value(column, row);
    }
  }

  @Override
  public void addMotion(Motion motion) {
    int[] leaders = CoupledCells.of(plan).leaders();
    Map<Column, int[]> nodes = plan.nodesOfVariables();
    for (Column column : motion.columns()) {
      int[] own = Objects.requireNonNull(nodes.get(column));
      for (int row = 0; row < own.length; row++) {
        int at = leaders[plan.cells[own[row]]] * Arena.rowWidth(numbers.width);
        T shift = numbers.make(0, Arrays.copyOfRange(motion.shifts(), at, at + numbers.width));
        T kept = motion.replaces() ? numbers.given(get(column, row)) : get(column, row);
        set(column, row, kept.add(shift.mul(motion.rates()[motion.offsets()[column.id] + row])));
      }
    }
  }

  @Override
  public void drive(Column column, int row, double value) {
    set(column, row, numbers.zero.constant(value));
  }

  @Override
  public void bind(Column column, int row, NamedValues values) {
    set(column, row, numbers.evaluate(values, column.quantities.get(row), column.nodes[row]));
  }

  @Override
  public void bindLike(Column column, int row, int boundRow) {
    set(column, row, get(column, boundRow));
  }

  @Override
  public void initialise() {
    apply(true, (group, read) -> InitialStates.of(plan, group, read));
    gatherVoltages();
    apply(false, (group, read) -> InitialStates.of(plan, group, read));
  }

  @Override
  public void advanceStates() {
    apply(true, formulas::advance);
    apply(false, formulas::advance);
  }

  private void apply(
      boolean membranes, BiFunction<Group, Function<Column, T>, Map<Column, T>> formula) {
    for (Group group : plan.groups) {
      for (int i = 0; group.isMembrane == membranes && i < group.count; i++) {
        int row = i;
        formula
            .apply(group, column -> get(column, row))
            .forEach((column, number) -> set(column, row, number));
      }
    }
  }

  @Override
  public boolean advanceVoltages() {
    ObjectSystem<T> system = new ObjectSystem<>(plan, data.get(plan.axial.id), numbers);
    for (Group group : plan.groups) {
      for (int i = 0; i < group.count; i++) {
        int row = i;
        Formulas.Linear<T> linear = formulas.linearise(group, column -> get(column, row));
        system.add(group, row, linear, get(group.voltage, row), get(group.peerVoltage, row));
        linear.stored().forEach((column, number) -> set(column, row, number));
      }
    }
    List<T> solved = system.solve();
    if (!solved.stream().allMatch(this::isFinite)) {
      return false;
    }
    for (int node = 0; node < solved.size(); node++) {
      T next = solved.get(node);
      set(plan.voltage, node, formulas.endVoltage(get(plan.voltage, node), next));
    }
    gatherVoltages();
    return true;
  }

  @Override
  public void gatherVoltages() {
    plan.gathers.forEach(this::gather);
  }

  @Override
  public void rememberVoltages() {
    gather(plan.wiring.previous);
  }

  private void gather(Plan.Gather gather) {
    for (int row = 0; row < gather.nodes().length; row++) {
      T voltage = get(plan.voltage, gather.nodes()[row]);
      set(gather.target(), row, gather.withTangents() ? voltage : numbers.given(voltage));
    }
  }

  @Override
  public void forget() {
    plan.forgetting.columns.forEach(column -> scaleTangents(column, plan.forgetting.factor));
  }

  private void scaleTangents(Column column, double factor) {
    for (int row = 0; row < column.size; row++) {
      double[] tangents = numbers.tangents(get(column, row));
      Arrays.setAll(tangents, lane -> tangents[lane] * factor);
      set(column, row, numbers.make(value(column, row), tangents));
    }
  }

  @Override
  public boolean tidy() {
    return plan.columns.all.stream()
        .filter(column -> column.kind == Column.Kind.STATE)
        .allMatch(column -> data.get(column.id).stream().allMatch(this::isFinite));
  }

  private boolean isFinite(T number) {
    double sum = numbers.value(number);
    for (double tangent : numbers.tangents(number)) {
      sum += tangent;
    }
    return Double.isFinite(sum);
  }

  @Override
  public Engine<T> copy() {
    ObjectEngine<T> copy = new ObjectEngine<>(plan, formulas, numbers);
    for (int id = 0; id < data.size(); id++) {
      copy.data.set(id, new ArrayList<>(data.get(id)));
    }
    return copy;
  }
}
