package org.dualcable.formats.model;

import org.dualcable.solver.Model;

/** Settles between adaptive and fixed steps once the model is known, and warns of idle keys. */
final class StepChoice {
  private final ModelReader reader;
  private final ModelTable run;

  private StepChoice(ModelReader reader) {
    this.reader = reader;
    run = RunSection.table(reader);
  }

  static void settle(ModelReader reader, Model model) {
    StepChoice choice = new StepChoice(reader);
    choice.warnOfIdleKeys();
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
