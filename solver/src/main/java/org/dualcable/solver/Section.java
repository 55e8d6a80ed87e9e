package org.dualcable.solver;

import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** An unbranched cable, in µm: a cylinder, a truncated cone, or a row of either. */
public final class Section {
  private final String name;
  private final @Nullable String parent;
  private final double parentX;
  private final String region;
  private final Form form;
  private final int compartments;

  /** With points, the length and the diameter are theirs. */
  private record Form(
      Quantity length,
      List<Quantity> diameters,
      @Nullable Quantity endDiameter,
      List<Morphology.Point> points) {}

  private Section(
      String name,
      @Nullable String parent,
      double parentX,
      String region,
      Form form,
      int compartments) {
    this.name = name;
    this.parent = parent;
    this.parentX = parentX;
    this.region = region;
    this.form = form;
    this.compartments = compartments;
  }

  /** A cylinder with no parent, in a region of its own name. */
  public static Section of(String name, Quantity length, Quantity diameter) {
    return of(name, length, List.of(diameter));
  }

  /**
   * A row of cylinders of equal length, as NEURON has for a section whose segments differ in
   * diameter. The steps between them have no membrane.
   */
  public static Section of(String name, Quantity length, List<Quantity> diameters) {
    if (diameters.isEmpty()) {
      throw new ModelException("section " + name + " needs a diameter");
    }
    return new Section(
        name, null, 1, name, new Form(length, List.copyOf(diameters), null, List.of()), 0);
  }

  /** The truncated cones through some points, the first of which is joined to any parent. */
  public static Section through(String name, List<Morphology.Point> points) {
    Morphology.Branch path = new Morphology.Branch(name, name, -1, 1, points);
    if (path.length() == 0) {
      throw new ModelException("the points of section " + name + " span no length");
    }
    Quantity mean = Quantity.of(path.area() / (Math.PI * path.length()));
    Form form = new Form(Quantity.of(path.length()), List.of(mean), null, path.points());
    return new Section(name, null, 1, name, form, 0);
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
    return new Section(name, parentName, x, region, form, compartments);
  }

  /** This section in another region. */
  public Section withRegion(String regionName) {
    return new Section(name, parent, parentX, regionName, form, compartments);
  }

  /** This section, tapering linearly to a diameter at its far end. */
  public Section withEndDiameter(Quantity atEnd) {
    if (form.diameters.size() > 1 || !form.points.isEmpty()) {
      throw new ModelException(
          "section " + name + " has several diameters, so it cannot taper too");
    }
    Form cone = new Form(form.length, form.diameters, atEnd, List.of());
    return new Section(name, parent, parentX, region, cone, compartments);
  }

  /** This section in so many equal compartments, whatever the cell's longest compartment is. */
  public Section withCompartments(int count) {
    if (count < 1) {
      throw new ModelException("section " + name + " needs at least 1 compartment, not " + count);
    }
    return new Section(name, parent, parentX, region, form, count);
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
    return form.length;
  }

  /** The diameter at the start; with points, that of a cylinder of the same length and area. */
  public Quantity diameter() {
    return form.diameters.get(0);
  }

  /** The diameter of each cylinder in a row of them, or else only {@link #diameter}. */
  public List<Quantity> diameters() {
    return form.diameters;
  }

  /** The points that it runs through, if it has any. */
  public List<Morphology.Point> points() {
    return form.points;
  }

  /** The diameter at the far end, if the section tapers. */
  public Optional<Quantity> endDiameter() {
    return Optional.ofNullable(form.endDiameter);
  }

  /** The number of compartments, if the section states it. */
  public OptionalInt compartments() {
    return compartments == 0 ? OptionalInt.empty() : OptionalInt.of(compartments);
  }
}
