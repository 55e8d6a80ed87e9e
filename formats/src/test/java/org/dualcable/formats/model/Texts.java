package org.dualcable.formats.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.dualcable.solver.Backend;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.Simulator;
import org.dualcable.solver.Traces;

/** Small model files for tests. */
final class Texts {
  /** Its lines are counted on in the tests of errors. */
  static final String BALL =
      """
      format = 1
      [parameters]
      gna = 0.12
      cm = 1
      [constants]
      drive = 0.2
      [[cell]]
      sections = [
        { name = "soma", length = 20, diameter = 20 },
        { name = "dend", parent = "soma", length = 100, diameter = 2, compartments = 5 },
      ]
      cm = "cm"
      ra = 100
      [[cell.paint]]
      region = "all"
      mechanism = "hh"
      gnabar = "gna"
      [[stimulus]]
      kind = "step"
      at = "soma(0.5)"
      start = 1
      duration = 2
      amplitude = "drive"
      [probes]
      soma = "soma(0.5).v"
      [run]
      duration = 5
      dt = 0.05
      """;

  private Texts() {}

  static String ball(String... replacements) {
    String text = BALL;
    for (int i = 0; i < replacements.length; i += 2) {
      assertThat(text).contains(replacements[i]);
      text = text.replace(replacements[i], replacements[i + 1]);
    }
    return text;
  }

  static ModelFile parse(String text) {
    return ModelFile.parse(text, Path.of(""), ModelOptions.defaults());
  }

  /** Runs on the back end that needs no compiling, with the solver's errors located. */
  static Traces run(ModelFile file) {
    try {
      return Simulator.run(file.model(), file.settings().withBackend(Backend.DUAL));
    } catch (ModelException fault) {
      throw file.locate(fault);
    }
  }

  static Traces run(String text) {
    return run(parse(text));
  }
}
