package org.dualcable.formats.export;

import java.util.Map;
import org.dualcable.ad.Dual;
import org.dualcable.ad.internal.Expr;
import org.dualcable.solver.Integrator;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Setup;
import org.dualcable.solver.internal.equations.Equations;
import org.dualcable.solver.internal.equations.Equations.Address;
import org.dualcable.solver.internal.equations.Equations.Block;

/** Linear gap junctions. Both hosts take the far side's voltage from the start of the step. */
final class Junctions {
  private Junctions() {}

  static boolean isJunction(Block block) {
    Equations.Row first = block.rows().get(0);
    return !first.peer().equals(first.at());
  }

  static void add(Block block, RunSettings settings, ShadowCells shadows, Circuit circuit) {
    requireLinear(block, settings);
    for (Equations.Row row : block.rows()) {
      Dual own = shadows.evaluate(Symbols.quantity(block.current().slope(), row.fixed()));
      Dual other = shadows.evaluate(Symbols.quantity(block.current().peerSlope(), row.fixed()));
      circuit.couple(row.at(), own.value(), row.peer(), other.value());
      double passed = settings.localSensitivities() ? 0 : other.value();
      for (int parameter = 0; parameter < shadows.parameters.size(); parameter++) {
        Address shadow = shadows.of(row.at(), parameter);
        circuit.couple(shadow, own.value(), shadows.of(row.peer(), parameter), passed);
        circuit.couple(shadow, 0, row.at(), own.partial(parameter));
        circuit.couple(shadow, 0, row.peer(), other.partial(parameter));
      }
    }
  }

  private static void requireLinear(Block block, RunSettings settings) {
    Setup setup = block.members().get(0);
    Equations.Current current = block.current();
    Map<Object, Expr> grounded =
        Map.of(Equations.VOLTAGE, Expr.ZERO, Equations.PEER_VOLTAGE, Expr.ZERO);
    if (!Symbols.isFixed(current.slope())
        || !Symbols.isFixed(current.peerSlope())
        || !Symbols.replace(current.value(), grounded).is(0)) {
      throw Refusal.of(
          setup, "the gap junction " + setup.name(), "its conductance is not constant");
    }
    if (settings.integrator() != Integrator.BACKWARD_EULER) {
      throw Refusal.of(setup, "the gap junction " + setup.name(), "it needs backward Euler");
    }
  }
}
