package org.dualcable.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.WeakHashMap;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.dualcable.formats.internal.results.SpikeTally;
import org.dualcable.formats.model.ModelFile;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.solver.Backend;
import org.dualcable.solver.DivergenceException;
import org.dualcable.solver.ErrorEstimate;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.Observer;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Simulator;
import org.dualcable.solver.Spike;
import org.dualcable.solver.internal.run.StepCounter;
import org.dualcable.solver.internal.support.Parallel;
import org.dualcable.tuning.fit.FitResult;
import org.dualcable.tuning.homeostasis.HomeostaticSimulation;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/**
 * What the Python package needs besides the public API: parts of the commands, and results as whole
 * arrays. Nothing in Java calls it, and JPype sees only members that are public.
 */
final class PythonBridge {
  /**
   * The files whose fixed steps have been tested, so that a loop of runs pays for it once, and
   * whether that run had spikes.
   */
  private static final Map<ModelFile, Boolean> TESTED =
      Collections.synchronizedMap(new WeakHashMap<>());

  private PythonBridge() {}

  public static List<Mechanism> mechanisms(List<Path> files) {
    return UserMechanisms.load(files);
  }

  public static Backend backend(String name) {
    try {
      return SharedOptions.choice(Backend.class, name);
    } catch (CommandLine.TypeConversionException unknown) {
      throw new IllegalArgumentException("backend: " + unknown.getMessage(), unknown);
    }
  }

  /** The model file that {@code dualcable fit} makes for a recording, given these flags. */
  public static String builtInCell(Path recording, List<String> flags, List<String> warnings) {
    FitCommand command = new FitCommand();
    try {
      new CommandLine(command)
          .setExpandAtFiles(false)
          .parseArgs(Stream.concat(flags.stream(), Stream.of("RECORDING")).toArray(String[]::new));
    } catch (CommandLine.ParameterException misuse) {
      throw new IllegalArgumentException(misuse.getMessage(), misuse);
    }
    return BuiltInCell.text(List.of(recording), command.ofRecording, warnings::add);
  }

  /** What a fit's outcome says about its data. */
  public static List<String> fitWarnings(FitResult result) {
    return FitOutput.warnings(result);
  }

  public static CompiledSweeps compiledSweeps(ModelFile file) {
    return new CompiledSweeps(file);
  }

  /** Runs sweeps side by side, each with the settings of the same index. */
  public static List<Collector> run(
      ModelFile file, List<ModelFile.Sweep> sweeps, List<RunSettings> settings, int threads) {
    int threadsEach = Math.max(1, threads / sweeps.size());
    // Its threads are daemons if their caller is one, so Python can exit while they work.
    return Parallel.map(
        sweeps.size(),
        threads,
        i -> run(file, sweeps.get(i), settings.get(i).withThreads(threadsEach)));
  }

  private static Collector run(ModelFile file, ModelFile.Sweep sweep, RunSettings settings) {
    return collect(
        file,
        sweep,
        settings,
        collector -> {
          if (sweep.homeostasis().isEmpty()) {
            collector.estimate =
                Simulator.runControlled(sweep.model(), settings, collector).orElse(null);
          } else {
            Simulator.run(
                HomeostaticSimulation.start(sweep.model(), settings, sweep.homeostasis())
                    .simulation(),
                collector);
          }
        });
  }

  static Collector collect(
      ModelFile file, ModelFile.Sweep sweep, RunSettings settings, Consumer<Collector> run) {
    Collector collector = new Collector(settings);
    try {
      run.accept(collector);
    } catch (DivergenceException fault) {
      throw new DivergenceException(RunDoubts.about(file, sweep, fault.getMessage()));
    }
    return collector;
  }

  /**
   * Warnings that sensitivities are false. Those of fixed steps are tested at one run of a file.
   */
  public static List<String> warnings(
      ModelFile file,
      List<ModelFile.Sweep> sweeps,
      List<Collector> results,
      Map<String, Double> values) {
    if (results.get(0).parameters.isEmpty()) {
      return List.of();
    }
    // A first run with no spikes says little of a later one with some.
    boolean spikes = results.stream().anyMatch(run -> run.tally.total() > 0);
    if (!results.get(0).settings.isAdaptive()) {
      Boolean spiked = TESTED.get(file);
      if (spiked != null && (spiked || !spikes)) {
        return List.of();
      }
      TESTED.put(file, spikes);
    }
    return RunDoubts.of(
        file,
        sweeps.size(),
        i ->
            new RunDoubts.Finished(
                sweeps.get(i),
                sweeps.get(i).model().withValues(values),
                results.get(i).settings,
                results.get(i).tally,
                Optional.ofNullable(results.get(i).estimate)));
  }

  /** The rows, one after another. */
  public static double[] flatten(double[][] rows) {
    return Arrays.stream(rows).flatMapToDouble(Arrays::stream).toArray();
  }

  /** Keeps a run in flat arrays. */
  static final class Collector implements Observer, StepCounter {
    private static final int LONGEST_ARRAY = Integer.MAX_VALUE - 8;

    public final List<String> probes = new ArrayList<>();
    public final List<String> parameters = new ArrayList<>();

    /** For each sample the time, then each probe's value followed by its sensitivities. */
    public double[] samples = {};

    /** How much of {@link #samples} is in use. */
    public int filled;

    public long stepsTaken;

    public @Nullable ErrorEstimate estimate;

    private final Map<String, DoubleStream.Builder> spikes = new LinkedHashMap<>();
    private final SpikeTally tally = new SpikeTally();
    public final RunSettings settings;
    private final double mostSamples;

    Collector(RunSettings settings) {
      this.settings = settings;
      mostSamples = Math.ceil(settings.duration() / settings.sampleInterval()) + 1;
    }

    @Override
    public void begin(List<String> probeNames, List<String> parameterNames) {
      probes.addAll(probeNames);
      parameters.addAll(parameterNames);
      double size = mostSamples * (1 + probes.size() * (1.0 + parameters.size()));
      if (size > LONGEST_ARRAY) {
        throw new ModelException(
            "the results would take %d GB, more than an array holds; raise sample_interval"
                .formatted(Math.round(size * Double.BYTES / 1e9)));
      }
      samples = new double[(int) size];
    }

    @Override
    public void sample(double time, double[] values, double[][] sensitivities) {
      samples[filled++] = time;
      for (int probe = 0; probe < values.length; probe++) {
        samples[filled++] = values[probe];
        System.arraycopy(sensitivities[probe], 0, samples, filled, parameters.size());
        filled += parameters.size();
      }
    }

    @Override
    public void spike(Spike spike) {
      DoubleStream.Builder rows = spikes.computeIfAbsent(spike.cell(), c -> DoubleStream.builder());
      tally.add(spike);
      rows.add(spike.time());
      Arrays.stream(spike.sensitivities()).forEach(rows);
    }

    @Override
    public void steps(long taken) {
      stepsTaken = taken;
    }

    /** Hands over a cell's spikes: each time, followed by its sensitivities. */
    public double[] takeSpikes(String cell) {
      DoubleStream.Builder rows = spikes.remove(cell);
      return rows == null ? new double[0] : rows.build().toArray();
    }
  }
}
