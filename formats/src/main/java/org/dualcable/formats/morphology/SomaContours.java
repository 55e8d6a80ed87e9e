package org.dualcable.formats.morphology;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.apache.commons.math3.geometry.euclidean.threed.Vector3D;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.dualcable.solver.Morphology.Point;

/** Turns the outlines of a cell body into a cable, with NEURON's approximations. */
final class SomaContours {
  private static final int OUTLINE_STEPS = 100;
  private static final int AXIS_STEPS = 20;

  /** An outline of three or more points, and the line of the file where it starts. */
  record Contour(List<Point> points, int line) {}

  /** A point of a piecewise-linear function. */
  private record Knot(double x, double y) {}

  private SomaContours() {}

  /** One section for each run of contours that lie over one another. */
  static List<TracedSection> sections(List<Contour> contours, MorphologyInput input) {
    List<TracedSection> somata = new ArrayList<>();
    int start = 0;
    for (int i = 1; i <= contours.size(); i++) {
      if (i == contours.size() || !overlap(contours.get(i - 1), contours.get(i))) {
        somata.add(section(contours.subList(start, i), input));
        start = i;
      }
    }
    return somata;
  }

  private static TracedSection section(List<Contour> stack, MorphologyInput input) {
    TracedSection soma = new TracedSection(TracedSection.SOMA, stack.get(0).line);
    if (stack.size() == 1) {
      soma.points.addAll(revolve(stack.get(0), input));
      return soma;
    }
    stack.forEach(contour -> soma.points.add(circle(contour)));
    double direction = soma.points.get(1).z() - soma.points.get(0).z();
    for (int i = 1; i < stack.size(); i++) {
      if ((soma.points.get(i).z() - soma.points.get(i - 1).z()) * direction <= 0) {
        input.warn(
            "the soma's contours are not stacked in order of z at line "
                + stack.get(i).line
                + ", so its area is doubtful");
        break;
      }
    }
    if (soma.length() == 0) {
      soma.becomeSphere();
    }
    return soma;
  }

  private static boolean overlap(Contour a, Contour b) {
    return overlap(a, b, Point::x) && overlap(a, b, Point::y);
  }

  private static boolean overlap(Contour a, Contour b, ToDoubleFunction<Point> axis) {
    DoubleSummaryStatistics first = a.points.stream().mapToDouble(axis).summaryStatistics();
    DoubleSummaryStatistics second = b.points.stream().mapToDouble(axis).summaryStatistics();
    return first.getMin() <= second.getMax() && second.getMin() <= first.getMax();
  }

  /** A slice of a stack. Its radius averages the mean radius and that of an equal perimeter. */
  private static Point circle(Contour contour) {
    List<Vector3D> outline = resample(contour);
    Vector3D centre = mean(outline);
    List<Point> points = contour.points;
    double perimeter = 0;
    for (int i = 0; i < points.size(); i++) {
      perimeter += points.get(i).distanceTo(points.get((i + 1) % points.size()));
    }
    double radius = outline.stream().mapToDouble(centre::distance).average().orElseThrow();
    return point(centre, radius + perimeter / (2 * Math.PI));
  }

