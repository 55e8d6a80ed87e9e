package org.dualcable.cli.internal.run;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.dualcable.formats.internal.results.SpikeTally;
import org.dualcable.formats.model.ModelFile;
import org.dualcable.solver.ErrorEstimate;
import org.dualcable.solver.Model;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.internal.error.FixedStepWarning;
import org.jspecify.annotations.Nullable;

/**
 * The warnings that a run's sensitivities have not settled, or on fixed steps are not the model's.
 */
public final class RunDoubts {
  /** Of more sweeps that do not settle, the rest are only counted. */
  private static final int SWEEPS_NAMED = 5;

  /** A test costs part of a run, so of many sweeps only those with the most spikes get one. */
  private static final int SWEEPS_TESTED = 3;

  /** A sweep as it was run. */
  public record Finished(
      ModelFile.Sweep sweep,
      Model model,
      RunSettings settings,
      SpikeTally spikes,
      Optional<ErrorEstimate> estimate) {}

  private RunDoubts() {}

  public static List<String> of(ModelFile file, int count, IntFunction<Finished> runs) {
    List<Finished> all = IntStream.range(0, count).mapToObj(runs).toList();
    List<String> doubts = new ArrayList<>();
    for (Finished run : all) {
      run.estimate.ifPresent(
          own -> own.warnings().forEach(text -> doubts.add(about(file, run.sweep, text))));
    }
    if (doubts.size() > SWEEPS_NAMED + 1) {
      int more = doubts.size() - SWEEPS_NAMED;
      doubts.subList(SWEEPS_NAMED, doubts.size()).clear();
      doubts.add(file.path() + ": the sensitivities of " + more + " more sweeps have not settled");
    }
    ofFixedSteps(file, all).ifPresent(doubts::add);
    return doubts;
  }

  /** A message with its file and, if there are several, its sweep. */
  public static String about(ModelFile file, ModelFile.Sweep sweep, @Nullable String message) {
    String which = file.sweeps().size() > 1 ? "sweep " + sweep.name() + ": " : "";
    return file.path() + ": " + which + message;
  }

  private static Optional<String> ofFixedSteps(ModelFile file, List<Finished> runs) {
    List<Finished> busiest =
        runs.stream()
            .filter(run -> run.sweep.homeostasis().isEmpty() && !run.settings.isAdaptive())
            .sorted(Comparator.comparingLong(run -> -run.spikes.total()))
            .limit(SWEEPS_TESTED)
            .toList();
    for (Finished run : busiest) {
      Optional<String> warning =
          FixedStepWarning.of(run.model, run.settings, run.spikes.byCell(), run.spikes.lastTime());
      if (warning.isPresent()) {
        return Optional.of(about(file, run.sweep, warning.get()));
      }
    }
    return Optional.empty();
  }
}
