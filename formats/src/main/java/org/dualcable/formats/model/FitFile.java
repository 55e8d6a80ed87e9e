package org.dualcable.formats.model;

import java.nio.file.Path;
import java.util.Map;
import org.dualcable.formats.InputException;
import org.dualcable.formats.model.internal.fit.DataDoubts;
import org.dualcable.formats.model.internal.fit.FitSection;
import org.dualcable.formats.model.internal.fit.FittedText;
import org.dualcable.formats.model.internal.reader.ModelReader;
import org.dualcable.solver.ModelException;
import org.dualcable.tuning.fit.FitOptions;
import org.dualcable.tuning.fit.FitProblem;

/** The fit that a model file describes: its targets, recordings and {@code [fit]}. Immutable. */
public final class FitFile {
  private final ModelFile file;
  private final FitProblem problem;
  private final FitOptions options;

  private FitFile(ModelFile file, boolean isToScore) {
    this.file = file;
    ModelReader reader = file.reader;
    if (reader.root.has("homeostasis")) {
      throw reader.root.get("homeostasis").error("a model that tunes itself cannot be fitted");
    }
    options = FitSection.options(reader);
    try {
      problem = FitSection.problem(reader, file.model(), file.allSweeps, isToScore);
    } catch (ModelException fault) {
      throw file.locate(fault);
    }
    new DataDoubts(reader, problem).warn();
  }

  /**
   * Reads the targets' data. What is doubtful about them joins the file's warnings.
   *
   * @throws InputException with the file, line and cause, if there is nothing that can be fitted
   */
  public static FitFile of(ModelFile file) {
    return new FitFile(file, false);
  }

  /** The same for a model that is only scored, and so needs no parameters. */
  public static FitFile toScore(ModelFile file) {
    return new FitFile(file, true);
  }

  /** What is fitted to what. */
  public FitProblem problem() {
    return problem;
  }

  /** The options of {@code [fit]}. */
  public FitOptions options() {
    return options;
  }

  /**
   * The text of a model file with other values for parameters or constants, which runs as it is
   * from the folder. It has this one's comments and layout, and the values that it was read with.
   */
  public String withValues(Map<String, Double> values, Path folder) {
    return new FittedText(file.text(), file.reader, folder).of(values);
  }

  /** Whether a model file has targets that are not held out. */
  public static boolean hasTargets(ModelFile file) {
    return file.allSweeps.recorded().stream().anyMatch(each -> !each.heldOut())
        || file.reader.root.tables("sweep").stream()
            .anyMatch(
                sweep ->
                    !sweep.tables("targets").isEmpty() && !sweep.get("held_out", false).flag());
  }
}
