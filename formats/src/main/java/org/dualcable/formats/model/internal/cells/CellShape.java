package org.dualcable.formats.model.internal.cells;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.dualcable.formats.internal.Decimals;
import org.dualcable.formats.model.internal.expression.Scope;
import org.dualcable.formats.model.internal.reader.ModelReader;
import org.dualcable.formats.model.internal.toml.Limits;
import org.dualcable.formats.model.internal.toml.ModelTable;
import org.dualcable.formats.model.internal.toml.Value;
import org.dualcable.formats.morphology.MorphologyFiles;
import org.dualcable.formats.morphology.MorphologyOptions;
import org.dualcable.mechanisms.Unit;
import org.dualcable.solver.Cell;
import org.dualcable.solver.Morphology;
import org.dualcable.solver.Place;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.Section;
import org.jspecify.annotations.Nullable;

/** Reads the shape of a {@code [[cell]]}: its morphology, its sections, or both. */
final class CellShape {
  static final List<String> MORPHOLOGY_KEYS =
      List.of("swc_convention", "scale", "min_radius", "detached", "omit");
  private static final List<String> SECTION_KEYS =
      List.of(
          "name",
          "parent",
          "region",
          "length",
          "diameter",
          "end_diameter",
          "points",
          "compartments");

  private final ModelReader reader;
  private final Scope scope;
  private final ModelTable table;

  CellShape(ModelReader reader, ModelTable table) {
    this.reader = reader;
    this.table = table;
    scope = reader.scope;
  }

  /** The bare cell. */
  Cell read() {
    if (table.has("morphology")) {
      Morphology morphology = morphology();
      return Cell.of(morphology, sections(morphology));
    }
    if (table.tables("sections").isEmpty()) {
      throw table.error("a cell needs sections or a morphology");
    }
    for (String key : MORPHOLOGY_KEYS) {
      if (table.has(key)) {
        throw table.get(key).error(key + " applies to a morphology, and this cell has sections");
      }
    }
    return Cell.of(sections(null));
  }

  private Morphology morphology() {
    MorphologyOptions options =
        MorphologyOptions.defaults()
            .withSwcConvention(
                table.get("swc_convention", "neuron").choice(MorphologyOptions.SwcConvention.class))
            .withDetached(table.get("detached", "refuse").choice(MorphologyOptions.Detached.class));
    double minRadius = scope.number(table.get("min_radius", 0L), Unit.UM);
    if (minRadius < 0) {
      throw table.get("min_radius").expected("0 or more");
    }
    double scale = scope.positive(table.get("scale", 1L), Unit.NONE);
    MorphologyOptions mended =
        (table.has("scale") ? options.withScale(scale) : options).withMinRadius(minRadius);
    Value file = table.get("morphology");
    return reader.morphologies.computeIfAbsent(
        List.of(table, scale, minRadius),
        unused ->
            pruned(
                file.readFile(path -> MorphologyFiles.read(path, mended, reader.warnings::add))));
  }

  private Morphology pruned(Morphology whole) {
    if (!table.has("omit")) {
      return whole;
    }
    Value omit = table.get("omit");
    Set<String> names = omit.list().stream().map(Value::name).collect(Collectors.toSet());
    Morphology rest = omit.attempt(() -> whole.without(names));
    Set<String> kept =
        rest.branches().stream().map(Morphology.Branch::name).collect(Collectors.toSet());
    for (Morphology.Branch branch : whole.branches().subList(1, whole.branches().size())) {
      Morphology.Branch parent = whole.branches().get(branch.parent());
      if (!kept.contains(parent.name())
          && !branch.region().equals(parent.region())
          && !names.contains(branch.region())
          && !names.contains(branch.name())) {
        reader.warn(
            omit, branch.name() + " grows from " + parent.name() + ", so it is left out too");
      }
    }
    return rest;
  }

  private List<Section> sections(@Nullable Morphology morphology) {
    return table.tables("sections").stream().map(given -> section(given, morphology)).toList();
  }

