package org.dualcable.benchmarks.survey;

import java.nio.file.Path;
import java.util.List;
import org.dualcable.formats.model.ModelFile;
import org.dualcable.formats.model.ModelOptions;
import org.dualcable.solver.ErrorEstimate;
import org.dualcable.solver.Model;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Simulator;
import org.dualcable.solver.Traces;
import org.dualcable.solver.internal.error.ToleranceLadder;
import org.dualcable.solver.internal.reference.ReferenceRun;

/**
 * One random model's run against the explicit sensitivity equations. An error is that of the worst
 * column: all samples of a trace, or one cell's spike times, as a relative 2-norm.
 *
 * @param singleRunError that of one run at a tolerance of 0.001
 * @param cost the steps of all the controlled runs, over those of that one
 */
record Outcome(
    ModelKind kind,
    long seed,
    double error,
    ErrorEstimate estimate,
    double singleRunError,
    double cost) {
  /** Of each step of the explicit equations, relative. Their error is about its power 1.5. */
  private static final double REFERENCE_TOLERANCE = 1e-6;

  static ModelFile file(ModelKind kind, long seed) {
    ModelOptions options = ModelOptions.defaults().withMechanisms(List.of(new SchemeSodium()));
    return ModelFile.parse(kind.text(seed), Path.of(""), options);
  }

  static Outcome of(ModelKind kind, long seed) {
    ModelFile file = file(kind, seed);
    Model model = file.model();
    RunSettings settings = file.settings();
    Traces run = Simulator.runControlled(model, settings);
    ErrorEstimate estimate = run.error().orElseThrow();
    Traces single = Simulator.run(model, settings);
    long steps = run.steps();
    for (double looser : ToleranceLadder.TOLERANCES) {
      if (looser > estimate.tolerance()) {
        steps +=
            Simulator.run(model, settings.withTolerance(looser).withoutSensitivities()).steps();
      }
    }
    JacobianColumns reference = new JacobianColumns(model);
    ReferenceRun.run(model, settings, run.times(), REFERENCE_TOLERANCE, 1_000_000, reference);
    return new Outcome(
        kind,
        seed,
        JacobianColumns.of(model, run).errorAgainst(reference),
        estimate,
        JacobianColumns.of(model, single).errorAgainst(reference),
        (double) steps / (double) single.steps());
  }

  boolean warns() {
    return !estimate.warnings().isEmpty();
  }

  /** Whether a column is over 5% off, with no warning. */
  boolean isSilentlyWrong() {
    return !(error <= 0.05) && !warns();
  }
}
