package org.dualcable.benchmarks.accuracy;

import static org.dualcable.solver.Quantity.named;

import java.util.ArrayList;
import java.util.List;
import org.dualcable.solver.Cell;
import org.dualcable.solver.Integrator;
import org.dualcable.solver.Model;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Section;
import org.dualcable.solver.Setup;
import org.dualcable.solver.Stimuli;

/**
 * The three tests of Bhalla, Bilitch and Bower (1992). Each model has the parameters Rm, Ra and Cm,
 * and probes its first and last compartments.
 */
final class Rallpack {
  static final double RM = 40_000;
  static final double RA = 100;
  static final double CM = 1;
  static final double REST = -65;
  static final double CURRENT = 0.1;
  static final double DURATION = 250;
  static final double SAMPLE_INTERVAL = 0.05;

  private static final int LEVELS = 10;
  private static final Quantity LEAK = Quantity.of(1).div(named("rm"));
  private static final Setup PASSIVE = Setup.of("pas").with("g", LEAK).with("e", REST);

  /**
   * A test with a closed form.
   *
   * @param cylinder the cylinder that it is equivalent to
   * @param compartments how many lie between the stimulus and a far end
   * @param published the best published error
   */
  record Passive(
      String name, Model model, CableSeries cylinder, int compartments, double published) {
    /** The closed form at the centres of the probed compartments. */
    Solution atCentres() {
      double half = cylinder.length() / compartments / 2;
      return cylinder.at(half, cylinder.length() - half);
    }

    /** The closed form at the very ends, half a compartment from what is probed. */
    Solution atEnds() {
      return cylinder.at(0, cylinder.length());
    }

    /** The mean of both probes' errors against the very ends. */
    double errorAtEnds(Solution solution) {
      Solution ends = atEnds();
      return (solution.valueError(ends, 0) + solution.valueError(ends, 1)) / 2;
    }
  }

  private Rallpack() {}

  static Passive cable() {
    return new Passive("1", unbranched(PASSIVE), new CableSeries(1000, 1), 1000, 0.02e-2);
  }

  static Passive tree() {
    return tree(1);
  }

  /** The tree obeys the 3/2 power law, and each level has the root's electrotonic length. */
  static Passive tree(int compartmentsPerBranch) {
    List<Section> sections = new ArrayList<>();
    for (int i = 1; i < 1 << LEVELS; i++) {
      int level = 31 - Integer.numberOfLeadingZeros(i);
      double shrink = Math.pow(2, -level / 3.0);
      Section section =
          Section.of("s" + i, 32 * shrink, 16 * shrink * shrink)
              .withCompartments(compartmentsPerBranch);
      sections.add(i == 1 ? section : section.withParent("s" + i / 2));
    }
    return new Passive(
        "2",
        model(sections, PASSIVE),
        new CableSeries(32 * LEVELS, 16),
        LEVELS * compartmentsPerBranch,
        0.016e-2);
  }

  static Model axon() {
    return unbranched(Setup.of("hh").with("gl", LEAK).with("el", REST));
  }

  static RunSettings settings(double dt, Integrator integrator) {
    return RunSettings.of(DURATION, dt)
        .withSampleInterval(SAMPLE_INTERVAL)
        .withIntegrator(integrator);
  }

  /** The axon's first upward crossings of 0 mV at each end, and its last interval, in ms. */
  record Firing(double firstNear, double firstFar, double lastInterval) {
    static Firing of(double dt, Integrator integrator) {
      Solution run =
          Solution.of(
              axon(), settings(dt, integrator).withSampleInterval(dt).withoutSensitivities());
      List<Double> near = crossings(run.values(0), dt);
      int last = near.size() - 1;
      return new Firing(
          near.get(0), crossings(run.values(1), dt).get(0), near.get(last) - near.get(last - 1));
    }

    private static List<Double> crossings(double[] v, double dt) {
      List<Double> times = new ArrayList<>();
      for (int i = 1; i < v.length; i++) {
        if (v[i - 1] < 0 && v[i] >= 0) {
          times.add(dt * (i - v[i] / (v[i] - v[i - 1])));
        }
      }
      return times;
    }
  }

  private static Model unbranched(Setup membrane) {
    return model(List.of(Section.of("s1", 1000, 1).withCompartments(1000)), membrane);
  }

  private static Model model(List<Section> sections, Setup membrane) {
    return Model.builder()
        .parameter("rm", RM)
        .parameter("ra", RA)
        .parameter("cm", CM)
        .cell(Cell.of(sections).withRa(named("ra")).withCm(named("cm")).paint(Cell.ALL, membrane))
        .place("s1(0)", Stimuli.step(0, 2 * DURATION, Quantity.of(CURRENT)))
        .probe("near", "s1(0).v")
        .probe("far", "s" + sections.size() + "(1).v")
        .build();
  }
}
