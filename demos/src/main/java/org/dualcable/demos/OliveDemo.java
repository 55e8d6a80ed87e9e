package org.dualcable.demos;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.dualcable.formats.figure.CellDrawing;
import org.dualcable.formats.figure.Chart;
import org.dualcable.solver.Compartment;
import org.dualcable.solver.Model;
import org.dualcable.solver.Probe;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Simulation;
import org.dualcable.solver.Simulator;
import org.dualcable.solver.Traces;

/** The olive cell's oscillation, its sensitivities over the cell, and what they cost. */
final class OliveDemo implements Demo {
  private static final double DURATION = 1000;
  private static final int[] COUNTS = {0, 1, 2, 4, 8, 12, 17};

  /** Simulated ms in one timed round. */
  private static final double ROUND = 100;

  @Override
  public String name() {
    return "olive";
  }

  @Override
  public String summary() {
    return "An inferior olive cell's oscillation, its 17 sensitivities, and what they cost";
  }

  @Override
  public boolean takesMorphology() {
    return true;
  }

  @Override
  public void run(DemoRun run) {
    Model model = OliveCell.model(run.morphology().orElseGet(OliveCell::morphology));
    RunSettings settings = run.settings(DURATION, 0.025).withSampleInterval(0.5);
    Traces traces = run.keep(model, Simulator.run(model, settings));
    double[] times = traces.times();
    double[] soma = traces.values("soma");
    List<Double> rises = measureOscillation(run, times, soma);
    // A rising and a falling moment, where the cell has a cycle.
    double first = rises.size() > 1 ? rises.get(0) : 0.5 * DURATION;
    double second = rises.size() > 1 ? (first + rises.get(1)) / 2 : 0.55 * DURATION;

    run.chart("The soma", "time (ms)", "voltage (mV)")
        .line("", times, soma)
        .vertical("drawn below", first)
        .vertical("drawn below", second);
    Chart slopes = run.chart("The soma's sensitivities", "time (ms)", "g dv/dg (mV)");
    for (String name : List.of("g_cal", "g_h", "g_kca", "g_leak_dend")) {
      double[] slope = traces.sensitivities("soma", name);
      slopes.line(name, times, Arrays.stream(slope).map(s -> s * model.value(name)).toArray());
    }
    Simulation simulation = Simulation.start(model, settings);
    for (double time : new double[] {first, second}) {
      simulation.advanceTo(time);
      draw(run, simulation, "g_cal");
      draw(run, simulation, "g_h");
    }
    measureCost(run, model, settings);
  }

  /** Returns the times in the second half at which the voltage rises through its middle. */
  private static List<Double> measureOscillation(DemoRun run, double[] times, double[] soma) {
    int half = soma.length / 2;
    DoubleSummaryStatistics range = Arrays.stream(soma, half, soma.length).summaryStatistics();
    double middle = (range.getMin() + range.getMax()) / 2;
    List<Double> rises = new ArrayList<>();
    for (int i = half; i < soma.length; i++) {
      if (soma[i - 1] < middle && soma[i] >= middle) {
        rises.add(times[i]);
      }
    }
    int cycles = rises.size() - 1;
    run.measure(
        "frequency_hz",
        "frequency of the oscillation",
        cycles < 1 ? 0 : 1000 * cycles / (rises.get(cycles) - rises.get(0)),
        "Hz");
    run.measure("peak_to_peak_mv", "its size, peak to peak", range.getMax() - range.getMin(), "mV");
    run.measure("highest_mv", "its highest voltage", range.getMax(), "mV");
    return rises;
  }

  private static void draw(DemoRun run, Simulation simulation, String parameter) {
    Model model = simulation.model();
    int position = simulation.parameters().indexOf(parameter);
    List<Compartment> nodes = simulation.compartments("cell");
    double[] values = new double[nodes.size()];
    Arrays.setAll(
        values,
        i ->
            model.value(parameter)
                * simulation.read(new Probe(nodes.get(i).place(), "v")).sensitivity(position));
    String title =
        String.format(Locale.ROOT, "Sensitivity to %s at %.1f ms", parameter, simulation.time());
    run.figure(
        new CellDrawing(title, model, model.cells().values().iterator().next())
            .colour("g dv/dg (mV)", nodes, values));
    run.measure(
        "compartments",
        "compartments",
        (double) nodes.stream().filter(node -> node.area() > 0).count(),
        "");
  }

  /** The fastest of many rounds, taken in turn, so that warm-up and other work count little. */
  private static void measureCost(DemoRun run, Model model, RunSettings settings) {
    List<String> names = List.copyOf(model.parameters().keySet());
    List<Simulation> simulations =
        IntStream.of(COUNTS)
            .mapToObj(n -> Simulation.start(model, settings.withSensitivities(names.subList(0, n))))
            .toList();
    double[] fastest = new double[COUNTS.length];
    Arrays.fill(fastest, Double.POSITIVE_INFINITY);
    int rounds = run.quick() ? 3 : 200;
    for (int round = 1; round <= rounds; round++) {
      for (int i = 0; i < COUNTS.length; i++) {
        simulations.get(i).restart();
        long start = System.nanoTime();
        simulations.get(i).advanceTo(ROUND);
        double micros = (System.nanoTime() - start) / 1e3 / simulations.get(i).steps();
        fastest[i] = Math.min(fastest[i], micros);
      }
      run.progress((double) round / rounds);
    }
    double[] counts = IntStream.of(COUNTS).asDoubleStream().toArray();
    double[] ratios = Arrays.stream(fastest).map(micros -> micros / fastest[0]).toArray();
    run.chart("Cost", "parameters", "time over that with none")
        .line("", counts, ratios)
        .points("", counts, ratios)
        .yRange(0, Double.NaN);
    run.measure(
        "step_without_sensitivities_us", "time of a step without sensitivities", fastest[0], "µs");
    for (int i = 1; i < COUNTS.length; i++) {
      run.measure(
          "relative_cost." + COUNTS[i],
          "time with sensitivities to " + COUNTS[i] + ", over that",
          ratios[i],
          "");
    }
  }
}
