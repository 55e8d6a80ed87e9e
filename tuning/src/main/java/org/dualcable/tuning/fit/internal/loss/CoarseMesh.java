package org.dualcable.tuning.fit.internal.loss;

import org.dualcable.solver.Cell;
import org.dualcable.solver.Model;

/** A model on longer compartments, which is cheaper and has its optima in about the same places. */
public final class CoarseMesh {
  /** With the usual rule of 40 um, this leaves most branches one compartment. */
  private static final double LONGER = 6;

  private CoarseMesh() {}

  /** Sections that state their number of compartments keep it. */
  public static Model of(Model model) {
    Model.Builder builder = model.toBuilder();
    model.cells().forEach((name, cell) -> builder.replaceCell(name, coarsened(cell)));
    return builder.build();
  }

  private static Cell coarsened(Cell cell) {
    double longest = cell.maxCompartmentLength();
    return cell.compartmentRule()
        .map(rule -> cell.withCompartments(length -> Math.max(1, rule.applyAsInt(length / LONGER))))
        .orElseGet(
            () ->
                Double.isFinite(longest) ? cell.withMaxCompartmentLength(LONGER * longest) : cell);
  }
}
