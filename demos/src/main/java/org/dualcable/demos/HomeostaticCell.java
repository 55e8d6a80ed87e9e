package org.dualcable.demos;

import static org.dualcable.solver.Quantity.named;

import java.util.List;
import java.util.stream.IntStream;
import org.dualcable.solver.Cell;
import org.dualcable.solver.Model;
import org.dualcable.solver.Place;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Section;
import org.dualcable.solver.Setup;
import org.dualcable.tuning.homeostasis.Homeostasis;
import org.dualcable.tuning.homeostasis.HomeostaticSimulation;

/**
 * The paper's homeostatic cell: one Hodgkin-Huxley compartment under noise, which holds its firing
 * rate by tuning factors on its sodium conductance, its potassium conductance and its input.
 */
public final class HomeostaticCell {
  static final double DT = 0.025;
  static final double LEARNING_RATE = 0.01;
  static final List<String> FACTORS = List.of("gna", "gk", "gain");

  /** The soma has 1,000 µm², so 1 µA/cm² is this many nA, and 1 mS/cm² this many µS. */
  static final double PER_AREA = 0.01;

  /** In nA, for 0.06 ou⁴ µA/cm² with d ou = -0.1 ou dt + 0.7 dW, whose variance is 2.45. */
  static final double NOISE = 0.06 * 2.45 * 2.45 * PER_AREA;

  private static final double SIZE = Math.sqrt(1000 / Math.PI);

  static final Cell BARE = Cell.of(Section.of("soma", SIZE, SIZE));

  private static final Cell CELL =
      BARE.paint(
              Cell.ALL,
              Setup.of("hh")
                  .with("gnabar", named("gna").mul(0.12))
                  .with("gkbar", named("gk").mul(0.036)))
          .paint(Cell.ALL, Setup.of("firing_rate"));

  private HomeostaticCell() {}

  /**
   * Starts unconnected cells called "cell0", "cell1" and so on, each with its own noise and three
   * sensitivities, that tune themselves to a rate in Hz.
   */
  public static HomeostaticSimulation start(int cells, double target, RunSettings settings) {
    return HomeostaticSimulation.start(
        model(names("cell", cells)).build(), settings, List.of(rule(target)));
  }

  static List<String> names(String prefix, int count) {
    return IntStream.range(0, count).mapToObj(i -> prefix + i).toList();
  }

  static Model.Builder model(List<String> cells) {
    return model(cells, named("gain"));
  }

  static Model.Builder model(List<String> cells, Quantity inputFactor) {
    Model.Builder model = Model.builder();
    FACTORS.forEach(factor -> model.parameter(factor, 1));
    Setup noise = noise(inputFactor.mul(NOISE));
    cells.forEach(name -> model.cell(name, CELL).place(soma(name), noise));
    return model;
  }

  static Setup noise(Quantity amplitude) {
    return Setup.of("ou").with("amplitude", amplitude).with("tau", 10).with("power", 4);
  }

  static Place soma(String cell) {
    return new Place(cell, "soma", 0.5);
  }

  static Homeostasis rule(double target) {
    Homeostasis rule = Homeostasis.towards("firing_rate.f", target);
    for (String factor : FACTORS) {
      rule = rule.tuning(factor, 0, Double.POSITIVE_INFINITY);
    }
    return rule.withLearningRate(LEARNING_RATE).withForgetting(1).withClip(0.3);
  }

  /** One of the {@link #FACTORS}, in words. */
  static String describe(String factor) {
    return List.of("the sodium conductance", "the potassium conductance", "the input's gain")
        .get(FACTORS.indexOf(factor));
  }
}
