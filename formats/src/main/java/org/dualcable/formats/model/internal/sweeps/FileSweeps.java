package org.dualcable.formats.model.internal.sweeps;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.dualcable.formats.model.internal.reader.ModelReader;
import org.dualcable.formats.model.internal.run.RunSection;
import org.dualcable.solver.Model;

/**
 * All of a file's sweeps.
 *
 * @param runs those of {@code [[sweep]]} in order, and then those of the recordings and curves
 * @param recorded the recordings' sweeps and then the curves, with their data
 */
public record FileSweeps(List<SweepRun> runs, List<RecordedSweep> recorded) {
  public static FileSweeps read(ModelReader reader, Model model) {
    List<RecordedSweep> recorded =
        Stream.of(RecordingSection.read(reader, model), CurveSection.read(reader, model))
            .flatMap(List::stream)
            .toList();
    List<SweepRun> runs = joined(SweepSection.read(reader, model), recorded, reader);
    if (!RunSection.table(reader).has("duration")) {
      double longest =
          runs.stream().mapToDouble(each -> each.settings().duration()).max().orElseThrow();
      reader.settings(reader.settings().withDuration(longest));
    }
    return new FileSweeps(runs, recorded);
  }

  /** Recordings and curves take the place of the one sweep that a file without any has. */
  private static List<SweepRun> joined(
      List<SweepRun> own, List<RecordedSweep> recorded, ModelReader reader) {
    boolean keepOwn = recorded.isEmpty() || !reader.root.tables("sweep").isEmpty();
    List<SweepRun> all = new ArrayList<>(keepOwn ? own : List.of());
    for (RecordedSweep each : recorded) {
      boolean isCurve = each.target().curve().isPresent();
      for (SweepRun run : isCurve ? CurveSection.runs(each) : List.of(each.run())) {
        if (all.stream().anyMatch(sweep -> sweep.name().equalsIgnoreCase(run.name()))) {
          throw reader
              .root
              .get("sweep", reader.root)
              .error((isCurve ? "a curve's" : "a recording's") + " sweep is called " + run.name());
        }
        all.add(run);
      }
    }
    return List.copyOf(all);
  }
}
