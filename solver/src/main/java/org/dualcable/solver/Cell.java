package org.dualcable.solver;

import java.util.List;
import java.util.Optional;
import java.util.function.DoubleToIntFunction;
import org.dualcable.mechanisms.PointMechanism;
import org.jspecify.annotations.Nullable;

/**
 * A cell's shape and membrane. It is immutable, so any number of cells in a model can share it.
 *
 * <p>A region is {@link #ALL}, a region's name or a section's name. Where two settings overlap, the
 * later one holds; painting a mechanism again changes only the values that the later paint gives.
 */
public final class Cell {
  /** The region that is the whole cell. */
  public static final String ALL = "all";

  /** What a {@link Setting} sets. */
  public enum Property {
    /** Specific capacitance, µF/cm²; 1 by default. */
    CM,
    /** Axial resistivity, ohm cm; 35.4 by default, as in NEURON. */
    RA,
    /** The voltage at time 0, mV; -65 by default. */
    V_INIT,
    /** A factor on all diameters. */
    DIAMETER_SCALE,
    /** A factor on all lengths. */
    LENGTH_SCALE,
    /** An ion's reversal potential, mV. */
    REVERSAL,
    /** An ion's inside concentration, or its starting value, mM. */
    INSIDE,
    /** An ion's outside concentration, or its starting value, mM. */
    OUTSIDE,
    /** In place of REVERSAL: the ion's potential follows its concentrations. It has no value. */
    NERNST,
    /** In place of REVERSAL: the Nernst potential at time 0, held from then on. It has no value. */
    NERNST_AT_START,
    /** After REVERSAL: that value holds even where an NMODL file uses a concentration. */
    FIXED_REVERSAL
  }

  /** A property of a region; {@code ion} is empty unless the property belongs to one. */
  public record Setting(String region, Property property, String ion, Quantity value) {}

  /** A mechanism spread over a region. */
  public record Paint(String region, Setup setup) {}

  /** The cables, and how they are cut: by the rule if there is one, or else by the length. */
  private record Shape(
      List<Section> sections,
      @Nullable Morphology morphology,
      double maxCompartmentLength,
      @Nullable DoubleToIntFunction rule) {}

  private final Shape shape;
  private final GrowingList<Setting> settings;
  private final GrowingList<Paint> paints;

  private Cell(Shape shape, GrowingList<Setting> settings, GrowingList<Paint> paints) {
    this.shape = shape;
    this.settings = settings;
    this.paints = paints;
  }

  /** A bare cell of sections in any order. Each is one compartment unless it says otherwise. */
  public static Cell of(List<Section> sections) {
    return new Cell(
        new Shape(List.copyOf(sections), null, Double.POSITIVE_INFINITY, null),
        new GrowingList<>(),
        new GrowingList<>());
  }

  /** A bare cell of sections in any order. Each is one compartment unless it says otherwise. */
  public static Cell of(Section... sections) {
    return of(List.of(sections));
  }

  /** A bare reconstructed cell, in compartments of at most 40 µm. */
  public static Cell of(Morphology morphology) {
    return of(morphology, List.of());
  }

  /** A bare reconstructed cell with sections that grow from its branches, or from each other. */
  public static Cell of(Morphology morphology, List<Section> sections) {
    return new Cell(
        new Shape(List.copyOf(sections), morphology, 40, null),
        new GrowingList<>(),
        new GrowingList<>());
  }

  /**
   * This cell with each section in the least odd number of compartments no longer than this, µm.
   */
  public Cell withMaxCompartmentLength(double length) {
    if (!(length > 0)) {
      throw new ModelException("the longest compartment must be positive, not " + length + " um");
    }
    return new Cell(new Shape(shape.sections, shape.morphology, length, null), settings, paints);
  }

  /**
   * This cell with each branch, and each section that states no number itself, in as many
   * compartments as a rule gives for its length in µm. It takes the place of the longest
   * compartment.
   *
   * <pre>{@code
   * cell.withCompartments(length -> 1 + 2 * (int) (length / 40))
   * }</pre>
   */
  public Cell withCompartments(DoubleToIntFunction rule) {
    Shape cut = new Shape(shape.sections, shape.morphology, Double.POSITIVE_INFINITY, rule);
    return new Cell(cut, settings, paints);
  }

  /** This cell with a property that belongs to no ion. */
  public Cell with(String region, Property property, Quantity value) {
    return with(new Setting(region, property, "", value));
  }

  /** This cell with one more setting. */
  public Cell with(Setting setting) {
    if (setting.ion().isEmpty() != setting.property().compareTo(Property.REVERSAL) < 0) {
      throw new ModelException(
          setting.property() + (setting.ion().isEmpty() ? " needs an ion" : " takes no ion"));
    }
    return new Cell(shape, settings.plus(setting), paints);
  }

  /** This cell with one specific capacitance throughout, µF/cm². */
  public Cell withCm(Quantity cm) {
    return with(ALL, Property.CM, cm);
  }

  /** This cell with one axial resistivity throughout, ohm cm. */
  public Cell withRa(Quantity ra) {
    return with(ALL, Property.RA, ra);
  }

  /** This cell with one starting voltage throughout, mV. */
  public Cell withInitialVoltage(Quantity voltage) {
    return with(ALL, Property.V_INIT, voltage);
  }

  /** This cell with one reversal potential for an ion throughout, mV. */
  public Cell withReversal(String ion, Quantity potential) {
    return with(new Setting(ALL, Property.REVERSAL, ion, potential));
  }

  /** This cell with an ion's reversal potential following its concentrations in a region. */
  public Cell withNernst(String region, String ion) {
    return with(new Setting(region, Property.NERNST, ion, Quantity.of(0)));
  }

  /**
   * This cell with an ion's reversal potential held in a region, mV. A plain {@link
   * Property#REVERSAL} gives way to Nernst where an NMODL file uses a concentration, as in NEURON.
   */
  public Cell withFixedReversal(String region, String ion, Quantity potential) {
    return with(new Setting(region, Property.REVERSAL, ion, potential))
        .with(new Setting(region, Property.FIXED_REVERSAL, ion, Quantity.of(0)));
  }

  /** This cell with a mechanism on a region. */
  public Cell paint(String region, Setup setup) {
    if (setup.mechanism() instanceof PointMechanism) {
      throw new ModelException(
          setup, setup.name() + " is a point mechanism: it is placed, and cannot be painted");
    }
    Paint paint = new Paint(region, setup);
    return new Cell(shape, settings, paints.plus(paint));
  }

  /** The sections, which do not include a reconstruction's branches. */
  public List<Section> sections() {
    return shape.sections;
  }

  /** The reconstruction, if the cell is one. */
  public Optional<Morphology> morphology() {
    return Optional.ofNullable(shape.morphology);
  }

  /** The longest compartment in µm, or infinity. */
  public double maxCompartmentLength() {
    return shape.maxCompartmentLength;
  }

  /** The number of compartments for a length in µm, if a rule gives it. */
  public Optional<DoubleToIntFunction> compartmentRule() {
    return Optional.ofNullable(shape.rule);
  }

  /** The settings, in order. */
  public List<Setting> settings() {
    return settings;
  }

  /** The paints, in order. */
  public List<Paint> paints() {
    return paints;
  }
}
