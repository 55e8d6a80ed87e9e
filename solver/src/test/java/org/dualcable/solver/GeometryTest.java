package org.dualcable.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.dualcable.solver.Models.last;
import static org.dualcable.solver.Models.leak;
import static org.dualcable.solver.Models.number;
import static org.dualcable.solver.Quantity.named;

import java.util.List;
import java.util.Map;
import org.dualcable.solver.Morphology.Branch;
import org.dualcable.solver.Morphology.Point;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class GeometryTest {
  private static final RunSettings BRIEF = RunSettings.of(3, 0.05);

  private static Model driven(Cell cell, String from, String to) {
    return Model.builder()
        .parameter("p", 1.5)
        .cell(cell)
        .place(from, Stimuli.step(0, 1e6, number(0.05)))
        .probe("v", to + ".v")
        .build();
  }

  private static List<Compartment> compartments(Cell cell) {
    return Simulation.start(Model.builder().cell(cell).build(), BRIEF).compartments("cell");
  }

  @Test
  void cellsMadeFromOneCellLeaveEachOtherAlone() {
    Cell base = Cell.of(Section.of("soma", 10, 10));
    for (int size = 0; size < 5; size++) {
      Cell one = base.withCm(number(2));
      Cell other = base.withRa(number(3));
      assertThat(base.settings()).hasSize(size);
      assertThat(one.settings().get(size).property()).isEqualTo(Cell.Property.CM);
      assertThat(other.settings().get(size).property()).isEqualTo(Cell.Property.RA);
      base = one;
    }
  }

  private static Point at(double x, double diameter) {
    return new Point(x, 0, 0, diameter);
  }

  private static Morphology ragged() {
    return new Morphology(
        List.of(
            new Branch("soma[0]", "soma", -1, 1, List.of(at(0, 10), at(10, 10))),
            new Branch(
                "dend[0]",
                "dend",
                0,
                1,
                List.of(at(10, 2), at(40, 2), at(40, 1), at(70, 1), at(100, 0))),
            new Branch("dend[1]", "dend", 0, 0, List.of(at(0, 2), at(0, 2))),
            new Branch("dend[2]", "dend", 2, 1, List.of(at(0, 2), at(-50, 1))),
            new Branch("dend[3]", "dend", 1, 1, List.of(at(100, 0), at(120, 0))),
            new Branch("axon[0]", "axon", 0, 0.5, List.of(at(5, 1), at(65, 1)))),
        Map.of(7L, new Morphology.Location(2, 0.5)));
  }

  @Test
  void aConeHasItsSlantArea() {
    Cell cone = Cell.of(Section.of("cone", 1, 4).withEndDiameter(number(0.4)).withCompartments(3));
    assertThat(compartments(cone).stream().mapToDouble(Compartment::area).sum())
        .isCloseTo(14.232, within(5e-4));
  }

  @Test
  void cuttingKeepsAllOfAReconstructionsArea() {
    for (double longest : new double[] {1000, 30, 10, 7}) {
      List<Compartment> cut = compartments(Cell.of(ragged()).withMaxCompartmentLength(longest));
      assertThat(cut.stream().mapToDouble(Compartment::area).sum())
          .isCloseTo(ragged().area(), withinPercentage(1e-4));
    }
  }

  @ParameterizedTest
  @EnumSource
  void tipsOfNoRadiusAndSegmentsOfNoLengthAreFinite(Backend backend) {
    Cell cell = Cell.of(ragged()).withRa(named("p").mul(100)).paint(Cell.ALL, leak());
    Traces traces =
        Simulator.run(driven(cell, "sample(7)", "dend[0](1)"), BRIEF.withBackend(backend));
    assertThat(last(traces.values("v"))).isBetween(-64.0, 0.0);
    assertThat(last(traces.sensitivities("v", "p"))).isFinite().isNotZero();
  }

  @Test
  void aReconstructionsLengthsAndDiametersCanBeParameters() {
    Cell cell =
        Cell.of(ragged())
            .with("dend", Cell.Property.DIAMETER_SCALE, named("p"))
            .with(Cell.ALL, Cell.Property.LENGTH_SCALE, named("p").sqrt())
            .paint(Cell.ALL, leak().with("g", Quantity.distance().mul(1e-5)));
    Models.assertExact(driven(cell, "soma(0.5)", "dend[2](1)"), BRIEF);
  }

  @ParameterizedTest
  @EnumSource
  void threeSectionsAreOneWithThreeCompartments(Backend backend) {
    Cell one = Cell.of(Section.of("a", number(300), named("p")).withCompartments(3));
    Cell three =
        Cell.of(
            Section.of("c", number(100), named("p")).withParent("b"),
            Section.of("a", number(100), named("p")),
            Section.of("b", number(100), named("p")).withParent("a"));
    Models.assertSame(
        Simulator.run(
            driven(three.paint(Cell.ALL, Setup.of("hh")), "a(0)", "c(1)"),
            BRIEF.withBackend(backend)),
        Simulator.run(
            driven(one.paint(Cell.ALL, Setup.of("hh")), "a(0)", "a(1)"),
            BRIEF.withBackend(backend)),
        1e-11);
  }

  @ParameterizedTest
  @EnumSource
  void aChildsOwnCapacitanceHasAnEffectAndASensitivity(Backend backend) {
    Cell cell =
        Cell.of(Section.of("soma", 20, 20), Section.of("dend", 200, 2).withParent("soma"))
            .paint(Cell.ALL, leak());
    RunSettings settings = BRIEF.withBackend(backend);
    Traces uniform = Simulator.run(driven(cell, "soma(0.5)", "soma(0.5)"), settings);
    Traces heavier =
        Simulator.run(
            driven(cell.with("dend", Cell.Property.CM, named("p")), "soma(0.5)", "soma(0.5)"),
            settings);
    assertThat(last(heavier.values("v"))).isLessThan(last(uniform.values("v")) - 0.5);
    assertThat(last(heavier.sensitivities("v", "p"))).isLessThan(-1);
  }

  @Test
  void aSealedCableHasItsTextbookInputResistance() {
    Cell cable =
        Cell.of(Section.of("a", 500, 2).withCompartments(1001))
            .withRa(number(100))
            .paint(Cell.ALL, leak());
    double lambdaCm = Math.sqrt(1e4 * 2e-4 / (4 * 100));
    double megohms = 1e-6 * 100 * lambdaCm / (Math.PI * 1e-8) / Math.tanh(0.05 / lambdaCm);
    double rise =
        last(Simulator.run(driven(cable, "a(0)", "a(0)"), RunSettings.of(1000, 50)).values("v"))
            + 65;
    assertThat(rise / 0.05).isCloseTo(megohms, withinPercentage(0.05));
  }

  @Test
  void distanceRunsFromTheMiddleOfTheSomaEvenWhenItIsNotTheRoot() {
    Cell cell =
        Cell.of(
            Section.of("axon", 100, 1),
            Section.of("soma", 20, 20).withParent("axon"),
            Section.of("dend", 60, 1).withParent("soma").withCompartments(2));
    assertThat(compartments(cell))
        .extracting(Compartment::distance)
        .containsExactly(60.0, 0.0, 25.0, 55.0);
  }

  @Test
  void aLaterPaintChangesOnlyWhatItGives() {
    Cell cell =
        Cell.of(Section.of("soma", 20, 20), Section.of("dend", 200, 2).withParent("soma"))
            .paint(Cell.ALL, leak())
            .paint("dend", Setup.of("pas").with("g", 3e-4));
    Simulation simulation = Simulation.start(Model.builder().cell(cell).build(), BRIEF);
    assertThat(simulation.read(Probe.parse("dend(0.5).pas.g")).value()).isEqualTo(3e-4);
    assertThat(simulation.read(Probe.parse("dend(0.5).pas.e")).value()).isEqualTo(-65);
    assertThat(simulation.read(Probe.parse("soma(0.5).pas.g")).value()).isEqualTo(1e-4);
  }
}
