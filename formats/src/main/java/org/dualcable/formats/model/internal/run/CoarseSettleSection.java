package org.dualcable.formats.model.internal.run;

import org.dualcable.formats.model.internal.reader.ModelReader;
import org.dualcable.formats.model.internal.toml.ModelTable;
import org.dualcable.mechanisms.Unit;
import org.dualcable.solver.RunSettings;

/** Reads {@code [coarse_settle]}: long steps towards rest, before the run. */
public final class CoarseSettleSection {
  private static final int MOST_STEPS = 100_000_000;

  private CoarseSettleSection() {}

  public static void read(ModelReader reader) {
    if (!reader.root.has("coarse_settle")) {
      return;
    }
    ModelTable table = reader.root.table("coarse_settle").allow("steps", "dt", "start");
    int steps = (int) reader.scope.integer(table.get("steps"), 1, MOST_STEPS);
    double dt = reader.scope.positive(table.get("dt"), Unit.MS);
    double before = -reader.settings().settling() - steps * dt;
    double start = reader.scope.number(table.get("start", before), Unit.MS);
    reader.settings(
        reader.settings().withCoarseSettling(new RunSettings.CoarseSettling(start, steps, dt)));
  }
}
