package org.dualcable.formats.model.internal.cells;

import java.util.List;
import java.util.Map;
import org.dualcable.formats.internal.NumberText;
import org.dualcable.formats.model.internal.reader.ModelReader;
import org.dualcable.formats.model.internal.run.RunSection;
import org.dualcable.formats.nmodl.internal.mechanism.LoadedFile;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.internal.IonDefaults;
import org.dualcable.mechanisms.internal.Profile;
import org.dualcable.solver.Cell;
import org.dualcable.solver.Model;

/**
 * Warns where a mod file gives {@code celsius} or an ion's variable a value, which NEURON ignores
 * too, and the model leaves it at another by default.
 */
public final class IgnoredModValues {
  private final ModelReader reader;
  private final LoadedFile file;

  private IgnoredModValues(ModelReader reader, LoadedFile file) {
    this.reader = reader;
    this.file = file;
  }

  public static void warn(ModelReader reader, Model model) {
    for (LoadedFile file : reader.setups.files()) {
      if (!file.declared.ignoredValues.isEmpty()) {
        new IgnoredModValues(reader, file).check(model);
      }
    }
  }

  private void check(Model model) {
    List<Cell> painted =
        model.cells().values().stream()
            .distinct()
            .filter(
                cell ->
                    cell.paints().stream().anyMatch(p -> p.setup().mechanism() == file.mechanism))
            .toList();
    boolean placed =
        model.placements().stream().anyMatch(p -> p.setup().mechanism() == file.mechanism)
            || model.synapses().stream().anyMatch(s -> s.setup().mechanism() == file.mechanism);
    if (painted.isEmpty() && !placed) {
      return;
    }
    if (!RunSection.table(reader).has("temperature")) {
      warn("celsius", model.temperature().value(model::value), "degC", "temperature in [run]");
    }
    List<Cell> cells = placed ? List.copyOf(model.cells().values()) : painted;
    for (Ion ion : new Profile(file.mechanism).ions()) {
      String name = ion.name();
      if (!isSet(cells, name, Cell.Property.REVERSAL)
          && !isSet(cells, name, Cell.Property.NERNST)
          && !isSet(cells, name, Cell.Property.NERNST_AT_START)) {
        warn("e" + name, IonDefaults.reversal(ion), "mV", "the cell's reversal");
      }
      if (!isSet(cells, name, Cell.Property.INSIDE)) {
        warn(name + "i", IonDefaults.inside(ion), "mM", "the cell's inside");
      }
      if (!isSet(cells, name, Cell.Property.OUTSIDE)) {
        warn(name + "o", IonDefaults.outside(ion), "mM", "the cell's outside");
      }
    }
  }

  private static boolean isSet(List<Cell> cells, String ion, Cell.Property property) {
    return cells.stream()
        .flatMap(cell -> cell.settings().stream())
        .anyMatch(setting -> setting.property() == property && setting.ion().equals(ion));
  }

  private void warn(String variable, double byDefault, String unit, String key) {
    Map<String, Double> given = file.declared.ignoredValues;
    double value = given.getOrDefault(variable, byDefault);
    if (value != byDefault) {
      reader.warn(
          reader.root.get("mod_files"),
          "%s = %s in %s is not used, as in NEURON: %s sets it, and is %s %s by default"
              .formatted(
                  variable,
                  NumberText.brief(value),
                  file.declared.file.getFileName(),
                  key,
                  NumberText.brief(byDefault),
                  unit));
    }
  }
}