  private Section section(ModelTable given, @Nullable Morphology morphology) {
    given.allow(Stream.of(SECTION_KEYS, Properties.KEYS).flatMap(List::stream).toList());
    Value name = given.get("name");
    if (name.name().equals(Cell.ALL) || name.name().chars().anyMatch(c -> ".()".indexOf(c) >= 0)) {
      throw name.error("a section cannot be called 'all', or have any of . ( ) in its name");
    }
    Section section = bare(name.name(), given).withRegion(given.get("region", name.name()).name());
    if (given.has("parent")) {
      section = withParent(section, given.get("parent"), morphology);
    } else if (morphology != null) {
      throw given.error("a section beside a morphology needs a parent, such as \"soma(0.5)\"");
    }
    if (given.has("end_diameter")) {
      Section cylinder = section;
      Quantity atEnd = size(given.get("end_diameter"));
      section = given.get("end_diameter").attempt(() -> cylinder.withEndDiameter(atEnd));
    }
    if (given.has("compartments")) {
      long count = scope.integer(given.get("compartments"), 1, Limits.COMPARTMENTS.most);
      section = section.withCompartments((int) count);
    }
    return reader.origins.note(section, given.self());
  }

  private Section bare(String name, ModelTable given) {
    given.allowOneOf("points", "diameter");
    if (given.has("points")) {
      Value points = given.get("points");
      Section traced = points.attempt(() -> Section.through(name, points(points)));
      return given.has("length")
          ? stretched(traced, scope.positive(given.get("length"), Unit.UM))
          : traced;
    }
    Quantity length = size(given.get("length"));
    Value diameter = given.get("diameter");
    List<Quantity> diameters = diameter.list().stream().map(this::size).toList();
    return diameter.attempt(() -> Section.of(name, length, diameters));
  }

  private Section stretched(Section traced, double length) {
    double factor = length / scope.evaluate(traced.length());
    Morphology.Point start = traced.points().get(0);
    List<Morphology.Point> points = new ArrayList<>();
    for (Morphology.Point point : traced.points()) {
      points.add(
          new Morphology.Point(
              start.x() + factor * (point.x() - start.x()),
              start.y() + factor * (point.y() - start.y()),
              start.z() + factor * (point.z() - start.z()),
              point.diameter()));
    }
    return Section.through(traced.name(), points);
  }

  /**
   * They are text, which is read far faster than so many TOML numbers, and are rounded to single
   * precision as NEURON's are.
   */
  private static List<Morphology.Point> points(Value text) {
    List<Morphology.Point> points = new ArrayList<>();
    for (String point : text.string().strip().split("\\s*[,\\n]\\s*", -1)) {
      double[] at = Arrays.stream(point.split("\\s+", -1)).mapToDouble(Decimals::parse).toArray();
      if (at.length != 4 || Arrays.stream(at).anyMatch(Double::isNaN)) {
        throw text.invalid(
            "each point is four numbers, x y z diameter, not " + Decimals.quote(point));
      }
      points.add(new Morphology.Point((float) at[0], (float) at[1], (float) at[2], (float) at[3]));
    }
    return points;
  }

  private Quantity size(Value value) {
    if (value.raw() instanceof Double bare && bare > 0 && bare < 1e-3) {
      reader.warn(value, value.key() + " is read as um; for metres write \"" + bare + " m\"");
    }
    return scope.quantity(value, Unit.UM);
  }

  /** A parent is a section, which means its far end, or a place in the same cell. */
  private static Section withParent(
      Section section, Value parent, @Nullable Morphology morphology) {
    if (!parent.name().contains("(")) {
      return section.withParent(parent.name());
    }
    Place place = parent.attempt(() -> Place.parse(parent.name()));
    if (!place.cell().isEmpty()) {
      throw parent.invalid("a parent is in the same cell, so it names none");
    }
    if (morphology == null || !place.section().equals("sample")) {
      return parent.attempt(() -> section.withParent(place.section(), place.x()));
    }
    Morphology.Location at = morphology.samples().get((long) place.x());
    if (at == null || place.x() != Math.rint(place.x())) {
      throw parent.invalid("the morphology has no such sample");
    }
    return section.withParent(morphology.branches().get(at.branch()).name(), at.x());
  }
}
