package org.dualcable.formats.morphology;

import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.dualcable.solver.Morphology;
import org.dualcable.solver.Morphology.Branch;
import org.dualcable.solver.Morphology.Point;

/** Catches files that parse, but whose cell would simulate as nonsense. Lengths are in µm. */
final class Plausibility {
  // Long axons and giant somata exist, so a cell is suspect only if it is large in two ways.
  private static final double LARGE_SPAN = 3_000;
  private static final double LARGE_DIAMETER = 30;
  private static final double HUGE_SPAN = 50_000;
  private static final double LARGE_STEP = 50;
  private static final double TINY_SPAN = 0.5;

  private Plausibility() {}

  static void check(Morphology cell, MorphologyInput input) {
    checkRadii(cell, input);
    if (input.options().scale().isEmpty()) {
      checkSize(cell, input);
    }
  }

  private static void checkRadii(Morphology cell, MorphologyInput input) {
    List<Branch> neurites =
        cell.branches().stream().filter(branch -> !branch.region().equals("soma")).toList();
    boolean bareNeurites =
        !neurites.isEmpty() && neurites.stream().allMatch(branch -> branch.area() == 0);
    if (cell.area() == 0 || bareNeurites) {
      throw input.error(
          (cell.area() == 0 ? "all radii are 0" : "all radii outside the soma are 0")
              + ", which leaves no membrane; set min_radius (in um) to give the points a radius");
    }
    long pinched = cell.branches().stream().filter(Plausibility::isPinched).count();
    if (pinched > 0) {
      input.warn(
          "a radius of 0 blocks the axial current in "
              + pinched
              + " of the branches; min_radius (in um) opens them");
    }
  }

  private static boolean isPinched(Branch branch) {
    List<Point> beforeTip = branch.points().subList(0, branch.points().size() - 1);
    return beforeTip.stream().anyMatch(point -> point.diameter() == 0);
  }

  private static void checkSize(Morphology cell, MorphologyInput input) {
    List<Point> points = cell.branches().stream().flatMap(b -> b.points().stream()).toList();
    double span =
        Math.max(span(points, Point::x), Math.max(span(points, Point::y), span(points, Point::z)));
    double diameter = positiveMedian(points.stream().mapToDouble(Point::diameter));
    double step = positiveMedian(cell.branches().stream().flatMapToDouble(Plausibility::steps));
    String size =
        String.format(
            Locale.ROOT,
            "the cell spans %.6g um with a typical diameter of %.3g um",
            span,
            diameter);
    if ((span > LARGE_SPAN && diameter > LARGE_DIAMETER)
        || (span > HUGE_SPAN && step > LARGE_STEP)) {
      throw input.error(
          size
              + ", so its coordinates seem to be in nm; set scale = 0.001 if so, or scale = 1 if"
              + " they are in um");
    }
    if (span < TINY_SPAN) {
      throw input.error(
          size
              + ", so its coordinates seem to be in mm or m; set scale to the number of um in"
              + " the file's unit (scale = 1000 for mm, scale = 1 for um)");
    }
  }

  private static DoubleStream steps(Branch branch) {
    List<Point> points = branch.points();
    return IntStream.range(1, points.size())
        .mapToDouble(i -> points.get(i).distanceTo(points.get(i - 1)));
  }

  private static double span(List<Point> points, ToDoubleFunction<Point> axis) {
    DoubleSummaryStatistics range = points.stream().mapToDouble(axis).summaryStatistics();
    return range.getMax() - range.getMin();
  }

  private static double positiveMedian(DoubleStream values) {
    double[] sorted = values.filter(value -> value > 0).sorted().toArray();
    return sorted.length == 0 ? 0 : sorted[sorted.length / 2];
  }
}
