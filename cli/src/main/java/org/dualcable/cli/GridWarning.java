package org.dualcable.cli;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.dualcable.formats.internal.results.SpikeTally;
import org.dualcable.formats.model.ModelFile;
import org.dualcable.solver.Model;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.internal.run.TimeShiftTest;

/** The warning that the sensitivities of a run on fixed steps are not the model's. */
final class GridWarning {
  /** A test costs part of a run, so of many sweeps only those with the most spikes get one. */
  private static final int SWEEPS_TESTED = 3;

  /** A sweep as it was run. */
  record Finished(ModelFile.Sweep sweep, Model model, RunSettings settings, SpikeTally spikes) {}

  private GridWarning() {}

  static Optional<String> of(ModelFile file, int count, IntFunction<Finished> runs) {
    List<Finished> busiest =
        IntStream.range(0, count)
            .mapToObj(runs)
            .filter(run -> run.sweep.homeostasis().isEmpty())
            .sorted(Comparator.comparingLong(run -> -run.spikes.total()))
            .limit(SWEEPS_TESTED)
            .toList();
    for (Finished run : busiest) {
      Optional<String> warning =
          TimeShiftTest.warning(
              run.model, run.settings, run.spikes.byCell(), run.spikes.lastTime());
      if (warning.isPresent()) {
        String which = file.sweeps().size() > 1 ? "sweep " + run.sweep.name() + ": " : "";
        return Optional.of(file.path() + ": " + which + warning.get());
      }
    }
    return Optional.empty();
  }
}
