package org.dualcable.formats.model;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.Random;
import java.util.stream.Stream;
import org.dualcable.formats.morphology.MorphologyFiles;
import org.dualcable.formats.morphology.MorphologyOptions;
import org.dualcable.mechanisms.PointMechanism;
import org.dualcable.mechanisms.Unit;
import org.dualcable.solver.Cell;
import org.dualcable.solver.Morphology;
import org.dualcable.solver.Section;
import org.dualcable.solver.Setup;

/** Reads {@code [[cell]]}: a shape, its properties and its paint. */
final class CellSection {
  private static final List<String> KEYS =
      List.of("name", "count", "seed", "sections", "morphology", "max_compartment_length", "paint");
  private static final List<String> MORPHOLOGY_KEYS =
      List.of("swc_convention", "scale", "min_radius", "detached");
  private static final List<String> SECTION_KEYS =
      List.of("name", "parent", "region", "length", "diameter", "end_diameter", "compartments");

  private final ModelReader reader;
  private final Scope scope;
  private final Table table;
  private final Properties properties;

  private CellSection(ModelReader reader, Table table) {
    this.reader = reader;
    this.table = table;
    scope = reader.scope;
    properties = new Properties(reader);
  }

  static void read(ModelReader reader) {
    List<Table> tables = reader.root.tables("cell");
    if (tables.isEmpty()) {
      throw reader.root.error("the model needs a [[cell]]");
    }
    for (int i = 0; i < tables.size(); i++) {
      new CellSection(reader, tables.get(i)).addCells(i);
    }
  }

  private void addCells(int position) {
    table.allow(Stream.of(KEYS, MORPHOLOGY_KEYS, Properties.KEYS).flatMap(List::stream).toList());
    table.allowOneOf("sections", "morphology");
    Value countValue = table.get("count", 1L);
    int count = (int) scope.integer(countValue, 1, Limits.CELLS.most);
    reader.count(Limits.CELLS, count, countValue);
    Random random = reader.random(table, position);
    List<Cell> cells = scope.forEach(count, random, index -> cell(index == 0 ? count : 0));
    List<String> names =
        reader.populations.add(
            table.get("name", "cell"),
            table.has("count") ? OptionalInt.of(count) : OptionalInt.empty());
    for (int i = 0; i < count; i++) {
      reader.builder.cell(names.get(i), cells.get(i));
    }
  }

  /** One cell, which counts as so many against the limit on compartments. */
  private Cell cell(int copies) {
    Cell cell = table.has("morphology") ? Cell.of(morphology()) : Cell.of(sections());
    if (table.has("max_compartment_length")) {
      cell =
          cell.withMaxCompartmentLength(
              scope.positive(table.get("max_compartment_length"), Unit.UM));
    }
    reader.count(Limits.COMPARTMENTS, copies * compartments(cell), table.self());
    cell = properties.apply(cell, Cell.ALL, table, Properties.KEYS);
    for (Table section : table.tables("sections")) {
      cell = withOwnProperties(cell, section);
    }
    for (Table paint : table.tables("paint")) {
      cell = paint(cell, paint);
    }
    return reader.origins.note(cell, table.self());
  }

  /** Near enough for a limit: the solver rounds each count up to an odd number. */
  private double compartments(Cell cell) {
    double longest = cell.maxCompartmentLength();
    double count =
        cell.morphology()
            .map(shape -> shape.branches().size() + shape.length() / longest)
            .orElse(0.0);
    for (Section section : cell.sections()) {
      double length = section.length().isNumber() ? scope.evaluate(section.length()) : 0;
      count +=
          section.compartments().isPresent()
              ? section.compartments().getAsInt()
              : Math.max(1, length / longest);
    }
    return count;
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
        unused -> file.readFile(path -> MorphologyFiles.read(path, mended, reader.warnings::add)));
  }

  private List<Section> sections() {
    if (table.tables("sections").isEmpty()) {
      throw table.error("a cell needs sections or a morphology");
    }
    for (String key : MORPHOLOGY_KEYS) {
      if (table.has(key)) {
        throw table.get(key).error(key + " applies to a morphology, and this cell has sections");
      }
    }
    return table.tables("sections").stream().map(this::section).toList();
  }

  private Section section(Table given) {
    given.allow(Stream.of(SECTION_KEYS, Properties.KEYS).flatMap(List::stream).toList());
    Value name = given.get("name");
    if (name.name().equals(Cell.ALL) || name.name().chars().anyMatch(c -> ".()".indexOf(c) >= 0)) {
      throw name.error("a section cannot be called 'all', or have any of . ( ) in its name");
    }
    Section section =
        Section.of(
                name.name(),
                scope.quantity(given.get("length"), Unit.UM),
                scope.quantity(given.get("diameter"), Unit.UM))
            .withRegion(given.get("region", name.name()).name());
    if (given.has("parent")) {
      section = section.withParent(given.get("parent").name());
    }
    if (given.has("end_diameter")) {
      section = section.withEndDiameter(scope.quantity(given.get("end_diameter"), Unit.UM));
    }
    if (given.has("compartments")) {
      long count = scope.integer(given.get("compartments"), 1, Limits.COMPARTMENTS.most);
      section = section.withCompartments((int) count);
    }
    return reader.origins.note(section, given.self());
  }

  private Cell withOwnProperties(Cell cell, Table section) {
    String name = section.get("name").string();
    if (Properties.KEYS.stream().anyMatch(section::has)
        && cell.sections().stream()
            .anyMatch(s -> s.region().equals(name) && !s.name().equals(name))) {
      throw section.error(
          "a section with its own properties cannot share the name '" + name + "' with a region");
    }
    return properties.apply(cell, name, section, Properties.KEYS);
  }

  /** A paint has a mechanism, properties or both. A mechanism's parameter hides a property. */
  private Cell paint(Cell cell, Table paint) {
    List<String> keys = new ArrayList<>(Properties.KEYS);
    Setup setup = null;
    if (paint.has("mechanism") || keys.stream().noneMatch(paint::has)) {
      Value name = paint.getFirst("mechanism");
      setup = reader.setups.named(name);
      if (setup.mechanism() instanceof PointMechanism) {
        throw name.error(setup.name() + " is a point mechanism: use it as a stimulus or synapse");
      }
      setup.mechanism().parameters().forEach(parameter -> keys.remove(parameter.name()));
    }
    List<String> own = Stream.concat(Stream.of("region", "mechanism"), keys.stream()).toList();
    if (setup == null) {
      paint.allow(own);
    } else {
      setup = reader.setups.configure(setup, paint, own);
    }
    if (paint.get("region").list().isEmpty()) {
      throw paint.get("region").error("a paint needs at least one region");
    }
    for (Value region : paint.get("region").list()) {
      cell = properties.apply(cell, region.name(), paint, keys);
      if (setup != null) {
        cell = cell.paint(region.name(), setup);
        reader.origins.note(cell.paints().get(cell.paints().size() - 1), paint.self());
      }
    }
    return cell;
  }
}
