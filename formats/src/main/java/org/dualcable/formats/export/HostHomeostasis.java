package org.dualcable.formats.export;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.dualcable.ad.internal.Expr;
import org.dualcable.solver.Compartment;
import org.dualcable.solver.Model;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.SpikeSource;
import org.dualcable.solver.internal.equations.Equations;
import org.dualcable.solver.internal.equations.Equations.Address;
import org.dualcable.solver.internal.equations.Equations.Variable;
import org.dualcable.tuning.homeostasis.Homeostasis;

/**
 * Homeostasis inside the host. A tuned parameter is the voltage of a further cell: one node, or a
 * copy of the cell's tree through which the host's cable solver diffuses it. Sensors show the
 * error's sensitivities as voltages, and a {@link HomeostaticCurrent} turns those into a current on
 * that cell.
 */
final class HostHomeostasis {
  /** Neither host takes a conductance of 0 or infinity between two nodes, µS. */
  private static final double LEAST_CONDUCTANCE = 1e-30;

  private static final double MOST_CONDUCTANCE = 1e9;

  /** A rule in a cell, where {@code error} names the state that integrates its error. */
  private record Use(Homeostasis rule, int cell, String error, List<Circuit.Node> nodes) {
    int site(Address compartment) {
      return rule.isPerCompartment() ? compartment.node() : 0;
    }
  }

  private record Holder(Use use, int cell) {}

  private final Model model;
  private final RunSettings settings;
  private final Circuit circuit;
  private final List<Use> uses = new ArrayList<>();

  /** By the model's cell and the parameter's name. */
  private final Map<Integer, Map<String, Holder>> holders = new HashMap<>();

  /** Adds a cell for each tuned parameter of each of the model's cells. */
  HostHomeostasis(
      Model model,
      RunSettings settings,
      List<Homeostasis> rules,
      Equations equations,
      Circuit circuit) {
    this.model = model;
    this.settings = settings;
    this.circuit = circuit;
    List<String> cells = List.copyOf(model.cells().keySet());
    int[] counts = new int[cells.size()];
    for (Homeostasis rule : rules) {
      for (String name : rule.cells().isEmpty() ? cells : rule.cells()) {
        int cell = cells.indexOf(name);
        String error = Homeostasis.ERROR + (++counts[cell] > 1 ? counts[cell] : "") + ".integral";
        Use use = new Use(rule, cell, error, nodes(rule, equations.compartments(name)));
        uses.add(use);
        for (Homeostasis.Tuned tuned : rule.tuned()) {
          hold(use, name, tuned.parameter(), equations);
        }
      }
    }
  }

  /** For each parameter that is tuned in a compartment, the node whose voltage it is. */
  Map<String, Address> sources(Address compartment) {
    Map<String, Address> sources = new LinkedHashMap<>();
    holders
        .getOrDefault(compartment.cell(), Map.of())
        .forEach(
            (name, holder) ->
                sources.put(name, new Address(holder.cell, holder.use.site(compartment))));
    return sources;
  }

  /** Adds the sensors and the rules. */
  void close(List<Part> parts, ShadowCells shadows, CircuitBuilder wiring) {
    Map<List<Object>, StepAssignments> programs = new HashMap<>();
    for (Use use : uses) {
      List<Integer> sensors = new ArrayList<>();
      for (Homeostasis.Tuned tuned : use.rule.tuned()) {
        sensors.add(
            circuit.cell("d(%s)/d(%s)".formatted(use.error, tuned.parameter()), 0, use.nodes));
      }
      Map<Integer, Address> sites = new LinkedHashMap<>();
      for (Part part : parts) {
        Variable error =
            part.initial.keySet().stream()
                .filter(s -> s.name().equals(use.error))
                .findAny()
                .orElse(null);
        for (Part.Instance instance : error == null ? List.<Part.Instance>of() : part.instances) {
          if (error != null && instance.at().cell() == use.cell) {
            List<Expr> shown = List.of(part.block.area(), Expr.variable(error));
            StepAssignments sensor =
                programs.computeIfAbsent(
                    List.of(part, error),
                    key -> wiring.derive(part, CopyPurpose.SENSOR, settings, shown));
            sites.put(use.site(instance.at()), instance.at());
            for (int i = 0; i < sensors.size(); i++) {
              int parameter = shadows.parameters.indexOf(use.rule.tuned().get(i).parameter());
              wiring.place(
                  sensor,
                  instance,
                  new Address(sensors.get(i), use.site(instance.at())),
                  parameter);
            }
          }
        }
      }
      HomeostaticCurrent descent = new HomeostaticCurrent(use.rule, settings);
      RunSettings plain = RunSettings.of(settings.duration(), settings.dt());
      StepAssignments rule =
          programs.computeIfAbsent(
              List.of(use.rule),
              key -> wiring.derive(descent.part(), CopyPurpose.MODEL, plain, List.of()));
      sites.forEach(
          (site, compartment) -> descend(use, descent, rule, sensors, compartment, wiring));
    }
  }