  /** A cable along the outline's long axis, as wide at each place as the outline is. */
  private static List<Point> revolve(Contour contour, MorphologyInput input) {
    List<Vector3D> outline = resample(contour);
    Vector3D centre = mean(outline);
    RealMatrix offsets =
        MatrixUtils.createRealMatrix(
            outline.stream().map(p -> p.subtract(centre).toArray()).toArray(double[][]::new));
    SingularValueDecomposition axes = new SingularValueDecomposition(offsets);
    Vector3D along = positive(axes.getV().getColumn(0));
    Vector3D across = new Vector3D(axes.getV().getEntry(0, 1), axes.getV().getEntry(1, 1), 0);
    double[] extents = axes.getSingularValues();
    if (!(extents[1] > 1e-6 * extents[0] && across.getNorm() > 1e-6)) {
      throw input.error(contour.line, "the soma's contour encloses no area in the x-y plane");
    }
    List<Knot> ring = new ArrayList<>();
    for (Vector3D point : outline) {
      Vector3D offset = point.subtract(centre);
      ring.add(new Knot(offset.dotProduct(along), offset.dotProduct(across) / across.getNorm()));
    }
    Comparator<Knot> byPosition = Comparator.comparingDouble(Knot::x);
    Collections.rotate(ring, -ring.indexOf(Collections.max(ring, byPosition)));
    int turn = ring.indexOf(Collections.min(ring, byPosition));
    Collections.reverse(ring.subList(0, turn));
    List<Knot> left = advancing(ring.subList(0, turn));
    List<Knot> right = advancing(ring.subList(turn, ring.size()));

    // The outermost point at each end is left out, since the width there is 0.
    double[] places =
        Stream.concat(left.stream(), right.stream()).mapToDouble(Knot::x).sorted().toArray();
    double step = (places[places.length - 2] - places[1]) / AXIS_STEPS;
    double[] widths = new double[AXIS_STEPS + 1];
    Arrays.setAll(
        widths,
        i -> Math.abs(valueAt(left, places[1] + i * step) - valueAt(right, places[1] + i * step)));
    widths[0] = (widths[0] + widths[1]) / 2;
    widths[AXIS_STEPS] = (widths[AXIS_STEPS] + widths[AXIS_STEPS - 1]) / 2;
    List<Point> cable = new ArrayList<>();
    for (int i = 0; i <= AXIS_STEPS; i++) {
      cable.add(point(centre.add(places[1] + i * step, along), widths[i]));
    }
    return cable;
  }

  /** The direction, turned so that its largest component is positive. */
  private static Vector3D positive(double[] direction) {
    Vector3D vector = new Vector3D(direction);
    return Arrays.stream(direction).anyMatch(c -> c == vector.getNormInf())
        ? vector
        : vector.negate();
  }

  /** Leaves out the parts of a side that double back. */
  private static List<Knot> advancing(List<Knot> side) {
    List<Knot> kept = new ArrayList<>();
    for (Knot knot : side) {
      if (kept.isEmpty() || knot.x > kept.get(kept.size() - 1).x) {
        kept.add(knot);
      }
    }
    return kept;
  }

  /**
   * Points evenly spaced in the x-y plane. As in NEURON, the edge that closes the ring has none.
   */
  private static List<Vector3D> resample(Contour contour) {
    List<Knot> xs = new ArrayList<>();
    List<Knot> ys = new ArrayList<>();
    List<Knot> zs = new ArrayList<>();
    double arc = 0;
    Point previous = contour.points.get(0);
    for (Point point : contour.points) {
      arc += Math.hypot(point.x() - previous.x(), point.y() - previous.y());
      xs.add(new Knot(arc, point.x()));
      ys.add(new Knot(arc, point.y()));
      zs.add(new Knot(arc, point.z()));
      previous = point;
    }
    List<Vector3D> outline = new ArrayList<>();
    for (int i = 0; i <= OUTLINE_STEPS; i++) {
      double at = arc * i / OUTLINE_STEPS;
      outline.add(new Vector3D(valueAt(xs, at), valueAt(ys, at), valueAt(zs, at)));
    }
    return outline;
  }

  /** Interpolates linearly, and holds the end values outside the knots. */
  private static double valueAt(List<Knot> knots, double x) {
    Knot before = knots.get(0);
    if (x <= before.x) {
      return before.y;
    }
    for (Knot knot : knots) {
      if (knot.x >= x) {
        return before.y + (knot.y - before.y) * (x - before.x) / (knot.x - before.x);
      }
      before = knot;
    }
    return before.y;
  }

  private static Vector3D mean(List<Vector3D> points) {
    return points.stream().reduce(Vector3D.ZERO, Vector3D::add).scalarMultiply(1.0 / points.size());
  }

  private static Point point(Vector3D at, double diameter) {
    return new Point(at.getX(), at.getY(), at.getZ(), diameter);
  }
}
