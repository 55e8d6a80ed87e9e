package org.dualcable.formats.model.internal.cells;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.Random;
import java.util.Set;
import java.util.function.DoubleToIntFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.dualcable.formats.model.internal.expression.Scope;
import org.dualcable.formats.model.internal.reader.ModelReader;
import org.dualcable.formats.model.internal.toml.Limits;
import org.dualcable.formats.model.internal.toml.ModelTable;
import org.dualcable.formats.model.internal.toml.Value;
import org.dualcable.mechanisms.PointMechanism;
import org.dualcable.mechanisms.Unit;
import org.dualcable.solver.Cell;
import org.dualcable.solver.Morphology;
import org.dualcable.solver.Section;
import org.dualcable.solver.Setup;
import org.dualcable.solver.internal.run.VariableSetups;

/** Reads {@code [[cell]]}: a shape, its properties and its paint. */
public final class CellSection {
  private static final List<String> KEYS =
      List.of(
          "name",
          "count",
          "seed",
          "sections",
          "morphology",
          "max_compartment_length",
          "compartments",
          "regions",
          "paint");

  private final ModelReader reader;
  private final Scope scope;
  private final ModelTable table;
  private final Properties properties;

  private CellSection(ModelReader reader, ModelTable table) {
    this.reader = reader;
    this.table = table;
    scope = reader.scope;
    properties = new Properties(reader);
  }

  public static void read(ModelReader reader) {
    List<ModelTable> tables = reader.root.tables("cell");
    if (tables.isEmpty() && !reader.root.has("patch")) {
      throw reader.root.error("the model needs a [[cell]] or a [patch]");
    }
    for (int i = 0; i < tables.size(); i++) {
      new CellSection(reader, tables.get(i)).addCells(i);
    }
  }

  private void addCells(int position) {
    table.allow(
        Stream.of(KEYS, CellShape.MORPHOLOGY_KEYS, Properties.KEYS).flatMap(List::stream).toList());
    Value countValue = table.get("count", 1L);
    int count = (int) scope.integer(countValue, 1, Limits.CELLS.most);
    reader.count(Limits.CELLS, count, countValue);
    Random random = reader.random(table, position);
    List<Cell> cells = scope.members.forEach(count, random, index -> cell(index == 0 ? count : 0));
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
    Cell cell = new CellShape(reader, table).read();
    table.allowOneOf("max_compartment_length", "compartments");
    if (table.has("compartments")) {
      cell = cell.withCompartments(rule(table.get("compartments")));
    } else if (table.has("max_compartment_length")) {
      cell =
          cell.withMaxCompartmentLength(
              scope.positive(table.get("max_compartment_length"), Unit.UM));
    }
    reader.count(Limits.COMPARTMENTS, copies * compartments(cell), table.self());
    cell = properties.apply(cell, Cell.ALL, table, Properties.KEYS);
    Set<String> sharedRegions = sharedRegions(cell);
    for (ModelTable section : table.tables("sections")) {
      cell = withOwnProperties(cell, section, sharedRegions);
    }
    Regions regions = new Regions(cell, table.table("regions"));
    for (ModelTable paint : table.tables("paint")) {
      cell = paint(cell, paint, regions);
    }
    return reader.origins.note(cell, table.self());
  }

  private DoubleToIntFunction rule(Value given) {
    DoubleUnaryOperator rule = scope.overLength(given);
    return length -> {
      double count = rule.applyAsDouble(length);
      if (!(count >= 1 && count == Math.rint(count))) {
        throw given.invalid(
            "it gives %s for a length of %s um, and must give a whole number from 1; use floor"
                .formatted((float) count, (float) length));
      }
      return (int) count;
    };
  }

  /** Near enough for a limit: the solver rounds each count up to an odd number. */
  private double compartments(Cell cell) {
    double longest = cell.maxCompartmentLength();
    DoubleUnaryOperator cut =
        length ->
            length > 0 && cell.compartmentRule().isPresent()
                ? cell.compartmentRule().get().applyAsInt(length)
                : Math.max(1, length / longest);
    double count =
        cell.morphology().stream()
            .flatMap(shape -> shape.branches().stream())
            .mapToDouble(branch -> cut.applyAsDouble(branch.length()))
            .sum();
    for (Section section : cell.sections()) {
      double length = section.length().isNumber() ? scope.evaluate(section.length()) : 0;
      count +=
          section.compartments().isPresent()
              ? section.compartments().getAsInt()
              : cut.applyAsDouble(length);
    }
    return count;
  }

  /** The regions that hold more than a section of their own name. */
  private static Set<String> sharedRegions(Cell cell) {
    return Stream.concat(
            cell.sections().stream().filter(s -> !s.region().equals(s.name())).map(Section::region),
            cell.morphology().stream()
                .flatMap(m -> m.branches().stream())
                .map(Morphology.Branch::region))
        .collect(Collectors.toSet());
  }

  private Cell withOwnProperties(Cell cell, ModelTable section, Set<String> sharedRegions) {
    String name = section.get("name").string();
    if (Properties.KEYS.stream().anyMatch(section::has) && sharedRegions.contains(name)) {
      throw section.error(
          "a section with its own properties cannot share the name '" + name + "' with a region");
    }
    return properties.apply(cell, name, section, Properties.KEYS);
  }

  /** A paint has a mechanism, properties or both. A mechanism's parameter hides a property. */
  private Cell paint(Cell cell, ModelTable paint, Regions regions) {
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
    boolean balances =
        setup != null && paint.has("balance") && paint.get("balance").raw() instanceof ModelTable;
    List<String> own =
        Stream.concat(
                balances
                    ? Stream.of("region", "mechanism", "balance")
                    : Stream.of("region", "mechanism"),
                keys.stream())
            .toList();
    if (setup == null) {
      paint.allow(own);
    } else {
      setup = reader.setups.configure(setup, paint, own);
    }
    if (paint.get("region").list().isEmpty()) {
      throw paint.get("region").error("a paint needs at least one region");
    }
    for (String region : regions.resolve(paint.get("region"))) {
      cell = properties.apply(cell, region, paint, keys);
      if (setup != null) {
        cell = cell.paint(region, setup);
        reader.origins.note(cell.paints().get(cell.paints().size() - 1), paint.self());
      }
      if (setup != null && balances) {
        cell = cell.paint(region, balance(setup, paint.table("balance")));
        reader.origins.note(cell.paints().get(cell.paints().size() - 1), paint.get("balance"));
      }
    }
    return cell;
  }

  private static Setup balance(Setup balanced, ModelTable table) {
    table.allow("parameter", "currents");
    return VariableSetups.balanced(
        balanced.name() + "." + table.get("parameter").name(),
        table.find("currents").stream()
            .flatMap(all -> all.list().stream())
            .map(Value::name)
            .toList());
  }
}
