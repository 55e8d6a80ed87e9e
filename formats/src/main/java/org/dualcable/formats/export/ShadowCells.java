package org.dualcable.formats.export;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.dualcable.ad.Dual;
import org.dualcable.solver.Model;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.internal.equations.Equations;
import org.dualcable.solver.internal.equations.Equations.Address;

/** The host's cells: the model's own, and for each parameter a shadow of them all. */
final class ShadowCells {
  /** The differentiated parameters. */
  final List<String> parameters;

  private final Model model;
  private final int cells;
  private final Dual zero;
  private final Map<String, Dual> variables = new HashMap<>();

  /** Adds the cells to a circuit that has none yet. */
  ShadowCells(Model model, Equations equations, Circuit circuit) {
    this.model = model;
    parameters = equations.parameters();
    List<String> names = List.copyOf(model.cells().keySet());
    cells = names.size();
    List<Dual> seeds = Dual.variables(parameters.stream().mapToDouble(model::value).toArray());
    zero = seeds.isEmpty() ? Dual.zero(0) : seeds.get(0).constant(0);
    parameters.forEach(name -> variables.put(name, seeds.get(variables.size())));
    List<List<Circuit.Node>> trees = new ArrayList<>();
    for (int cell = 0; cell < cells; cell++) {
      List<Circuit.Node> nodes = new ArrayList<>();
      for (Equations.Node node : equations.nodes(cell)) {
        Dual conductance = evaluate(node.conductance());
        if (node.parent() >= 0) {
          changeAxialCurrent(new Address(cell, nodes.size()), node.parent(), conductance, circuit);
        }
        double capacitance = evaluate(node.capacitance()).value();
        nodes.add(new Circuit.Node(node.place(), node.parent(), capacitance, conductance.value()));
      }
      trees.add(nodes);
      circuit.cell(names.get(cell), 0, nodes);
    }
    for (String parameter : parameters) {
      for (int cell = 0; cell < cells; cell++) {
        circuit.cell("d(%s)/d(%s)".formatted(names.get(cell), parameter), 0, trees.get(cell));
      }
    }
  }

  /** The node's shadow for a parameter, by position. */
  Address of(Address node, int parameter) {
    return new Address((parameter + 1) * cells + node.cell(), node.node());
  }

  /** The quantity's value, and its derivatives by the parameters. */
  Dual evaluate(Quantity quantity) {
    return quantity.evaluate(
        zero, name -> variables.getOrDefault(name, zero.constant(model.value(name))));
  }

  /** A parameter that changes an axial conductance drives its shadow with the model's voltages. */
  private void changeAxialCurrent(
      Address child, int parentNode, Dual conductance, Circuit circuit) {
    Address parent = new Address(child.cell(), parentNode);
    for (int parameter = 0; parameter < parameters.size(); parameter++) {
      double change = conductance.partial(parameter);
      for (List<Address> ends : List.of(List.of(child, parent), List.of(parent, child))) {
        circuit.couple(of(ends.get(0), parameter), 0, ends.get(0), change);
        circuit.couple(of(ends.get(0), parameter), 0, ends.get(1), -change);
      }
    }
  }
}
