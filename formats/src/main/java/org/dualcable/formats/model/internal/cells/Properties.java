package org.dualcable.formats.model.internal.cells;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import org.dualcable.formats.model.internal.reader.ModelReader;
import org.dualcable.formats.model.internal.toml.ModelTable;
import org.dualcable.formats.model.internal.toml.Spelling;
import org.dualcable.formats.model.internal.toml.Value;
import org.dualcable.formats.nmodl.internal.mechanism.LoadedFile;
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
        cell = withIon(cell, region, property, value);
      }
    }
    return cell;
  }

  private Cell withIon(Cell cell, String region, Cell.Property property, Value value) {
    String ion = ion(value);
    if (property != Cell.Property.REVERSAL) {
      return cell.with(setting(region, property, ion, value));
    } else if (value.raw() instanceof ModelTable held) {
      return cell.with(setting(region, property, ion, held.allow("fixed").get("fixed")))
          .with(rule(region, Cell.Property.FIXED_REVERSAL, ion, value));
    }
    for (Cell.Property rule : List.of(Cell.Property.NERNST, Cell.Property.NERNST_AT_START)) {
      if (value.raw() instanceof String text && text.equalsIgnoreCase(rule.name())) {
        return cell.with(rule(region, rule, ion, value));
      }
    }
    return cell.with(setting(region, property, ion, value));
  }

  private Cell.Setting setting(String region, Cell.Property property, String ion, Value value) {
    Quantity quantity = reader.scope.profile(value, unit(property));
    return reader.origins.note(new Cell.Setting(region, property, ion, quantity), value);
  }

  private Cell.Setting rule(String region, Cell.Property rule, String ion, Value value) {
    return reader.origins.note(new Cell.Setting(region, rule, ion, Quantity.of(0)), value);
  }

  private static Unit unit(Cell.Property property) {
    return switch (property) {
      case CM -> Unit.UF_PER_CM2;
      case RA -> Unit.OHM_CM;
      case V_INIT, REVERSAL, NERNST, NERNST_AT_START, FIXED_REVERSAL -> Unit.MV;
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
      Optional<LoadedFile> file = reader.setups.fileOf(mechanism);
      if (file.isPresent()) {
        file.get().declared.neuron.ions.forEach(use -> known.add(use.ion().name()));
      } else {
        value.attempt(() -> new Profile(mechanism)).ions().forEach(ion -> known.add(ion.name()));
      }
    }
    if (!known.contains(value.key())) {
      throw value.error(Spelling.unknown("ion", value.key(), known));
    }
    return value.key();
  }
}
