package org.dualcable.tuning.fit.internal.loss;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.dualcable.ad.Dual;
import org.dualcable.solver.ErrorEstimate;
import org.dualcable.solver.Model;
import org.dualcable.solver.Reading;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Sampler;
import org.dualcable.solver.Simulation;
import org.dualcable.solver.Simulator;
import org.dualcable.solver.Spike;
import org.dualcable.solver.internal.error.ToleranceLadder;
import org.dualcable.solver.internal.support.Parallel;
import org.dualcable.tuning.fit.internal.curves.CurveMeter;
import org.dualcable.tuning.fit.internal.features.Response;
import org.dualcable.tuning.fit.internal.features.TraceRecorder;
import org.dualcable.tuning.fit.internal.features.VoltageTrace;
import org.dualcable.tuning.fit.internal.math.ArrayMath;

/** Runs one sweep again and again, keeping each variant of its simulation compiled. */
final class SweepRunner {

  private record Variant(boolean differentiated, boolean pulled, Stage.Steps steps) {}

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

  private final Model model;
  private RunSettings settings;
  private final Stepping stepping;
  private final CurrentSolver currents;
  private final List<String> parameters;
  private final Map<Variant, Simulation> simulations = new HashMap<>();
  private final List<TraceRecorder> recorders = new ArrayList<>();

  /** One for each target if they are curves, and otherwise none. */
  private final List<CurveMeter> meters;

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
    if (!sample(sampler, zero.partials().length, terms, hopeless)) {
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
    return true;
  }

  /**
   * From now on takes the tolerance that these values need for their slopes, if none was given.
   *
   * @param share of what one run would spend on its error
   */
  Optional<ErrorEstimate> settleTolerance(Request request, double share) {
    if (parameters.isEmpty()
        || !meters.isEmpty()
        || !settings.isAdaptive()
        || settings.hasTolerance()) {
      return Optional.empty();
    }
    RunSettings own =
        stepping.of(Stage.FREE, settings).withSensitivities(parameters).withThreads(1);
    Model here = model.withValues(valuesOf(request));
    ErrorEstimate error =
        new ToleranceLadder(
                here,
                ToleranceLadder.thinned(here, own),
                (rung, progress) -> Simulator.run(here, rung),
                time -> {},
                share)
            .estimate;
    settings = settings.withTolerance(error.tolerance());
    simulations.clear();
    return Optional.of(error);
  }

  private Map<String, Double> valuesOf(Request request) {
    Map<String, Double> set = new HashMap<>(request.solved);
    for (int i = 0; i < parameters.size(); i++) {
      set.put(parameters.get(i), request.values[i]);
    }
    return set;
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
      Sampler sampler, int width, List<List<LossTerm>> terms, BooleanSupplier hopeless) {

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
    Arrays.setAll(ends, i -> trackers[i].length == 0 ? 0 : times[i].length);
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
    Map<String, Double> set = valuesOf(request);
    Simulation simulation =
        simulations.computeIfAbsent(
            new Variant(request.differentiated, stage.pull() > 0, stage.steps()),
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
    Model meshed = variant.steps == Stage.Steps.COARSE_MESH ? CoarseMesh.of(model) : model;
    Model run = variant.pulled ? Pull.addTo(meshed, own, all) : meshed;
    Simulation simulation = Simulation.start(run.withValues(set), own);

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
}
