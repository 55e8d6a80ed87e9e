package org.dualcable.solver;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import org.dualcable.solver.internal.adaptive.AdaptiveSteps;
import org.dualcable.solver.internal.error.Replay;
import org.dualcable.solver.internal.error.ToleranceLadder;
import org.dualcable.solver.internal.run.CheckedModel;
import org.dualcable.solver.internal.run.StepCounter;
import org.dualcable.solver.internal.support.Parallel;

/**
 * Runs a model from 0 to its duration. With several threads, blocks of parameters and, on fixed
 * steps, cells that only synapses join run side by side; the results are the same to the last bit.
 */
public final class Simulator {
  /** Work between two reports, in the units of {@link Simulation#workPerStep}. */
  private static final double WORK_PER_ROUND = 5e7;

  private static final int BUFFERED_NUMBERS = 1 << 17;

  private Simulator() {}

  /**
   * Runs and keeps all results in memory.
   *
   * @throws ModelException if the model's parts do not fit together
   * @throws DivergenceException if its numbers stop being finite
   */
  public static Traces run(Model model, RunSettings settings) {
    Traces traces = new Traces();
    run(model, settings, traces.collector());
    return traces;
  }

  /**
   * Runs and streams the results, in memory that does not grow with the duration.
   *
   * @throws CancellationException if the thread is interrupted
   */
  public static void run(Model model, RunSettings settings, Observer observer) {
    run(ThreadJob.divide(model, settings), model, settings, 0, observer);
  }

  /**
   * Runs so that the sensitivities are good to 1%, and gives their {@link Traces#error}. The run is
   * repeated at tighter tolerances while that is needed and affordable. With a given tolerance,
   * fixed steps whose {@code dt} is not open, or no sensitivities it is one {@link #run}, with no
   * estimate.
   */
  public static Traces runControlled(Model model, RunSettings settings) {
    Traces traces = new Traces();
    runControlled(model, settings, traces.collector()).ifPresent(traces::setError);
    return traces;
  }

  /**
   * The same, streamed in bounded memory. The observer hears the progress of several runs, each
   * from 0, and then the samples and spikes of the last.
   */
  public static Optional<ErrorEstimate> runControlled(
      Model model, RunSettings settings, Observer observer) {
    if (!ToleranceLadder.controls(model, settings)) {
      run(model, settings, observer);
      return Optional.empty();
    }
    RunSettings compared = ToleranceLadder.thinned(model, settings);
    ToleranceLadder ladder =
        new ToleranceLadder(model, compared, runner(model, compared), observer::progress);
    if (compared.sampleInterval() == settings.sampleInterval()) {
      Replay.of(ladder.last, observer);
    } else {
      run(model, ladder.estimate.applyTo(settings), observer);
    }
    return Optional.of(ladder.estimate);
  }

  private static ToleranceLadder.Runner runner(Model model, RunSettings settings) {
    double loosest = ToleranceLadder.TOLERANCES.get(0);
    // Two threads take a run each. With more, each run is divided, and so compiled anew.
    Simulation compiled =
        settings.isAdaptive() && settings.threads() < 4
            ? Simulation.start(model, settings.withTolerance(loosest))
            : null;
    return (rung, progress) -> {
      Traces traces = new Traces();
      if (compiled == null) {
        run(model, rung, traces.collector(progress));
      } else {
        boolean isFirst = rung.tolerance() == loosest;
        Simulation own = isFirst ? compiled.copy() : compiled.withTolerance(rung.tolerance());
        run(own, traces.collector(progress));
      }
      return traces;
    };
  }

  /**
   * Streams a live simulation, on this thread, from its present time to its settings' duration. It
   * takes over the spike listener. {@link Observer#progress} may {@link Simulation#save} it.
   */
  public static void run(Simulation simulation, Observer observer) {
    RunSettings settings = simulation.settings();
    if (simulation.time()
        > settings.duration()
            + (settings.isAdaptive()
                ? 2 * AdaptiveSteps.EVENT_STEP
                : Sampler.TIE * settings.dt())) {
      throw new ModelException(
          "the simulation is at %s ms, past its duration of %s ms"
              .formatted(simulation.time(), settings.duration()));
    }
    run(
        List.of(ThreadJob.whole(simulation)),
        simulation.model(),
        settings,
        simulation.time(),
        observer);
  }

  /** Runs a live simulation on to its settings' duration, and keeps all results in memory. */
  public static Traces run(Simulation simulation) {
    Traces traces = new Traces();
    run(simulation, traces.collector());
    return traces;
  }

  /**
   * Sentences that name each part of a model which needs fixed steps, such as a mechanism that
   * draws noise. With none, it runs on adaptive steps.
   *
   * @throws ModelException if the model's parts do not fit together
   */
  public static List<String> fixedStepReasons(Model model) {
    return new CheckedModel(model, RunSettings.adaptive(1), cell -> true).fixedStepReasons();
  }

  private static void run(
      List<ThreadJob> shares, Model model, RunSettings settings, double from, Observer observer) {
    List<String> probes = List.copyOf(model.probes().keySet());
    List<String> parameters =
        settings.sensitivities().orElse(List.copyOf(model.parameters().keySet()));
    observer.begin(probes, parameters);
    double[] values = new double[probes.size()];
    double[][] sensitivities = new double[probes.size()][parameters.size()];
    double[] times =
        new double[Math.max(1, BUFFERED_NUMBERS / ((probes.size() + 1) * (parameters.size() + 1)))];
    double span = settings.dt() * Math.ceil(WORK_PER_ROUND / shares.get(0).workPerStep());
    double interval = settings.sampleInterval();
    long last = (long) Math.ceil(settings.duration() / interval - Sampler.TIE);

    double reached = from;
    long first = (long) Math.ceil((from - Sampler.TIE * settings.dt() / 2) / interval);
    for (long next = Math.min(first, last); next <= last; ) {
      int count = 0;
      reached += span;
      while (next <= last
          && count < times.length
          && Math.min(next * interval, settings.duration()) <= reached) {
        times[count++] = next == last ? settings.duration() : next * interval;
        next++;
      }
      reached = count > 0 ? times[count - 1] : reached;
      advance(shares, times, count, reached);
      for (int sample = 0; sample < count; sample++) {
        for (ThreadJob share : shares) {
          share.copySample(sample, values, sensitivities);
        }
        observer.sample(times[sample], values, sensitivities);
      }
      reportSpikes(shares, parameters.size(), settings.duration(), observer);
      observer.progress(reached);
    }
    if (observer instanceof StepCounter counter) {
      counter.steps(shares.get(0).steps());
    }
  }

  private static void advance(List<ThreadJob> shares, double[] times, int count, double until) {
    Parallel.map(
        shares.size(),
        shares.size(),
        i -> {
          shares.get(i).advance(times, count, until);
          return i;
        });
    Parallel.checkInterrupt();
  }

  private static void reportSpikes(
      List<ThreadJob> shares, int parameters, double duration, Observer observer) {
    List<Spike> spikes = ThreadJob.mergeSpikes(shares, parameters);
    spikes.sort(Comparator.comparingDouble(Spike::time).thenComparing(Spike::cell));
    spikes.stream().filter(spike -> spike.time() <= duration).forEach(observer::spike);
  }
}
