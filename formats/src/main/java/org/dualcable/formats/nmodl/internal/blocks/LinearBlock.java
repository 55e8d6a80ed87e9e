package org.dualcable.formats.nmodl.internal.blocks;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Slope;
import org.dualcable.ad.internal.Tape;
import org.dualcable.formats.nmodl.internal.NmodlParser.EquationContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.StatementContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.SystemContext;
import org.dualcable.formats.nmodl.internal.symbolic.Singularities;
import org.dualcable.formats.nmodl.internal.syntax.Syntax;
import org.dualcable.formats.nmodl.internal.syntax.Variable;

/** Solves the equations of a LINEAR block for the states that they name. */
final class LinearBlock {
  private static final int MAX_EQUATIONS = 40;

  private final Interpreter interpreter;
  private final Set<String> states = new HashSet<>();
  private final List<String> unknowns = new ArrayList<>();
  private final List<Expr> residuals = new ArrayList<>();
  private final int branchDepth;

  LinearBlock(Interpreter interpreter) {
    this.interpreter = interpreter;
    branchDepth = interpreter.memory.depth();
    interpreter.declared.variables.values().stream()
        .filter(variable -> variable.kind() == Variable.Kind.STATE)
        .forEach(variable -> states.addAll(variable.slots()));
  }

  void solve(SystemContext system) {
    interpreter.run(system.block(), Map.of(), this::equation);
    int size = unknowns.size();
    if (residuals.size() != size || size > MAX_EQUATIONS) {
      throw Syntax.fault(
          system,
          "LINEAR has %d equations for %d states; it needs as many of each, and at most %d"
              .formatted(residuals.size(), size, MAX_EQUATIONS));
    }
    Tape tape = new Tape(Singularities.remove(residuals, interpreter.declared.defaults()));
    if (!Implicit.isLinear(tape, unknowns)) {
      throw Syntax.fault(system, "the equations of LINEAR are not linear in the states");
    }
    Expr[][] rows = new Expr[size][size + 1];
    for (int column = 0; column < size; column++) {
      List<Slope<Expr>> origin = new ArrayList<>(Collections.nCopies(size, Slope.fixed(Expr.ZERO)));
      origin.set(column, Slope.variable(Expr.ZERO));
      List<Slope<Expr>> results = Implicit.evaluate(tape, unknowns, origin);
      for (int row = 0; row < size; row++) {
        rows[row][column] = results.get(row).slope();
        rows[row][size] = results.get(row).value().neg();
      }
    }
    eliminate(rows);
    for (int row = size - 1; row >= 0; row--) {
      if (rows[row][row].is(0)) {
        throw Syntax.fault(system, "LINEAR does not determine " + unknowns.get(row));
      }
      Expr sum = rows[row][size];
      for (int column = row + 1; column < size; column++) {
        sum = sum.sub(rows[row][column].mul(interpreter.memory.get(unknowns.get(column))));
      }
      interpreter.memory.set(unknowns.get(row), sum.div(rows[row][row]));
    }
  }

  private void equation(StatementContext statement) {
    if (statement instanceof EquationContext equation
        && interpreter.memory.depth() == branchDepth) {
      Expressions marked = new Expressions(interpreter, this::marked);
      residuals.add(marked.value(equation.expression(0)).sub(marked.value(equation.expression(1))));
    } else {
      Interpreter.misplaced(statement);
    }
  }

  private Expr marked(String slot) {
    if (!states.contains(slot)) {
      return interpreter.memory.get(slot);
    }
    if (!unknowns.contains(slot)) {
      unknowns.add(slot);
    }
    return Implicit.unknown(slot);
  }

  /** Gaussian elimination. Equations come in any order, so pivots are chosen as the model runs. */
  private static void eliminate(Expr[][] rows) {
    for (int pivot = 0; pivot < rows.length; pivot++) {
      Expr[] top = rows[pivot];
      for (int row = pivot + 1; row < rows.length; row++) {
        Expr[] other = rows[row];
        if (other[pivot].is(0)) {
          continue;
        }
        Expr larger = top[pivot].is(0) ? Expr.ONE : other[pivot].abs().sub(top[pivot].abs());
        for (int column = pivot; column < top.length; column++) {
          Expr raised = larger.select(other[column], top[column]);
          other[column] = larger.select(top[column], other[column]);
          top[column] = raised;
        }
      }
      for (int row = pivot + 1; row < rows.length; row++) {
        Expr factor = rows[row][pivot].div(top[pivot]);
        for (int column = pivot + 1; column < top.length; column++) {
          rows[row][column] = rows[row][column].sub(factor.mul(top[column]));
        }
      }
    }
  }
}
