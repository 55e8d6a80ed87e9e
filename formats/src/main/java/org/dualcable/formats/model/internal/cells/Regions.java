package org.dualcable.formats.model.internal.cells;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.dualcable.formats.model.internal.toml.ModelTable;
import org.dualcable.formats.model.internal.toml.Spelling;
import org.dualcable.formats.model.internal.toml.Value;
import org.dualcable.solver.Cell;

/**
 * Reads a cell's {@code regions}, which name lists of sections, and ranges like {@code dend[0..9]}.
 */
final class Regions {
  private static final Pattern RANGE = Pattern.compile("(.*)\\[(\\d{1,7})\\.\\.(\\d{1,7})]");

  private final Set<String> own = new HashSet<>(Set.of(Cell.ALL));
  private final Map<String, List<String>> lists = new HashMap<>();

  Regions(Cell cell, ModelTable given) {
    Map<String, String> sections = ofSections(cell);
    own.addAll(sections.keySet());
    own.addAll(sections.values());
    for (Value list : given.values()) {
      if (own.contains(list.checkedName(list.key()))) {
        throw list.error("the cell already has a region or section called '" + list.key() + "'");
      }
      List<String> members = resolve(list);
      for (String member : members) {
        if (!own.contains(member)) {
          throw list.error(Spelling.unknown("region or section", member, own));
        }
      }
      lists.put(list.key(), members);
    }
  }

  /** The region of each branch and section, by its name. */
  static Map<String, String> ofSections(Cell cell) {
    Map<String, String> regions = new LinkedHashMap<>();
    cell.morphology()
        .ifPresent(shape -> shape.branches().forEach(b -> regions.put(b.name(), b.region())));
    cell.sections().forEach(section -> regions.put(section.name(), section.region()));
    return regions;
  }

  /** The regions and sections, as the solver knows them, that a name or a list of them covers. */
  List<String> resolve(Value names) {
    List<String> resolved = new ArrayList<>();
    for (Value name : names.list()) {
      Matcher range = RANGE.matcher(name.name());
      if (!range.matches() || own.contains(name.name())) {
        resolved.addAll(lists.getOrDefault(name.name(), List.of(name.name())));
        continue;
      }
      int first = Integer.parseInt(range.group(2));
      int last = Integer.parseInt(range.group(3));
      if (last < first) {
        throw name.invalid("the range " + name.name() + " runs backwards");
      }
      for (int i = first; i <= last; i++) {
        String section = range.group(1) + "[" + i + "]";
        if (!own.contains(section)) {
          throw name.invalid("the cell has no section " + section);
        }
        resolved.add(section);
      }
    }
    return resolved.stream().distinct().toList();
  }
}
