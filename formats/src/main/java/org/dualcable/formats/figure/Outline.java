package org.dualcable.formats.figure;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import org.dualcable.solver.Cell;
import org.dualcable.solver.Morphology;
import org.dualcable.solver.Place;
import org.dualcable.solver.Section;
import org.jspecify.annotations.Nullable;

/** A cell laid flat as straight strokes, in µm. */
final class Outline {
  /** A straight piece of a section, whose middle lies at the fraction {@code along} of it. */
  record Stroke(
      String section,
      String region,
      double along,
      double x0,
      double y0,
      double x1,
      double y1,
      double diameter) {}

  /** Where a section starts, and the fan of directions that its subtree may fill. */
  private record Start(Section section, double x, double y, double angle, double fan) {}

  private static final int PIECES = 21;

  final List<Stroke> strokes = new ArrayList<>();
  private final Map<String, List<Stroke>> bySection = new HashMap<>();
  private final @Nullable Morphology morphology;

  Outline(Cell cell, ToDoubleFunction<String> values) {
    morphology = cell.morphology().orElse(null);
    List<Morphology.Branch> traced = new ArrayList<>();
    cell.morphology().ifPresent(shape -> traced.addAll(shape.branches()));
    cell.sections().stream()
        .filter(section -> !section.points().isEmpty())
        .forEach(s -> traced.add(new Morphology.Branch(s.name(), s.region(), -1, 1, s.points())));
    if (!traced.isEmpty()) {
      addBranches(traced);
    }
    addSections(cell.sections().stream().filter(s -> s.points().isEmpty()).toList(), values);
  }

  /** A reconstruction, seen along the axis on which it is thinnest. */
  private void addBranches(List<Morphology.Branch> branches) {
    List<ToDoubleFunction<Morphology.Point>> axes =
        new ArrayList<>(List.of(Morphology.Point::x, Morphology.Point::y, Morphology.Point::z));
    double[] extents = axes.stream().mapToDouble(axis -> extent(branches, axis)).toArray();
    axes.remove(
        extents[2] <= Math.min(extents[0], extents[1]) ? 2 : extents[1] <= extents[0] ? 1 : 0);
    if (extent(branches, axes.get(1)) > extent(branches, axes.get(0))) {
      Collections.reverse(axes);
    }
    for (Morphology.Branch branch : branches) {
      double length = Math.max(Double.MIN_NORMAL, branch.length());
      double reached = 0;
      for (int i = 1; i < branch.points().size(); i++) {
        Morphology.Point a = branch.points().get(i - 1);
        Morphology.Point b = branch.points().get(i);
        add(
            new Stroke(
                branch.name(),
                branch.region(),
                (reached + a.distanceTo(b) / 2) / length,
                axes.get(0).applyAsDouble(a),
                axes.get(1).applyAsDouble(a),
                axes.get(0).applyAsDouble(b),
                axes.get(1).applyAsDouble(b),
                (a.diameter() + b.diameter()) / 2));
        reached += a.distanceTo(b);
      }
    }
  }

  /** Sections at their true lengths, fanned out in proportion to the tips beyond each. */
  private void addSections(List<Section> sections, ToDoubleFunction<String> values) {
    Set<String> names = sections.stream().map(Section::name).collect(Collectors.toSet());
    Function<Section, String> parentOf =
        s ->
            s.parent()
                .map(p -> names.contains(p) ? p : p + "[0]")
                .filter(names::contains)
                .orElse("");
    Map<String, List<Section>> children =
        sections.stream().collect(Collectors.groupingBy(parentOf));
    List<Section> roots = children.getOrDefault("", List.of());
    List<Section> order = new ArrayList<>(roots);
    for (int i = 0; i < order.size() && order.size() <= sections.size(); i++) {
      order.addAll(children.getOrDefault(order.get(i).name(), List.of()));
    }
    Map<String, Integer> tips = new HashMap<>();
    for (int i = order.size() - 1; i >= 0; i--) {
      int own = tips.computeIfAbsent(order.get(i).name(), leaf -> 1);
      tips.merge(parentOf.apply(order.get(i)), own, Integer::sum);
    }
    Deque<Start> ready = new ArrayDeque<>();
    double fan = Math.min(0.8 * Math.PI, 0.6 * tips.getOrDefault("", 1));
    roots.forEach(root -> ready.add(startOf(root, strokes.isEmpty() ? 0 : -Math.PI / 2, fan)));
    for (int drawn = 0; drawn < sections.size() && !ready.isEmpty(); drawn++) {
      Start start = ready.remove();
      addSection(start, values);
      double edge = start.angle + start.fan / 2;
      for (Section child : children.getOrDefault(start.section.name(), List.of())) {
        double share =
            start.fan
                * tips.getOrDefault(child.name(), 1)
                / tips.getOrDefault(start.section.name(), 1);
        double turn = child.parentX() == 1 ? 0 : child.parentX() == 0 ? Math.PI : -Math.PI / 2;
        ready.add(startOf(child, edge - share / 2 + turn, share));
        edge -= share;
      }
    }
  }

  private Start startOf(Section section, double angle, double fan) {
    double x = section.parentX();
    return section
        .parent()
        .flatMap(parent -> at(new Place("", parent, x)))
        .map(on -> new Start(section, x == 0 ? on.x0 : on.x1, x == 0 ? on.y0 : on.y1, angle, fan))
        .orElse(new Start(section, 0, 0, angle, fan));
  }

  private void addSection(Start start, ToDoubleFunction<String> values) {
    Section section = start.section;
    double dx = section.length().value(values) * Math.cos(start.angle) / PIECES;
    double dy = section.length().value(values) * Math.sin(start.angle) / PIECES;
    double near = section.diameter().value(values);
    double far = section.endDiameter().orElse(section.diameter()).value(values);
    for (int i = 0; i < PIECES; i++) {
      double along = (i + 0.5) / PIECES;
      add(
          new Stroke(
              section.name(),
              section.region(),
              along,
              start.x + i * dx,
              start.y + i * dy,
              start.x + (i + 1) * dx,
              start.y + (i + 1) * dy,
              near + along * (far - near)));
    }
  }

  private void add(Stroke stroke) {
    strokes.add(stroke);
    bySection.computeIfAbsent(stroke.section, unused -> new ArrayList<>()).add(stroke);
  }

  boolean isReconstruction() {
    return morphology != null;
  }

  /** The stroke nearest a place. */
  Optional<Stroke> at(Place place) {
    Morphology.Location sample =
        morphology != null && place.section().equals("sample")
            ? morphology.samples().get((long) place.x())
            : null;
    String section =
        morphology == null || sample == null
            ? place.section()
            : morphology.branches().get(sample.branch()).name();
    double x = sample == null ? place.x() : sample.x();
    return bySection
        .getOrDefault(section, bySection.getOrDefault(section + "[0]", List.of()))
        .stream()
        .min(Comparator.comparingDouble(stroke -> Math.abs(stroke.along - x)));
  }

  private static double extent(
      List<Morphology.Branch> branches, ToDoubleFunction<Morphology.Point> axis) {
    DoubleSummaryStatistics all =
        branches.stream()
            .flatMap(branch -> branch.points().stream())
            .mapToDouble(axis)
            .summaryStatistics();
    return all.getMax() - all.getMin();
  }
}
