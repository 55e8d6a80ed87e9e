package org.dualcable.cli.internal.run;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.dualcable.formats.InputException;
import org.dualcable.formats.internal.results.CheckpointFile;
import org.dualcable.formats.internal.results.CsvWriter;
import org.dualcable.formats.internal.results.OutputFolder;
import org.dualcable.formats.model.ModelFile;
import org.dualcable.solver.Compartment;
import org.dualcable.solver.ErrorEstimate;
import org.dualcable.solver.Model;
import org.dualcable.solver.Observer;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Simulation;
import org.dualcable.solver.Simulator;
import org.dualcable.solver.Spike;
import org.dualcable.solver.internal.error.ToleranceLadder;
import org.dualcable.solver.internal.run.StepCounter;
import org.dualcable.tuning.homeostasis.Homeostasis;
import org.dualcable.tuning.homeostasis.HomeostaticSimulation;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The part of {@code run} that needs one live simulation: homeostasis and checkpoints. A mixin. */
public final class LiveRun {
  private static final long NANOS_BETWEEN_CHECKPOINTS = 60_000_000_000L;

  @Option(
      names = "--checkpoint",
      paramLabel = "FILE",
      description = "Saves the simulation's state here every minute, and at the end.")
  public @Nullable Path checkpoint;

  @Option(
      names = "--resume",
      paramLabel = "FILE",
      description = "Goes on from a checkpoint to the duration, and writes the results from there.")
  public @Nullable Path resume;

  /** The settings that a run came to use, and its errors if they were estimated. */
  record Used(RunSettings settings, Optional<ErrorEstimate> estimate) {
    static Used of(RunSettings given, Optional<ErrorEstimate> estimate) {
      return new Used(estimate.map(own -> own.applyTo(given)).orElse(given), estimate);
    }
  }

  /** Runs a sweep, whose files have a suffix in their names. */
  Used run(
      ModelFile.Sweep sweep,
      RunSettings settings,
      Relay observer,
      OutputFolder folder,
      String suffix) {
    List<Homeostasis> rules = sweep.homeostasis();
    if (rules.isEmpty() && checkpoint == null && resume == null) {
      return Used.of(settings, Simulator.runControlled(sweep.model(), settings, observer));
    }
    Path file = checkpoint == null ? null : Path.of(checkpoint + suffix);
    if (file != null) {
      CheckpointFile.requireReplaceable(file);
    }
    boolean isOpen = rules.isEmpty() && ToleranceLadder.controls(sweep.model(), settings);
    Optional<ErrorEstimate> estimate =
        isOpen && resume == null
            ? Optional.of(ToleranceLadder.pilot(sweep.model(), settings))
            : Optional.empty();
    Simulation simulation =
        resume == null
            ? start(sweep, Used.of(settings, estimate).settings)
            : resumed(sweep, settings, Path.of(resume + suffix));
    boolean withSensitivities = !settings.sensitivities().equals(Optional.of(List.of()));
    Simulator.run(simulation, new Saver(observer, withSensitivities, simulation, file));
    if (file != null) {
      CheckpointFile.save(file, simulation);
    }
    if (!rules.isEmpty()) {
      writeTuned(simulation, rules, folder, suffix);
    }
    return new Used(simulation.settings(), estimate);
  }

  private static Simulation start(ModelFile.Sweep sweep, RunSettings settings) {
    return sweep.homeostasis().isEmpty()
        ? Simulation.start(sweep.model(), settings)
        : HomeostaticSimulation.start(sweep.model(), settings, sweep.homeostasis()).simulation();
  }

  /** Where the steps are open, they are those that the checkpoint was made with. */
  private static Simulation resumed(ModelFile.Sweep sweep, RunSettings settings, Path file) {
    List<RunSettings> possible = new ArrayList<>(ToleranceLadder.rungs(settings));
    if (settings.hasOpenDt()) {
      // Earlier versions took adaptive steps in a network of any size.
      possible.add(settings.withAdaptiveSteps());
    }
    Iterator<RunSettings> others = possible.iterator();
    for (RunSettings tried = settings; ; tried = others.next()) {
      Simulation simulation = start(sweep, tried);
      try {
        CheckpointFile.restore(file, simulation);
        applyChanges(simulation);
        return simulation;
      } catch (InputException unfit) {
        if (!others.hasNext()) {
          throw unfit;
        }
      }
    }
  }

  /** The file and the options have the last word on values that tuning did not change. */
  private static void applyChanges(Simulation simulation) {
    Model model = simulation.model();
    Stream.concat(model.parameters().keySet().stream(), model.constants().keySet().stream())
        .filter(name -> model.value(name) != simulation.value(name))
        .forEach(name -> simulation.set(name, model.value(name)));
    simulation.reseed(simulation.settings().seed());
  }

  private static void writeTuned(
      Simulation simulation, List<Homeostasis> rules, OutputFolder folder, String suffix) {
    CsvWriter table =
        new CsvWriter(
            folder.writer("tuned" + suffix + ".csv"),
            List.of("cell", "place", "parameter", "value"));
    for (Homeostasis rule : rules) {
      for (String cell : rule.cells()) {
        List<Compartment> nodes = simulation.compartments(cell);
        for (Homeostasis.Tuned tuned : rule.tuned()) {
          for (int i = 0; i < (rule.isPerCompartment() ? nodes.size() : 1); i++) {
            if (!rule.isPerCompartment() || nodes.get(i).area() > 0) {
              table.text(cell).text(rule.isPerCompartment() ? nodes.get(i).place().toString() : "");
              table.text(tuned.parameter());
              table.number(simulation.knob(tuned.parameter(), cell, i).value()).endRow();
            }
          }
        }
      }
    }
  }

  /**
   * Passes results on, less any sensitivities that only tuning asked for, and saves now and then.
   */
  private static final class Saver implements Observer, StepCounter {
    private final Relay next;
    private final boolean withSensitivities;
    private final Simulation simulation;
    private final @Nullable Path file;
    private double[][] none = {};
    private long saved = System.nanoTime();

    Saver(Relay next, boolean withSensitivities, Simulation simulation, @Nullable Path file) {
      this.next = next;
      this.withSensitivities = withSensitivities;
      this.simulation = simulation;
      this.file = file;
    }

    @Override
    public void begin(List<String> probes, List<String> parameters) {
      none = new double[probes.size()][0];
      next.begin(probes, withSensitivities ? parameters : List.of());
    }

    @Override
    public void sample(double time, double[] values, double[][] sensitivities) {
      next.sample(time, values, withSensitivities ? sensitivities : none);
    }

    @Override
    public void spike(Spike spike) {
      next.spike(spike);
    }

    @Override
    public void steps(long taken) {
      next.steps(taken);
    }

    @Override
    public void progress(double time) {
      next.progress(time);
      if (file != null && System.nanoTime() - saved > NANOS_BETWEEN_CHECKPOINTS) {
        CheckpointFile.save(file, simulation);
        saved = System.nanoTime();
      }
    }
  }
}
