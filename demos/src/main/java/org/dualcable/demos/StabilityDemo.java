package org.dualcable.demos;

import java.util.List;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.dualcable.formats.figure.Chart;
import org.dualcable.solver.Cell;
import org.dualcable.solver.Compartment;
import org.dualcable.solver.Model;
import org.dualcable.solver.Place;
import org.dualcable.solver.Probe;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.Section;
import org.dualcable.solver.Setup;
import org.dualcable.solver.Simulation;
import org.dualcable.solver.Simulator;
import org.dualcable.solver.Traces;
import org.dualcable.tuning.homeostasis.Homeostasis;
import org.dualcable.tuning.homeostasis.HomeostaticSimulation;

/**
 * A passive cable tunes its leak's potential towards 0 mV. The learning rate at which a disturbance
 * stops dying away is searched for by simulation alone, and set beside the Routh-Hurwitz bound.
 */
final class StabilityDemo implements Demo {
  /** The leak over the capacitance, and the rate of forgetting, 1/ms. */
  private static final double G = 0.1;

  private static final double LAMBDA = 0.2;

  /** The cable is 1 µm thick at 100 ohm cm, so voltage spreads at d / (4 Ra Cm), µm²/ms. */
  private static final double SPREAD = 25_000;

  private static final double LENGTH = 1000;
  private static final double DURATION = 300;

  /** A disturbance of so many half waves along the cable. */
  private record Loop(String name, String title, int mode, boolean forgetsAll) {
    double bound() {
      double decay = G + SPREAD * Math.pow(mode * Math.PI / LENGTH, 2);
      return LAMBDA * (forgetsAll ? LAMBDA + G : decay) * (decay + LAMBDA) / G;
    }
  }

  @Override
  public String name() {
    return "stability";
  }

  @Override
  public String summary() {
    return "The learning rate at which a passive cell's loop turns unstable, beside its bound";
  }

  @Override
  public void run(DemoRun run) {
    List<Loop> loops =
        List.of(
            new Loop("uniform", "Uniform, forgetting the error's sensitivity", 0, false),
            new Loop("forgetting_all", "Uniform, forgetting all sensitivities", 0, true),
            new Loop("spatial", "Half a cosine, forgetting the error's sensitivity", 1, false));
    for (Loop loop : loops) {
      UnivariateFunction growth = rate -> growth(Simulator.run(start(run, loop, rate)));
      double unstable = 0.02;
      while (growth.value(unstable) < 0) {
        unstable *= 2;
      }
      double threshold = new BrentSolver(1e-5).solve(100, growth, unstable / 2, unstable);
      run.measure(
          loop.name + ".simulated",
          loop.title + ": highest stable learning rate",
          threshold,
          "1/ms²");
      run.measure(loop.name + ".bound", "its bound", loop.bound(), "1/ms²");
      run.measure(
          loop.name + ".relative_error",
          "their relative difference",
          threshold / loop.bound() - 1,
          "");

      Chart chart = run.chart(loop.title, "time (ms)", "voltage at one end (mV)");
      for (int percent : new int[] {110, 100, 80}) {
        Simulation simulation = start(run, loop, threshold * percent / 100);
        Traces traces = run.keep(simulation.model(), Simulator.run(simulation));
        chart.line(percent + "% of the threshold", traces.times(), traces.values("one"));
      }
    }
  }

  private static Simulation start(DemoRun run, Loop loop, double learningRate) {
    Cell cable =
        Cell.of(Section.of("dend", LENGTH, 1).withCompartments(loop.mode == 0 ? 1 : 21))
            .withRa(Quantity.of(100))
            .withInitialVoltage(Quantity.of(0))
            .paint(Cell.ALL, Setup.of("pas").with("g", G / 1000).with("e", Quantity.named("e")));
    Model.Builder model =
        Model.builder()
            .parameter("e", 0)
            .cell(cable)
            .probe("one", new Probe(new Place("", "dend", 0.01), "v"));
    double dt = run.quick() ? 0.01 : 0.002;
    Homeostasis rule =
        Homeostasis.towards("v", 0)
            .tuning("e")
            .withLearningRate(learningRate)
            .withInterval(dt)
            .perCompartment(0);
    rule =
        loop.forgetsAll
            ? rule.withForgetting(LAMBDA)
            : rule.withForgetting(LAMBDA, Homeostasis.ERROR);
    Simulation simulation =
        HomeostaticSimulation.start(
                model.build(), run.settings(DURATION, dt).withSampleInterval(0.1), List.of(rule))
            .simulation();
    List<Compartment> nodes = simulation.compartments("cell");
    for (int i = 0; i < nodes.size(); i++) {
      simulation.knob("e", "cell", i).set(Math.cos(loop.mode * Math.PI * nodes.get(i).place().x()));
    }
    return simulation;
  }

  /** The logarithm of the last sixth's amplitude over the third's, when start-up is long over. */
  private static double growth(Traces traces) {
    double[] voltage = traces.values("one");
    double[] amplitudes = new double[6];
    for (int i = 0; i < voltage.length; i++) {
      int sixth = 6 * i / voltage.length;
      amplitudes[sixth] = Math.max(amplitudes[sixth], Math.abs(voltage[i]));
    }
    return Math.log(amplitudes[5] / amplitudes[2]);
  }
}
