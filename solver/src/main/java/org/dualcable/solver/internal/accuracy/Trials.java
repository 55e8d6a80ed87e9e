package org.dualcable.solver.internal.accuracy;

import java.lang.management.ManagementFactory;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.regression.SimpleRegression;
import org.dualcable.solver.Backend;
import org.dualcable.solver.DivergenceException;
import org.dualcable.solver.Integrator;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Simulation;
import org.dualcable.solver.Simulator;
import org.dualcable.solver.Traces;
import org.dualcable.solver.internal.check.BackendComparison;
import org.dualcable.solver.internal.check.ShiftedRuns;
import org.dualcable.solver.internal.error.ComparedSamples;
import org.dualcable.solver.internal.error.ErrorMeasure;
import org.dualcable.solver.internal.error.Miss;
import org.dualcable.solver.internal.error.ModelFacts;
import org.dualcable.solver.internal.error.RunDerivative;
import org.dualcable.solver.internal.error.SpikePairing;

/** Runs a model in many ways, and measures the error and the cost of each. */
public final class Trials {
  /** In ms. */
  private static final double[] STEPS = {0.1, 0.05, 0.025, 0.0125, 0.00625, 0.003125, 0.0015625};

  /** In mV. */
  private static final double[] TOLERANCES = {1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6};

  /** As fractions of each parameter. */
  private static final double[] DIFFERENCES = {1e-2, 1e-4, 1e-6, 1e-8, 1e-10};

  /** The estimated seconds that one row may take. */
  private static final double BUDGET = 2;

  /** A run that takes fewer seconds than this is repeated, since its first time is cold. */
  private static final double BRIEF = 0.3;

  private static final double UNRESOLVED = 5e-6;

  private record Timed(Traces run, long steps, double seconds) {}

  /** The slope of log error against log step, by method. */
  public final Map<String, Double> orders = new LinkedHashMap<>();

  public final Map<String, Double> sensitivityOrders = new LinkedHashMap<>();

  private final ModelFacts facts;
  private final ErrorMeasure measure;
  private final int sensitivities;
  private final Consumer<String> notes;
  private final Consumer<String> stages;

  public Trials(
      ModelFacts facts, Traces reference, Consumer<String> notes, Consumer<String> stages) {
    this.stages = stages;
    this.facts = facts;
    this.notes = notes;
    measure = measure(reference);
    sensitivities = reference.parameters().size();
  }

  private ErrorMeasure measure(Traces reference) {
    ComparedSamples samples = new ComparedSamples(reference).clearOfEdges(facts, 0);
    return new ErrorMeasure(
        reference, own(reference), samples, ErrorMeasure.Floors.OF_SENSITIVITIES);
  }

  /** The fixed steps that are tried: three, and more as long as they are affordable. */
  public static List<Double> steps(ModelFacts facts, RunSettings given, int sensitivities) {
    RunSettings fixed = given.withIntegrator(Integrator.BACKWARD_EULER);
    double span = given.duration() + given.settling();
    List<Double> steps = new ArrayList<>();
    for (double dt : STEPS) {
      if (steps.size() < 3 || span / dt * facts.secondsPerStep(fixed, sensitivities) <= BUDGET) {
        steps.add(dt);
      }
    }
    return steps;
  }

  /** Each integrator over its steps or tolerances, of which none is tighter than {@code least}. */
  public List<Trial> integrators(RunSettings given, double least, boolean spikes) {
    List<Trial> rows = new ArrayList<>();
    List<Double> steps = steps(facts, given, sensitivities);
    for (Integrator integrator : Integrator.values()) {
      RunSettings fixed = given.withIntegrator(integrator).withSlidingGrid(false);
      try {
        rows.addAll(ladder(steps.stream().map(fixed::withDt).toList()));
        if (spikes && sensitivities > 0 && steps.size() > 3) {
          rows.addAll(ladder(steps.stream().map(fixed.withSlidingGrid(true)::withDt).toList()));
        }
      } catch (ModelException unfit) {
        notes.accept(method(fixed) + " is left out: " + unfit.getMessage());
      }
    }
    if (facts.fixedStepReasons.isEmpty()) {
      rows.addAll(
          ladder(
              Arrays.stream(TOLERANCES)
                  .filter(tolerance -> tolerance >= least)
                  .mapToObj(given.withAdaptiveSteps()::withTolerance)
                  .toList()));
    }
    return rows;
  }

  private List<Trial> ladder(List<RunSettings> rungs) {
    List<Trial> rows = new ArrayList<>();
    for (RunSettings rung : rungs) {
      Trial row = judge(rung);
      rows.add(row);
      // Finer ones would show only the reference's own error.
      if (rows.size() > 2
          && row.valueError() < UNRESOLVED
          && !(row.sensitivityError() > UNRESOLVED)) {
        break;
      }
    }
    // The first ran on cold code, which they all share.
    rows.set(0, judge(rungs.get(0)));
    orders.put(rows.get(0).method(), order(rows, Trial::valueError));
    if (sensitivities > 0) {
      sensitivityOrders.put(rows.get(0).method(), order(rows, Trial::sensitivityError));
    }
    return rows;
  }

  /** From the four finest rungs that are clear of the reference's own error. */
  private static double order(List<Trial> rows, ToDoubleFunction<Trial> error) {
    List<Trial> clear = rows.stream().filter(row -> error.applyAsDouble(row) > UNRESOLVED).toList();
    SimpleRegression line = new SimpleRegression();
    for (Trial row : clear.subList(Math.max(0, clear.size() - 4), clear.size())) {
      line.addData(-Math.log((double) row.steps()), Math.log(error.applyAsDouble(row)));
    }
    return line.getSlope();
  }

