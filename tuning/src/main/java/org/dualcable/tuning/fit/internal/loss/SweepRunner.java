package org.dualcable.tuning.fit.internal.loss;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.dualcable.ad.Dual;
import org.dualcable.solver.Cell;
import org.dualcable.solver.Compartment;
import org.dualcable.solver.Model;
import org.dualcable.solver.Reading;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Sampler;
import org.dualcable.solver.Simulation;
import org.dualcable.solver.Spike;
import org.dualcable.solver.internal.support.Parallel;
import org.dualcable.tuning.fit.internal.curves.CurveMeter;
import org.dualcable.tuning.fit.internal.features.Response;
import org.dualcable.tuning.fit.internal.features.TraceRecorder;
import org.dualcable.tuning.fit.internal.features.VoltageTrace;
import org.dualcable.tuning.fit.internal.math.ArrayMath;

/** Runs one sweep again and again, keeping each variant of its simulation compiled. */
final class SweepRunner {
  /** What a step costs besides its compartments, in compartments. */
  private static final int STEP_OVERHEAD = 20;

  /** Where channels are many they set the cost, and this many states count as a compartment. */
  private static final double STATES = 4;

  /** An adaptive step, with the measuring of its point, costs this many fixed ones. */
  private static final int ADAPTIVE_COST = 4;

  private record Variant(boolean differentiated, boolean pulled, boolean coarse) {}

  /**
   * What to run.
   *
   * @param solved the constants that hold the solved currents
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared, and the array is never changed.
  record Request(
      Stage stage, double[] values, Map<String, Double> solved, boolean differentiated) {}

  final List<TargetLoss> targets;
  final double duration;

  /** The cost of the last run that went to its end; see {@link Score#work}. */
  double work;

  private final Model model;
  private final RunSettings settings;
  private final Stepping stepping;
  private final CurrentSolver currents;
  private final List<String> parameters;
  private final Map<Variant, Simulation> simulations = new HashMap<>();
  private final List<TraceRecorder> recorders = new ArrayList<>();

  /** One for each target if they are curves, and otherwise none. */
  private final List<CurveMeter> meters;

  private double stepCost;

  /** The model and the settings are the sweep's own. */
  SweepRunner(
      Model model,
      RunSettings settings,
      List<TargetLoss> targets,
      Stepping stepping,
      CurrentSolver currents) {
    this.model = currents.following(model);
    this.settings = settings;
    this.targets = targets;
    this.stepping = stepping;
    this.currents = currents;
    duration = settings.duration();
    parameters = List.copyOf(model.parameters().keySet());
    meters =
        targets.stream()
            .filter(each -> each.series.isCurve())
            .map(each -> new CurveMeter(each.series.target, model, duration))
            .toList();
  }

  /**
   * Gives each target's terms what they need of one run.
   *
   * @param hopeless asked now and then whether to give up
   * @return whether the run went to its end
   */
  boolean run(Request request, List<List<LossTerm>> terms, BooleanSupplier hopeless) {
    Simulation simulation = restarted(request);
    Dual zero = Dual.zero(simulation.parameters().size());
    if (!meters.isEmpty()) {
      measureCurves(simulation, zero, terms);
      return true;
    }
    List<Reading> readings =
        targets.stream().map(each -> simulation.probe(each.series.target.probe())).toList();
    int[] measured =
        IntStream.range(0, terms.size())
            .filter(i -> terms.get(i).stream().anyMatch(term -> term.measure != null))
            .toArray();
    Arrays.stream(measured)
        .forEach(i -> recorders.add(new TraceRecorder(simulation, readings.get(i), zero)));
    recorders.forEach(TraceRecorder::record);
    List<Spike> spikes = new ArrayList<>();
    if (targets.stream().anyMatch(each -> each.eventCell.isPresent())) {
      simulation.onSpike(spikes::add);
    }
    Sampler sampler = new Sampler(simulation, readings);
    if (!sample(sampler, zero.partials().length, request.stage.horizon(), terms, hopeless)) {
      return false;
    }
    for (int k = 0; k < measured.length; k++) {
      TargetTrace series = targets.get(measured[k]).series;
      while (simulation.time() < series.end() - 1e-9) {
        simulation.step();
      }

      Response response =
          series.protocol.response(
              traceOf(targets.get(measured[k]), recorders.get(k), spikes),
              quantity ->
                  currents
                      .following(quantity)
                      .evaluate(zero, name -> valueOf(name, simulation, zero)));
      for (LossTerm term : terms.get(measured[k])) {
        if (term.measure != null) {
          term.measure.accept(response);
        }
      }
    }
    recorders.clear();
    terms.forEach(ofTarget -> ofTarget.forEach(term -> term.finish.run()));
    work = work(simulation, simulation.steps());
    return true;
  }

  private void measureCurves(Simulation simulation, Dual zero, List<List<LossTerm>> terms) {
    for (int i = 0; i < meters.size(); i++) {
      List<Dual> points =
          meters.get(i).measure(simulation, zero, name -> valueOf(name, simulation, zero));
      for (LossTerm term : terms.get(i)) {
        for (int point = 0; term.tracker != null && point < points.size(); point++) {
          term.tracker.add(point, ArrayMath.row(points.get(point)));
        }
      }
      // The next curve may vary another constant.
      String varied = targets.get(i).series.target.curve().orElseThrow().constant();
      simulation.set(varied, model.value(varied));
    }
    work = work(simulation, meters.stream().mapToLong(CurveMeter::steps).sum());
  }