  private void descend(
      Use use,
      HomeostaticCurrent descent,
      StepAssignments rule,
      List<Integer> sensors,
      Address compartment,
      CircuitBuilder wiring) {
    int site = use.site(compartment);
    List<Address> gradient = sensors.stream().map(cell -> new Address(cell, site)).toList();
    for (int i = 0; i < sensors.size(); i++) {
      String name = use.rule.tuned().get(i).parameter();
      Address at = Objects.requireNonNull(sources(compartment).get(name));
      double capacitance = use.nodes.get(site).capacitance();
      wiring.place(rule, descent.instance(at, i, model.value(name), capacitance, gradient), at, 0);
    }
  }

  private void hold(Use use, String cellName, String parameter, Equations equations) {
    List<Quantity> unchanging = new ArrayList<>();
    equations
        .nodes(use.cell)
        .forEach(n -> unchanging.addAll(List.of(n.capacitance(), n.conductance())));
    refuseIfUsed(use, parameter, unchanging, "the geometry, cm or ra");
    unchanging.clear();
    for (Model.Synapse synapse : model.synapses()) {
      unchanging.add(synapse.delay());
      if (synapse.from() instanceof SpikeSource.Times given) {
        unchanging.addAll(given.times());
      } else if (synapse.from() instanceof SpikeSource.Threshold threshold) {
        unchanging.add(threshold.voltage());
      }
    }
    model.gapJunctions().forEach(junction -> unchanging.addAll(junction.setup().values().values()));
    refuseIfUsed(use, parameter, unchanging, "the timing of spikes or a gap junction");
    Holder holder =
        holders
            .computeIfAbsent(use.cell, unused -> new LinkedHashMap<>())
            .computeIfAbsent(
                parameter,
                unused ->
                    new Holder(
                        use,
                        circuit.cell(
                            cellName + "." + parameter, model.value(parameter), use.nodes)));
    if (!holder.use.equals(use) && use.rule.isPerCompartment()) {
      throw Refusal.of(
          use.rule, "the tuning of " + parameter, "two rules tune it compartment by compartment");
    }
  }

  private static void refuseIfUsed(Use use, String parameter, List<Quantity> uses, String what) {
    if (uses.stream().anyMatch(quantity -> quantity.names().contains(parameter))) {
      throw Refusal.of(
          use.rule, "the tuning of " + parameter, "the hosts cannot change " + what + " in a run");
    }
  }

  /** A volume in µm³ stands as a capacitance in nF, and so a flow in µm³/ms as µS. */
  private static List<Circuit.Node> nodes(Homeostasis rule, List<Compartment> compartments) {
    if (!rule.isPerCompartment()) {
      return List.of(new Circuit.Node("", -1, 1, 0));
    }
    List<Circuit.Node> nodes = new ArrayList<>();
    for (Compartment node : compartments) {
      double flow = Math.min(MOST_CONDUCTANCE, node.coupling()) * rule.diffusion();
      nodes.add(
          new Circuit.Node(
              node.place().toString(),
              node.parent(),
              node.area() * node.diameter() / 4,
              Math.max(LEAST_CONDUCTANCE, Math.min(MOST_CONDUCTANCE, flow))));
    }
    return nodes;
  }
}