  /** One run's errors and cost. One that diverges has infinite errors. */
  public Trial judge(RunSettings settings) {
    stages.accept(method(settings) + ", " + setting(settings));
    try {
      Timed timed = time(settings);
      return row(method(settings), setting(settings), settings, timed, own(timed.run), Double.NaN);
    } catch (DivergenceException diverged) {
      double all = Double.POSITIVE_INFINITY;
      return new Trial(
          method(settings),
          setting(settings),
          settings,
          0,
          Double.NaN,
          all,
          all,
          all,
          all,
          Double.NaN);
    }
  }

  /** Each back end and each size of difference at one setting, over as much as they can afford. */
  public List<Trial> derivatives(RunSettings base) {
    double slow = facts.secondsPerStep(base.withBackend(Backend.DUAL), sensitivities);
    double many = 2 * DIFFERENCES.length * sensitivities * facts.secondsPerStep(base, 0);
    double affordable =
        BackendComparison.shortened(
                facts, base, (long) Math.ceil(2 * BUDGET / Math.max(slow, many)))
            .duration();
    double interval = base.sampleInterval();
    RunSettings settings =
        affordable >= base.duration()
            ? base
            : base.withDuration(
                Math.min(base.duration(), Math.ceil(affordable / interval) * interval));
    Timed compiled = time(settings.withBackend(Backend.COMPILED));
    ErrorMeasure exact = measure(compiled.run);
    List<Trial> rows = new ArrayList<>();
    for (Backend backend : Backend.values()) {
      RunSettings chosen = settings.withBackend(backend);
      String name = backend.name().toLowerCase(Locale.ROOT).replace('_', '-');
      stages.accept("the " + name + " back end");
      Timed timed = backend == Backend.COMPILED ? compiled : time(chosen);
      List<RunDerivative> found = own(timed.run);
      rows.add(row("back end", name, chosen, timed, found, ofTraces(exact, found)));
    }
    Timed plain = time(settings.withoutSensitivities());
    ShiftedRuns shifted = new ShiftedRuns(facts.model, settings, plain.run);
    for (int sides = 1; sides <= 2; sides++) {
      boolean central = sides == 2;
      int runs = 1 + sides * sensitivities;
      String name = central ? "central differences" : "forward differences";
      for (double step : DIFFERENCES) {
        String size = String.format(Locale.ROOT, "%.0e", step);
        stages.accept(name + ", " + size);
        List<RunDerivative> found =
            compiled.run.parameters().stream()
                .map(by -> Map.of(by, RunDerivative.magnitude(facts.model, by)))
                .map(by -> central ? shifted.central(by, step) : shifted.forward(by, step))
                .map(slopes -> slopes.orElse(shifted.unknown()))
                .toList();
        Timed all = new Timed(shifted.centre, runs * plain.steps, runs * plain.seconds);
        rows.add(row(name, size, settings, all, found, ofTraces(exact, found)));
      }
    }
    return rows;
  }

  private List<RunDerivative> own(Traces run) {
    return RunDerivative.responses(facts.model, run);
  }

  private static double ofTraces(ErrorMeasure against, List<RunDerivative> found) {
    return worst(found, i -> against.ofTraces(found.get(i), against.responses.get(i)));
  }

  /** The worst parameter's error; NaN if there are none. */
  private static double worst(List<RunDerivative> found, IntFunction<Miss> miss) {
    return IntStream.range(0, found.size())
        .mapToDouble(i -> miss.apply(i).error())
        .max()
        .orElse(Double.NaN);
  }

  private Trial row(
      String method,
      String setting,
      RunSettings settings,
      Timed timed,
      List<RunDerivative> found,
      double differentiation) {
    SpikePairing pairing = new SpikePairing(timed.run, measure.reference);
    double offset =
        pairing.firstUnpaired.isPresent() ? Double.POSITIVE_INFINITY : pairing.largestOffset;
    return new Trial(
        method,
        setting,
        settings,
        timed.steps,
        timed.seconds,
        measure.ofValues(timed.run),
        ofTraces(measure, found),
        offset,
        Double.isNaN(offset)
            ? Double.NaN
            : worst(found, i -> measure.ofSpikes(pairing, found.get(i), measure.responses.get(i))),
        differentiation);
  }

  /** The best of some runs on this thread, in its CPU time, without the compilation. */
  private Timed time(RunSettings settings) {
    Simulation simulation = Simulation.start(facts.model, settings);
    double best = Double.POSITIVE_INFINITY;
    for (int turn = 1; ; turn++) {
      long start = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
      simulation.restart();
      Traces run = Simulator.run(simulation);
      best =
          Math.min(
              best, (ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() - start) / 1e9);
      if (best > BRIEF || (turn >= 3 && turn * best > BRIEF / 6) || turn == 50) {
        return new Timed(run, simulation.steps(), best);
      }
    }
  }

  public static String method(RunSettings settings) {
    if (settings.isAdaptive()) {
      return "adaptive";
    }
    String name = settings.integrator().name().toLowerCase(Locale.ROOT).replace('_', '-');
    return settings.slidingGrid() ? name + ", sliding" : name;
  }

  public static String setting(RunSettings settings) {
    double size = settings.isAdaptive() ? settings.tolerance() : settings.dt();
    return (settings.isAdaptive() ? "tolerance " : "dt ")
        + BigDecimal.valueOf(size).stripTrailingZeros().toPlainString();
  }
}
