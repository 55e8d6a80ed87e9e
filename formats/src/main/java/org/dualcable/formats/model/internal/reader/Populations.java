package org.dualcable.formats.model.internal.reader;

import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.IntStream;
import org.dualcable.formats.model.internal.toml.Spelling;
import org.dualcable.formats.model.internal.toml.Value;
import org.dualcable.solver.Place;

/** The cells by name. A population's name stands for all its members, {@code name[0]} and so on. */
public final class Populations {
  private final Map<String, List<String>> members = new LinkedHashMap<>();
  private final Set<String> cells = new HashSet<>();

  /** Adds one cell, or a population if there is a count. Returns the cells' names. */
  public List<String> add(Value name, OptionalInt count) {
    String text = name.name();
    if (text.chars().anyMatch(c -> ".()[]".indexOf(c) >= 0)) {
      throw name.error("a cell's name cannot have any of . ( ) [ ] in it");
    }
    List<String> names =
        count.isEmpty()
            ? List.of(text)
            : IntStream.range(0, count.getAsInt()).mapToObj(i -> text + "[" + i + "]").toList();
    if (members.putIfAbsent(text, names) != null) {
      throw name.error("two cells are called '" + text + "'; give each its own name");
    }
    cells.addAll(names);
    return names;
  }

  /** The names of a population's cells, or of the one cell that has this name. */
  public List<String> cells(String name, Value where) {
    if (name.isEmpty() && members.size() == 1) {
      return members.values().iterator().next();
    }
    if (name.isEmpty()) {
      String example = members.keySet().iterator().next() + ".soma(0.5)";
      throw where.invalid("the model has several cells, so a place must name one, like " + example);
    }
    List<String> found = cells.contains(name) ? List.of(name) : members.get(name);
    if (found == null) {
      List<String> population = members.get(name.split("\\[", 2)[0]);
      throw where.error(
          population == null
              ? Spelling.unknown("cell", name, members.keySet())
              : "there is no cell "
                  + name
                  + "; the last is "
                  + population.get(population.size() - 1));
    }
    return found;
  }

  /** Whether a place's cell stands for a whole population, even one of a single cell. */
  public boolean isPopulation(String name) {
    return !cells.contains(name.isEmpty() ? members.keySet().iterator().next() : name);
  }

  /** The place that a value names, in each cell that it stands for. */
  public List<Place> places(Value value) {
    return places(value.attempt(() -> Place.parse(value.name())), value);
  }

  public List<Place> places(Place place, Value where) {
    if (!isPopulation(place.cell())) {
      cells(place.cell(), where);
      return List.of(place);
    }
    return cells(place.cell(), where).stream()
        .map(cell -> new Place(cell, place.section(), place.x()))
        .toList();
  }
}
