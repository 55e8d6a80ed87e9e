package org.dualcable.solver;

import java.util.Optional;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** An unbranched cylinder or truncated cone, in µm. */
public final class Section {
  private final String name;
  private final @Nullable String parent;
  private final double parentX;
  private final String region;
  private final Quantity length;
  private final Quantity diameter;
  private final @Nullable Quantity endDiameter;
  private final int compartments;

  private Section(
      String name,
      @Nullable String parent,
      double parentX,
      String region,
      Quantity length,
      Quantity diameter,
      @Nullable Quantity endDiameter,
      int compartments) {
    this.name = name;
    this.parent = parent;
    this.parentX = parentX;
    this.region = region;
    this.length = length;
    this.diameter = diameter;
    this.endDiameter = endDiameter;
    this.compartments = compartments;
  }

  /** A cylinder with no parent, in a region of its own name. */
  public static Section of(String name, Quantity length, Quantity diameter) {
    return new Section(name, null, 1, name, length, diameter, null, 0);
  }

  /** A cylinder with no parent, in a region of its own name. */
  public static Section of(String name, double length, double diameter) {
    return of(name, Quantity.of(length), Quantity.of(diameter));
  }

  /** This section as a child of another, starting at its far end. */
  public Section withParent(String parentName) {
    return withParent(parentName, 1);
  }

  /**
   * This section as a child of another, starting at the fraction x of it: 0 and 1 are the ends, and
   * anything between means the centre of the compartment there.
   */
  public Section withParent(String parentName, double x) {
    if (!(x >= 0 && x <= 1)) {
      throw new ModelException("section " + name + " must start from 0 to 1 along its parent");
    }
    return new Section(name, parentName, x, region, length, diameter, endDiameter, compartments);
  }

  /** This section in another region. */
  public Section withRegion(String regionName) {
    return new Section(
        name, parent, parentX, regionName, length, diameter, endDiameter, compartments);
  }

  /** This section, tapering linearly to a diameter at its far end. */
  public Section withEndDiameter(Quantity atEnd) {
    return new Section(name, parent, parentX, region, length, diameter, atEnd, compartments);
  }

  /** This section in so many equal compartments, whatever the cell's longest compartment is. */
  public Section withCompartments(int count) {
    if (count < 1) {
      throw new ModelException("section " + name + " needs at least 1 compartment, not " + count);
    }
    return new Section(name, parent, parentX, region, length, diameter, endDiameter, count);
  }

  /** The name. */
  public String name() {
    return name;
  }

  /** The parent's name, unless this is the root. */
  public Optional<String> parent() {
    return Optional.ofNullable(parent);
  }

  /** Where it starts on its parent, from 0 to 1. */
  public double parentX() {
    return parentX;
  }

  /** The region's name. */
  public String region() {
    return region;
  }

  /** The length. */
  public Quantity length() {
    return length;
  }

  /** The diameter at the start. */
  public Quantity diameter() {
    return diameter;
  }

  /** The diameter at the far end, if the section tapers. */
  public Optional<Quantity> endDiameter() {
    return Optional.ofNullable(endDiameter);
  }

  /** The number of compartments, if the section states it. */
  public OptionalInt compartments() {
    return compartments == 0 ? OptionalInt.empty() : OptionalInt.of(compartments);
  }
}