  private static VoltageTrace traceOf(
      TargetLoss target, TraceRecorder recorder, List<Spike> spikes) {
    TargetTrace series = target.series;
    return series.counted(
        target
            .eventCell
            .map(cell -> spikes.stream().filter(spike -> spike.cell().equals(cell)).toList())
            .map(own -> recorder.trace(series.end(), own, series.target.spikeThreshold()))
            .orElseGet(() -> recorder.trace(series.end())));
  }

  private boolean sample(
      Sampler sampler,
      int width,
      double horizon,
      List<List<LossTerm>> terms,
      BooleanSupplier hopeless) {
    Tracker[][] trackers =
        terms.stream()
            .map(
                own ->
                    own.stream()
                        .map(term -> term.tracker)
                        .filter(Objects::nonNull)
                        .toArray(Tracker[]::new))
            .toArray(Tracker[][]::new);
    double[][] times = targets.stream().map(each -> each.series.times).toArray(double[][]::new);
    int[] ends = new int[times.length];
    Arrays.setAll(
        ends, i -> trackers[i].length == 0 ? 0 : (int) Math.ceil(horizon * times[i].length));
    int[] next = new int[times.length];
    double[] row = new double[1 + width];
    for (int taken = 0; ; taken++) {
      int due = -1;
      for (int i = 0; i < next.length; i++) {
        if (next[i] < ends[i] && (due < 0 || times[i][next[i]] < times[due][next[due]])) {
          due = i;
        }
      }
      if (due < 0) {
        return true;
      }
      if (taken % 64 == 0) {
        Parallel.checkInterrupt();
        if (hopeless.getAsBoolean()) {
          return false;
        }
      }
      sampler.sampleAt(times[due][next[due]]);
      row[0] = sampler.value(due);
      for (int i = 1; i < row.length; i++) {
        row[i] = sampler.sensitivity(due, i - 1);
      }
      for (Tracker tracker : trackers[due]) {
        tracker.add(next[due], row);
      }
      next[due]++;
    }
  }

  private static Dual valueOf(String name, Simulation simulation, Dual zero) {
    double[] slopes = new double[simulation.parameters().size()];
    Arrays.setAll(slopes, i -> simulation.parameters().get(i).equals(name) ? 1 : 0);
    return zero.with(simulation.value(name), slopes);
  }

  private Simulation restarted(Request request) {
    Stage stage = request.stage;
    Map<String, Double> set = new HashMap<>(request.solved);
    for (int i = 0; i < parameters.size(); i++) {
      set.put(parameters.get(i), request.values[i]);
    }
    Simulation simulation =
        simulations.computeIfAbsent(
            new Variant(request.differentiated, stage.pull() > 0, stage.coarse()),
            variant -> start(variant, stage, set));
    set.forEach(simulation::set);
    if (stage.pull() > 0) {
      simulation.set(Pull.RATE, stage.pull());
    }
    recorders.clear();
    simulation.reseed(settings.seed());
    simulation.restart();
    return simulation;
  }

  private Simulation start(Variant variant, Stage stage, Map<String, Double> set) {
    RunSettings own =
        stepping
            .of(stage, settings)
            .withSensitivities(variant.differentiated ? parameters : List.of());
    List<TargetTrace> all = targets.stream().map(each -> each.series).toList();
    Model run = variant.pulled ? Pull.addTo(model, own, all) : model;
    Simulation simulation = Simulation.start(run.withValues(set), own);
    if (stepCost == 0) {
      stepCost = stepCost(simulation);
    }
    if (!variant.pulled) {
      simulation.every(
          1,
          () -> {
            for (int i = 0; i < recorders.size(); i++) {
              recorders.get(i).record();
            }
          });
    }
    return simulation;
  }

  /** In compartments. */
  private double stepCost(Simulation simulation) {
    int compartments = 0;
    int states = 0;
    for (Map.Entry<String, Cell> cell : model.cells().entrySet()) {
      for (Compartment at : simulation.compartments(cell.getKey())) {
        List<String> regions = List.of(Cell.ALL, at.region(), at.place().section());
        compartments++;
        states +=
            cell.getValue().paints().stream()
                .filter(paint -> at.area() > 0 && regions.contains(paint.region()))
                .map(paint -> paint.setup().mechanism())
                .distinct()
                .mapToInt(mechanism -> mechanism.states().size())
                .sum();
      }
    }
    return Math.max(compartments + STEP_OVERHEAD, states / STATES);
  }

  private double work(Simulation simulation, long taken) {
    RunSettings own = simulation.settings();
    double steps =
        own.isAdaptive() ? ADAPTIVE_COST * (double) taken : taken + own.settling() / own.dt();
    int width = simulation.parameters().size();
    return steps * stepCost * (width > 0 ? 1.5 + width / 5.0 : 1);
  }
}
