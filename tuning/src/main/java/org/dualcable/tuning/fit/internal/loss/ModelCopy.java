package org.dualcable.tuning.fit.internal.loss;

import java.util.function.UnaryOperator;
import org.dualcable.solver.Cell;
import org.dualcable.solver.Model;
import org.dualcable.solver.Setup;

/** Copies a model of cells, with changes. */
final class ModelCopy {
  private ModelCopy() {}

  /** With each cell, and each placed mechanism or stimulus, passed through a function. */
  static Model.Builder of(Model model, UnaryOperator<Cell> ofCell, UnaryOperator<Setup> ofPlaced) {
    Model.Builder builder = Model.builder().temperature(model.temperature());
    model.parameters().forEach(builder::parameter);
    model.constants().forEach(builder::constant);
    model.cells().forEach((name, cell) -> builder.cell(name, ofCell.apply(cell)));
    model.probes().forEach(builder::probe);
    model.detectors().forEach(builder::detector);
    model
        .synapses()
        .forEach(s -> builder.synapse(s.from(), s.to(), s.setup(), s.weight(), s.delay()));
    model.gapJunctions().forEach(g -> builder.gapJunction(g.one(), g.other(), g.setup()));
    model.placements().forEach(each -> builder.place(each.place(), ofPlaced.apply(each.setup())));
    return builder;
  }
}
