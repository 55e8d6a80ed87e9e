package org.dualcable.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.dualcable.solver.Quantity.named;

import java.util.Arrays;

/** Small models and comparisons that several tests use. */
final class Models {
  private Models() {}

  static Quantity number(double value) {
    return Quantity.of(value);
  }

  /** One compartment of 1,256.6 um2 with the given mechanisms. */
  static Cell ball(Setup... setups) {
    Cell cell = Cell.of(Section.of("soma", 20, 20));
    for (Setup setup : setups) {
      cell = cell.paint(Cell.ALL, setup);
    }
    return cell;
  }

  static Setup leak() {
    return Setup.of("pas").with("g", 1e-4).with("e", -65);
  }

  /** A forked, tapered, active cell in which every kind of quantity is a parameter. */
  static Model.Builder forked(double amplitude) {
    Cell cell =
        Cell.of(
                Section.of("soma", 20, 20),
                Section.of("trunk", named("length"), named("diameter"))
                    .withEndDiameter(number(1.2))
                    .withParent("soma")
                    .withCompartments(5),
                Section.of("left", 80, 1)
                    .withParent("trunk")
                    .withRegion("tuft")
                    .withCompartments(3),
                Section.of("right", 50, 0.7)
                    .withParent("trunk")
                    .withRegion("tuft")
                    .withCompartments(2))
            .withCm(named("cm"))
            .withRa(named("ra"))
            .withInitialVoltage(named("v0"))
            .withReversal("k", named("ek"))
            .paint("soma", Setup.of("hh").with("gnabar", named("gna")))
            .paint(
                "trunk",
                Setup.of("hh")
                    .with("gnabar", named("gna").mul(Quantity.distance().div(-200).exp())))
            .paint("tuft", leak().with("g", named("gl").mul(named("cm"))));
    return Model.builder()
        .parameter("length", 150)
        .parameter("diameter", 2)
        .parameter("cm", 1.1)
        .parameter("ra", 120)
        .parameter("v0", -66)
        .parameter("ek", -77)
        .parameter("gna", 0.12)
        .parameter("gl", 1e-4)
        .parameter("amplitude", amplitude)
        .parameter("start", 0.5)
        .parameter("celsius", 9)
        .temperature(named("celsius"))
        .cell(cell)
        .place("soma(0.5)", Stimuli.step(named("start"), number(2.01), named("amplitude")))
        .probe("soma", "soma(0.5).v")
        .probe("tip", "left(1).v")
        .probe("m", "trunk(0.5).hh.m")
        .probe("ik", "soma(0.5).ik");
  }

  /** A driven cell excites a second, which a gap junction joins to a third. */
  static Model.Builder chain() {
    return Model.builder()
        .parameter("drive", 0.2)
        .parameter("weight", 0.02)
        .parameter("delay", 1.5)
        .parameter("threshold", -10)
        .parameter("coupling", 0.002)
        .parameter("tau", 2)
        .cell("pre", ball(Setup.of("hh")))
        .cell("post", ball(Setup.of("hh")))
        .cell("peer", ball(leak()))
        .place("pre.soma(0.5)", Stimuli.step(0.5, 20, named("drive")))
        .synapse(
            new SpikeSource.Threshold(Place.parse("pre.soma(0.5)"), named("threshold")),
            Place.parse("post.soma(0.5)"),
            Setup.of("exp2syn").with("tau1", 0.5).with("tau2", named("tau")),
            named("weight"),
            named("delay"))
        .gapJunction(
            Place.parse("post.soma(0.5)"),
            Place.parse("peer.soma(0.5)"),
            Setup.of("gap").with("conductance", named("coupling")))
        .probe("post", "post.soma(0.5).v")
        .probe("peer", "peer.soma(0.5).v");
  }

  /** A spiking ball under a waveform, whose start and scale are parameters. */
  static Model driven(Waveform current) {
    return Model.builder()
        .parameter("start", 1.013)
        .parameter("scale", 1)
        .parameter("gna", 0.12)
        .cell(ball(Setup.of("hh").with("gnabar", named("gna"))))
        .place(
            "soma(0.5)",
            Stimuli.waveform(current).with("start", named("start")).with("scale", named("scale")))
        .probe("v", "soma(0.5).v")
        .build();
  }

  static double last(double[] column) {
    return column[column.length - 1];
  }

  static double largest(double[] column) {
    return Arrays.stream(column).map(Math::abs).max().orElseThrow();
  }

  /** The largest difference, relative to the expected column's largest size. */
  static double error(double[] actual, double[] expected) {
    assertThat(actual).hasSameSizeAs(expected);
    double[] difference = new double[actual.length];
    Arrays.setAll(difference, i -> actual[i] - expected[i]);
    return largest(difference) / Math.max(Double.MIN_NORMAL, largest(expected));
  }

  static void assertSame(Traces actual, Traces expected, double tolerance) {
    for (String probe : expected.probes()) {
      assertThat(error(actual.values(probe), expected.values(probe)))
          .as(probe)
          .isLessThanOrEqualTo(tolerance);
      for (String parameter : expected.parameters()) {
        assertThat(
                error(
                    actual.sensitivities(probe, parameter),
                    expected.sensitivities(probe, parameter)))
            .as("d(%s)/d(%s)", probe, parameter)
            .isLessThanOrEqualTo(tolerance);
      }
    }
  }

  /** Against finite differences and on all back ends. */
  static void assertExact(Model model, RunSettings settings) {
    SensitivityCheck check = SensitivityCheck.of(model, settings);
    assertThat(check.rows()).isNotEmpty().filteredOn(row -> !row.passes()).isEmpty();
    for (String parameter : model.parameters().keySet()) {
      assertThat(check.rows())
          .as("an effect of " + parameter)
          .anyMatch(row -> row.parameter().equals(parameter) && row.size() > 0);
    }
  }
}
