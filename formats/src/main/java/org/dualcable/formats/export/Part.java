package org.dualcable.formats.export;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.dualcable.ad.internal.Expr;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.internal.equations.Equations.Address;
import org.dualcable.solver.internal.equations.Equations.Block;
import org.dualcable.solver.internal.equations.Equations.Variable;

/** Equations that become one mechanism of the host, and the places that use them. */
final class Part {
  /** Assignments that are made at once. */
  record Update(String purpose, Map<Variable, Expr> values) {}

  /**
   * One use of the equations.
   *
   * @param inputs for each driven variable, the node of the host whose voltage it is
   */
  record Instance(Address at, Map<Variable, Quantity> fixed, Map<Variable, Address> inputs) {}

  final String title;
  final Block block;
  final List<Instance> instances = new ArrayList<>();

  /** The block's states and those that the export adds, with their values at time 0. */
  final Map<Variable, Expr> initial;

  /** What happens at the start of a step, in order. */
  final List<Update> beforeStep = new ArrayList<>();

  /** The variables whose sensitivities are forgotten. */
  final Set<Variable> fading;

  /** Inputs that are another compartment's voltage, and so have its sensitivities. */
  final Set<Variable> remote = new HashSet<>();

  /** Fixed variables that follow tuned parameters, and how. */
  final Map<Variable, Expr> tuned = new LinkedHashMap<>();

  /** What probes read, by the probe's variable. */
  final Map<String, Expr> outputs = new LinkedHashMap<>();

  Part(String title, Block block) {
    this.title = title;
    this.block = block;
    initial = new LinkedHashMap<>(block.initial());
    fading = new HashSet<>(block.fading());
  }
}
