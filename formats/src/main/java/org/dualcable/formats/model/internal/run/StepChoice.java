package org.dualcable.formats.model.internal.run;

import java.util.List;
import org.dualcable.formats.internal.NumberText;
import org.dualcable.formats.model.internal.reader.ModelReader;
import org.dualcable.formats.model.internal.toml.ModelTable;
import org.dualcable.solver.Integrator;
import org.dualcable.solver.Model;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.internal.run.CheckedModel;

/** Settles between adaptive and fixed steps once the model is known, and warns of idle keys. */
public final class StepChoice {
  /**
   * From these counts on, a network takes fixed steps. All cells share each adaptive step, and
   * every arriving spike costs about 20 of them, so their cost grows as the square of the cells.
   */
  private static final int MANY_CELLS = 50;

  private static final int MANY_SYNAPSES = 500;

  private final ModelReader reader;
  private final ModelTable run;

  private StepChoice(ModelReader reader) {
    this.reader = reader;
    run = RunSection.table(reader);
  }

  public static void settle(ModelReader reader, Model model) {
    StepChoice choice = new StepChoice(reader);
    if (isAutomatic(reader, choice.run)) {
      choice.fallBackIfNeeded(model);
    }
    choice.warnOfIdleKeys();
  }

  /** Whether the steps are adaptive unless the model needs fixed ones. */
  static boolean isAutomatic(ModelReader reader, ModelTable run) {
    // A patch is newer than format 1, so none was written for fixed steps by default.
    boolean prefersAdaptive =
        !reader.root.get("format").raw().equals(1L) || reader.root.has("patch");
    return prefersAdaptive && !run.has("dt") && !run.has("integrator");
  }

  private void fallBackIfNeeded(Model model) {
    if (!reader.homeostasis.isEmpty()) {
      fallBack("homeostasis tunes step by step");
      return;
    }
    try {
      CheckedModel survey = new CheckedModel(model, RunSettings.adaptive(1), cell -> true);
      List<String> reasons = survey.fixedStepReasons();
      if (!reasons.isEmpty()) {
        fallBack(String.join("; ", reasons));
      } else if (model.cells().size() >= MANY_CELLS
          && model.synapses().size() >= MANY_SYNAPSES
          && !run.has("tolerance")) {
        survey.networkSteps(reader.settings()).ifPresent(this::takeForNetwork);
      }
    } catch (ModelException fault) {
      // A sweep's values may mend it, and otherwise the start of the run reports it.
    }
  }

  private void fallBack(String reason) {
    reader.settings(reader.settings().withIntegrator(Integrator.BACKWARD_EULER));
    reader.warn(
        run.self(),
        "this model takes fixed steps of %s ms, or of the dt that you give, since %s"
            .formatted(NumberText.brief(reader.settings().dt()), reason));
  }

  private void takeForNetwork(RunSettings settings) {
    reader.settings(settings);
    reader.warn(
        run.self(),
        "this network takes fixed steps of %s ms, or as short as its sensitivities need, since they are far faster at its size; set integrator = \"adaptive\" for the most accurate ones"
            .formatted(NumberText.brief(settings.dt())));
  }

  private void warnOfIdleKeys() {
    if (!reader.settings().isAdaptive()) {
      warnOfIdle("tolerance", "the steps are fixed; it is for integrator = \"adaptive\"");
      return;
    }
    if (run.has("sample_interval")) {
      warnOfIdle("dt", "adaptive steps choose their own length, by the tolerance");
    }
    if (!RunSection.flag(run.get("sliding_grid", true))) {
      warnOfIdle("sliding_grid", "adaptive steps always slide");
    }
  }

  /** A key of the file that an option has made idle was overridden on purpose. */
  private void warnOfIdle(String key, String reason) {
    boolean overridden = isOption("integrator") || (!key.equals("dt") && isOption("dt"));
    if (run.has(key) && (isOption(key) || !overridden)) {
      reader.warn(run.get(key), key + " is not used, since " + reason);
    }
  }

  private boolean isOption(String key) {
    return run.find(key).filter(value -> value.line() == 0).isPresent();
  }
}
