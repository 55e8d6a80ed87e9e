package org.dualcable.solver.internal.mesh;

import java.util.Arrays;
import java.util.List;
import org.dualcable.solver.Morphology;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.Section;

/** How a cable's diameter varies along it: a row of truncated cones. */
final class Cones {
  /** Keeps the axial resistance of a tip of radius 0 finite, µm. */
  static final double THINNEST = 1e-6;

  private static final Quantity ZERO = Quantity.of(0);

  /** Where each cone ends, as a fraction of the length, and the diameter there. */
  private final double[] knots;

  private final Quantity[] diameters;

  /** Whether a step in the diameter has membrane, as it has between 3-D points in NEURON. */
  private final boolean hasRings;

  private Cones(int knotCount, boolean hasRings) {
    knots = new double[knotCount];
    diameters = new Quantity[knotCount];
    this.hasRings = hasRings;
  }

  static Cones of(Section section, Quantity scale) {
    if (!section.points().isEmpty()) {
      return through(section.points(), section.length().value(unused -> 0), scale);
    }
    int count = section.diameters().size();
    Cones cones = new Cones(2 * count, false);
    for (int i = 0; i < count; i++) {
      Quantity start = section.diameters().get(i).mul(scale);
      cones.knots[2 * i] = (double) i / count;
      cones.knots[2 * i + 1] = (i + 1.0) / count;
      cones.diameters[2 * i] = start;
      cones.diameters[2 * i + 1] = section.endDiameter().map(scale::mul).orElse(start);
    }
    return cones;
  }

  static Cones through(List<Morphology.Point> points, double length, Quantity scale) {
    Cones cones = new Cones(points.size(), true);
    double along = 0;
    for (int i = 0; i < points.size(); i++) {
      along += i == 0 ? 0 : points.get(i).distanceTo(points.get(i - 1));
      cones.knots[i] = along / length;
      cones.diameters[i] = scale.mul(Math.max(THINNEST, points.get(i).diameter()));
    }
    return cones;
  }

  boolean isCylinder() {
    return diameters.length == 2 && isCylinder(0);
  }

  @SuppressWarnings("ReferenceEquality") // One object marks a diameter that is the same throughout.
  private boolean isCylinder(int cone) {
    return diameters[cone] == diameters[cone + 1];
  }

  /** The stretch between two fractions of the length. */
  Cable.Stretch between(Quantity length, double from, double to) {
    Quantity area = ZERO;
    Quantity resistance = ZERO;
    Quantity diameter = ZERO;
    for (int cone = firstConeReaching(from); cone < knots.length - 1 && knots[cone] <= to; cone++) {
      double left = Math.max(from, knots[cone]);
      double right = Math.min(to, knots[cone + 1]);
      // A cone of no length is a ring, which belongs to the stretch that starts there.
      boolean ring = knots[cone] == knots[cone + 1];
      if (ring ? !hasRings || (left == to && to < 1) : right <= left) {
        continue;
      }
      boolean cylinder = isCylinder(cone);
      Quantity near = ring || cylinder ? diameters[cone] : diameterAt(cone, left);
      Quantity far = ring || cylinder ? diameters[cone + 1] : diameterAt(cone, right);
      Quantity height = length.mul(right - left);
      Quantity mean = cylinder ? near : near.add(far).mul(0.5);
      Quantity slant = cylinder ? height : height.pow(2).add(near.sub(far).mul(0.5).pow(2)).sqrt();
      area = area.add(mean.mul(slant).mul(Math.PI));
      resistance = resistance.add(height.mul(4 / Math.PI).div(near.mul(far)));
      diameter = diameter.add(mean.mul((right - left) / (to - from)));
    }
    return new Cable.Stretch(area, resistance, diameter);
  }

  private int firstConeReaching(double x) {
    int found = Arrays.binarySearch(knots, x);
    int cone = Math.max(0, found < 0 ? -found - 2 : found);
    while (cone > 0 && knots[cone - 1] == x) {
      cone--;
    }
    return cone;
  }

  private Quantity diameterAt(int cone, double x) {
    double fraction = (x - knots[cone]) / (knots[cone + 1] - knots[cone]);
    return diameters[cone].mul(1 - fraction).add(diameters[cone + 1].mul(fraction));
  }
}
