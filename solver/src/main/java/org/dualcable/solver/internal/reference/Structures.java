package org.dualcable.solver.internal.reference;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.math3.analysis.differentiation.DerivativeStructure;
import org.dualcable.ad.Taylor;
import org.dualcable.solver.Model;
import org.dualcable.solver.Quantity;

/**
 * Makes first-order {@code DerivativeStructure}s by the parameters, and then by further variables.
 */
final class Structures {
  final Model model;
  final List<String> parameters;
  private final Map<Integer, Taylor> zeros = new HashMap<>();

  Structures(Model model, List<String> parameters) {
    this.model = model;
    this.parameters = parameters;
  }

  /** From a value and its derivatives. Numbers of equal length can be combined. */
  Taylor of(double[] all) {
    return zeros
        .computeIfAbsent(all.length - 1, width -> Taylor.zero(1, width))
        .with(new DerivativeStructure(all.length - 1, 1, all));
  }

  /** A value with no derivatives, and room for so many further variables. */
  double[] blank(double value, int further) {
    double[] all = new double[1 + parameters.size() + further];
    all[0] = value;
    return all;
  }

  /** A quantity's value and its derivatives by the parameters. */
  double[] evaluate(Quantity quantity) {
    return parts(
        quantity.evaluate(
            of(blank(0, 0)),
            name -> {
              double[] all = blank(model.value(name), 0);
              if (parameters.contains(name)) {
                all[1 + parameters.indexOf(name)] = 1;
              }
              return of(all);
            }));
  }

  static double[] parts(Taylor number) {
    return number.structure().getAllDerivatives();
  }
}
