package org.dualcable.formats.export;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.dualcable.ad.Dual;
import org.dualcable.ad.internal.Expr;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.internal.equations.Equations.Address;
import org.dualcable.solver.internal.equations.Equations.Variable;

/** Derives the copies of parts, puts their instances into the circuit, and writes their files. */
final class CircuitBuilder {
  /** The NMODL of each program that has an instance, by file name. */
  final Map<String, String> files = new LinkedHashMap<>();

  private final Host host;
  private final ShadowCells shadows;
  private final Circuit circuit;
  private int programs;

  CircuitBuilder(Host host, ShadowCells shadows, Circuit circuit) {
    this.host = host;
    this.shadows = shadows;
    this.circuit = circuit;
  }

  /** A copy of a part; {@code shown} is as for {@link StepAssignments}. */
  StepAssignments derive(Part part, CopyPurpose copy, RunSettings settings, List<Expr> shown) {
    Set<Variable> seeded = new HashSet<>();
    for (Part.Instance instance : part.instances) {
      instance
          .fixed()
          .forEach(
              (variable, quantity) -> {
                if (quantity.names().stream().anyMatch(shadows.parameters::contains)) {
                  seeded.add(variable);
                }
              });
    }
    programs += copy == CopyPurpose.GRADIENT ? 0 : 1;
    String name = "m" + programs + "_" + NmodlNames.identifier(part.title) + copy.suffix;
    return new StepAssignments(name, part, copy, settings, seeded, shown);
  }

  /**
   * Puts an instance at a node of the host, and returns its index.
   *
   * @param parameter the position of the parameter that a shadow or a sensor is for
   */
  int place(StepAssignments program, Part.Instance instance, Address at, int parameter) {
    Map<String, Double> values = new LinkedHashMap<>();
    program.parameters.forEach((name, one) -> values.put(name, value(instance, one).value()));
    program.seeds.forEach((name, one) -> values.put(name, value(instance, one).partial(parameter)));
    values.forEach(
        (name, value) -> {
          if (!Double.isFinite(value)) {
            throw Refusal.of(null, program.part.title, name + " would be " + value);
          }
        });
    List<Address> signals = new ArrayList<>();
    if (program.copy == CopyPurpose.SENSOR) {
      signals.addAll(List.of(instance.at(), shadows.of(instance.at(), parameter)));
    }
    for (Variable input : program.inputs) {
      Address source = Objects.requireNonNull(instance.inputs().get(input));
      signals.add(source);
      if (program.hearsSensitivity(input)) {
        signals.add(shadows.of(source, parameter));
      }
    }
    files.computeIfAbsent(
        program.name + ".mod", unused -> NmodlWriter.write(program, host, values));
    Address peer = program.copy == CopyPurpose.GRADIENT ? instance.at() : at;
    return circuit.mechanism(program.name, at, peer, values, signals);
  }

  private Dual value(Part.Instance instance, Variable variable) {
    Quantity quantity = Objects.requireNonNull(instance.fixed().get(variable));
    return shadows.evaluate(quantity);
  }
}
