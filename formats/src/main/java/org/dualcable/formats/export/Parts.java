package org.dualcable.formats.export;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Tape;
import org.dualcable.solver.Model;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Setup;
import org.dualcable.solver.internal.equations.Equations;
import org.dualcable.solver.internal.equations.Equations.Address;
import org.dualcable.solver.internal.equations.Equations.Block;
import org.dualcable.solver.internal.equations.Equations.Role;
import org.dualcable.solver.internal.equations.Equations.Variable;

/** Sorts the rows of a model's blocks into parts, with their spikes, inputs and probes. */
final class Parts {
  /** Each takes the host some seconds to compile. */
  private static final int MOST_PARTS = 100;

  /** Of waveforms and noise, which the host holds in memory. */
  private static final long MOST_SAMPLES = 2_000_000;

  /** Where a probe is read. */
  record Output(Part.Instance instance, String name) {}

  /** By the probe's name. */
  final Map<String, Output> probes = new HashMap<>();

  private final Map<List<Object>, Part> byShape = new LinkedHashMap<>();
  private final Equations equations;
  private final Circuit circuit;
  private final HostHomeostasis tuning;
  private final Map<Variable, double[][]> driven;

  /** These two are by the indices of block and row. */
  private final Map<List<Integer>, List<SpikeArrivals>> synapses = new HashMap<>();

  private final Map<List<Integer>, Map<String, Expr>> readings = new HashMap<>();
  private final Model model;

  Parts(
      Model model,
      RunSettings settings,
      Equations equations,
      Circuit circuit,
      HostHomeostasis tuning) {
    this.model = model;
    this.equations = equations;
    this.circuit = circuit;
    this.tuning = tuning;
    driven = equations.driven(-Clock.settling(settings), drivenSteps(settings));
    for (Equations.Input input : equations.inputs()) {
      synapses
          .computeIfAbsent(List.of(input.block(), input.row()), unused -> new ArrayList<>())
          .add(new SpikeArrivals(input, model, settings));
    }
    model
        .probes()
        .forEach(
            (name, probe) -> {
              Equations.Reading reading = equations.read(probe);
              if (Junctions.isJunction(equations.blocks().get(reading.block()))) {
                throw Refusal.of(probe, "the probe " + name, "it reads a gap junction");
              }
              readings
                  .computeIfAbsent(
                      List.of(reading.block(), reading.row()), k -> new LinkedHashMap<>())
                  .put(name, reading.value());
            });
    List<Block> blocks = equations.blocks();
    for (int index = 0; index < blocks.size(); index++) {
      Block block = blocks.get(index);
      for (int row = 0; !Junctions.isJunction(block) && row < block.rows().size(); row++) {
        add(block, index, row);
      }
    }
  }

  List<Part> all() {
    return List.copyOf(byShape.values());
  }

  private int drivenSteps(RunSettings settings) {
    double steps = Math.ceil(settings.duration() / settings.dt()) + Clock.settling(settings) + 1;
    double samples = 0;
    for (Block block : equations.blocks()) {
      samples += steps * block.driven().size() * block.rows().size();
      if (samples > MOST_SAMPLES) {
        Variable first = block.driven().get(0);
        throw Refusal.of(
            null,
            "the input " + first.name(),
            "noise and waveforms are written out step by step, and this run needs more than %d values"
                .formatted(MOST_SAMPLES));
      }
    }
    return samples == 0 ? 0 : (int) steps;
  }

  private void add(Block block, int index, int row) {
    Equations.Row source = block.rows().get(row);
    Map<String, Expr> read = readings.getOrDefault(List.of(index, row), Map.of());
    Quantity capacitance = Symbols.quantity(block.capacitance(), source.fixed());
    if (block.members().isEmpty()
        && capacitance.isNumber()
        && capacitance.value(model::value) == 0) {
      return;
    }
    Part.Instance instance =
        new Part.Instance(source.at(), new LinkedHashMap<>(source.fixed()), new HashMap<>());
    for (Variable input : block.driven()) {
      double[] series = Objects.requireNonNull(driven.get(input))[row];
      instance.inputs().put(input, circuit.player(input.name(), series));
    }
    List<SpikeArrivals> arrivals = synapses.getOrDefault(List.of(index, row), List.of());
    arrivals.forEach(synapse -> synapse.bind(instance, equations));
    Map<Variable, Expr> tuned = followTuning(block, instance);
    List<Object> shape =
        List.of(
            index,
            arrivals.stream().map(SpikeArrivals::shape).toList(),
            List.copyOf(tuned.keySet()),
            new Tape(tuned.values()).listing());
    Part part = byShape.computeIfAbsent(shape, unused -> part(block, arrivals, tuned));
    part.instances.add(instance);
    read.forEach(
        (probe, value) -> {
          String variable = Objects.requireNonNull(model.probes().get(probe)).variable();
          part.outputs.put(variable, value);
          int output = List.copyOf(part.outputs.keySet()).indexOf(variable);
          probes.put(probe, new Output(instance, StepAssignments.output(output)));
        });
  }

  private Part part(Block block, List<SpikeArrivals> arrivals, Map<Variable, Expr> tuned) {
    String title = block.members().stream().map(Setup::name).collect(Collectors.joining(", "));
    if (byShape.size() == MOST_PARTS) {
      throw Refusal.of(
          null,
          "the compartments with " + title,
          "the model needs more than %d different mechanisms".formatted(MOST_PARTS));
    }
    Part part = new Part(title.isEmpty() ? "membrane" : title, block);
    arrivals.forEach(synapse -> synapse.addTo(part));
    part.tuned.putAll(tuned);
    return part;
  }

  /** Gives the instance the model's named values, and finds what follows the tuned ones. */
  private Map<Variable, Expr> followTuning(Block block, Part.Instance instance) {
    Map<String, Address> sources = tuning.sources(instance.at());
    for (Map<String, Double> values : List.of(model.parameters(), model.constants())) {
      values.keySet().forEach(n -> instance.fixed().put(Equations.named(n), Quantity.named(n)));
    }
    Map<Variable, Expr> tuned = new LinkedHashMap<>();
    instance
        .fixed()
        .forEach(
            (variable, quantity) -> {
              boolean follows = quantity.names().stream().anyMatch(sources::containsKey);
              if (follows && !Symbols.variables(block.initialVoltage()).contains(variable)) {
                tuned.put(variable, quantity.evaluate(Expr.ZERO, name -> read(name, sources)));
              }
            });
    sources.forEach(
        (name, source) -> {
          instance.inputs().put(tunedValue(name), source);
          instance.fixed().put(tunedValue(name), Quantity.named(name));
        });
    return tuned;
  }

  private static Expr read(String name, Map<String, Address> tuned) {
    return Expr.variable(tuned.containsKey(name) ? tunedValue(name) : Equations.named(name));
  }

  private static Variable tunedValue(String name) {
    return new Variable(Role.DRIVEN, name, -1);
  }
}
