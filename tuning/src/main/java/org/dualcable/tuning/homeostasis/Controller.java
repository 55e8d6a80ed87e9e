package org.dualcable.tuning.homeostasis;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.dualcable.solver.Cell;
import org.dualcable.solver.Compartment;
import org.dualcable.solver.DivergenceException;
import org.dualcable.solver.Knob;
import org.dualcable.solver.Probe;
import org.dualcable.solver.Reading;
import org.dualcable.solver.Simulation;
import org.jspecify.annotations.Nullable;

/** One rule at work in one cell. The parameters' values live in the simulation alone. */
final class Controller {
  final String cell;

  /** Steps between updates. */
  final long period;

  boolean frozen;

  private final Simulation simulation;
  private final Homeostasis.Tuned[] tuned;
  private final int[] positions;
  private final double stepSize;
  private final double clip;
  private final @Nullable Diffusion diffusion;

  /** A site is the whole cell, or one compartment. These are as [site][sensor]. */
  private final Reading[][] sensors;

  private final double[][] weights;

  /** As [parameter][site]. */
  private final Knob[][] knobs;

  private final double[][] values;
  private final double[] gradient;

  Controller(Simulation simulation, RuleSetup.Use use) {
    Homeostasis.Values rule = use.rule().values;
    this.simulation = simulation;
    cell = use.cell();
    period = Math.max(1, Math.round(rule.interval / simulation.settings().dt()));
    double interval = period * simulation.settings().dt();
    stepSize = rule.learningRate * interval;
    clip = rule.clip;
    tuned = rule.tuned.toArray(new Homeostasis.Tuned[0]);
    positions =
        rule.tuned.stream().mapToInt(t -> simulation.parameters().indexOf(t.parameter())).toArray();
    List<Compartment> nodes = simulation.compartments(cell);
    diffusion = rule.diffusion > 0 ? new Diffusion(nodes, rule.diffusion * interval) : null;

    int sites = rule.perCompartment ? nodes.size() : 1;
    sensors = new Reading[sites][];
    weights = new double[sites][];
    String integral = use.mechanism() + "." + ErrorIntegral.STATE;
    for (int site = 0; site < sites; site++) {
      List<Compartment> sensing =
          (rule.perCompartment ? List.of(nodes.get(site)) : nodes)
              .stream().filter(node -> node.area() > 0 && isIn(node, rule.region)).toList();
      double area = sensing.stream().mapToDouble(Compartment::area).sum();
      weights[site] = sensing.stream().mapToDouble(node -> node.area() / area).toArray();
      sensors[site] =
          sensing.stream()
              .map(node -> simulation.read(new Probe(node.place(), integral)))
              .toArray(Reading[]::new);
    }
    knobs = new Knob[tuned.length][];
    Arrays.setAll(knobs, i -> knobs(tuned[i].parameter(), rule.perCompartment, sites));
    values = new double[tuned.length][sites];
    gradient = new double[tuned.length];
  }

  private static boolean isIn(Compartment node, String region) {
    return List.of(Cell.ALL, node.region(), node.place().section()).contains(region);
  }

  private Knob[] knobs(String name, boolean perCompartment, int sites) {
    return IntStream.range(0, sites)
        .mapToObj(
            site ->
                perCompartment ? simulation.knob(name, cell, site) : simulation.knob(name, cell))
        .toArray(Knob[]::new);
  }

  void update() {
    if (frozen) {
      return;
    }
    for (int site = 0; site < sensors.length; site++) {
      double norm = readGradient(site);
      double step = norm > clip ? stepSize * clip / norm : stepSize;
      for (int i = 0; i < tuned.length; i++) {
        values[i][site] = bounded(i, knobs[i][site].value() - step * gradient[i]);
      }
    }
    for (int i = 0; i < tuned.length; i++) {
      if (diffusion != null) {
        diffusion.step(values[i]);
      }
      for (int site = 0; site < sensors.length; site++) {
        knobs[i][site].set(bounded(i, values[i][site]));
      }
    }
  }

  /** Fills {@link #gradient}, and returns its norm. */
  private double readGradient(int site) {
    double squares = 0;
    for (int i = 0; i < tuned.length; i++) {
      double sum = 0;
      for (int sensor = 0; sensor < sensors[site].length; sensor++) {
        sum += weights[site][sensor] * sensors[site][sensor].sensitivity(positions[i]);
      }
      gradient[i] = sum;
      squares += sum * sum;
    }
    if (!Double.isFinite(squares)) {
      throw diverged("the error's sensitivity");
    }
    return Math.sqrt(squares);
  }

  private double bounded(int parameter, double value) {
    Homeostasis.Tuned limits = tuned[parameter];
    if (!Double.isFinite(value)) {
      throw diverged(limits.parameter());
    }
    return value < limits.min() ? limits.min() : value > limits.max() ? limits.max() : value;
  }

  private DivergenceException diverged(String what) {
    return new DivergenceException(
        ("homeostasis diverged at %s ms in %s: %s is no longer finite; lower the learning rate,"
                + " forget faster, or set bounds")
            .formatted((float) simulation.time(), cell, what));
  }
}
