package org.dualcable.formats.model;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.Unit;
import org.dualcable.mechanisms.internal.Profile;
import org.dualcable.solver.Cell;
import org.dualcable.solver.Quantity;

/** Reads the properties that a cell, a section or a paint may set for its region. */
final class Properties {
  static final List<String> KEYS =
      List.of(
          "cm", "ra", "v_init", "diameter_scale", "length_scale", "reversal", "inside", "outside");

  private static final List<String> COMMON_IONS = List.of("na", "k", "ca");

  private final ModelReader reader;

  Properties(ModelReader reader) {
    this.reader = reader;
  }

  /** The cell with those of the keys that the table has. */
  Cell apply(Cell cell, String region, ModelTable table, List<String> keys) {
    for (String key : keys) {
      if (!table.has(key)) {
        continue;
      }
      Cell.Property property = Cell.Property.valueOf(key.toUpperCase(Locale.ROOT));
      if (property.compareTo(Cell.Property.REVERSAL) < 0) {
        cell = cell.with(setting(region, property, "", table.get(key)));
        continue;
      }
      for (Value value : table.table(key).values()) {
        cell = cell.with(setting(region, property, ion(value), value));
      }
    }
    return cell;
  }

  private Cell.Setting setting(String region, Cell.Property property, String ion, Value value) {
    boolean nernst =
        property == Cell.Property.REVERSAL
            && value.raw() instanceof String text
            && text.equalsIgnoreCase("nernst");
    Cell.Setting setting =
        nernst
            ? new Cell.Setting(region, Cell.Property.NERNST, ion, Quantity.of(0))
            : new Cell.Setting(region, property, ion, reader.scope.quantity(value, unit(property)));
    return reader.origins.note(setting, value);
  }

  private static Unit unit(Cell.Property property) {
    return switch (property) {
      case CM -> Unit.UF_PER_CM2;
      case RA -> Unit.OHM_CM;
      case V_INIT, REVERSAL, NERNST -> Unit.MV;
      case DIAMETER_SCALE, LENGTH_SCALE -> Unit.NONE;
      case INSIDE, OUTSIDE -> Unit.MM;
    };
  }

  /** A misspelt ion would have no effect, so one that no mechanism uses is refused. */
  private String ion(Value value) {
    if (COMMON_IONS.contains(value.key())) {
      return value.key();
    }
    Set<String> known = new LinkedHashSet<>(COMMON_IONS);
    for (Mechanism mechanism : reader.setups.all()) {
      value.attempt(() -> new Profile(mechanism)).ions().forEach(ion -> known.add(ion.name()));
    }
    if (!known.contains(value.key())) {
      throw value.error(Spelling.unknown("ion", value.key(), known));
    }
    return value.key();
  }
}
