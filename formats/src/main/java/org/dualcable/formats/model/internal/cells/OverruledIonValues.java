package org.dualcable.formats.model.internal.cells;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.dualcable.formats.internal.NumberText;
import org.dualcable.formats.model.internal.reader.ModelReader;
import org.dualcable.formats.nmodl.internal.mechanism.LoadedFile;
import org.dualcable.formats.nmodl.internal.syntax.IonUse;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.internal.Profile;
import org.dualcable.solver.Cell;
import org.dualcable.solver.Model;
import org.dualcable.solver.Setup;

/** Warns of a reversal potential or concentration in the model that a mechanism overrules. */
public final class OverruledIonValues {
  private final ModelReader reader;
  private final Map<Mechanism, Profile> profiles = new IdentityHashMap<>();
  private final Set<Cell.Setting> warned = Collections.newSetFromMap(new IdentityHashMap<>());

  private OverruledIonValues(ModelReader reader) {
    this.reader = reader;
  }

  public static void warn(ModelReader reader, Model model) {
    OverruledIonValues values = new OverruledIonValues(reader);
    Map<String, List<Setup>> points = new HashMap<>();
    Stream.concat(
            model.placements().stream().map(p -> Map.entry(p.place(), p.setup())),
            model.synapses().stream().map(s -> Map.entry(s.to(), s.setup())))
        .filter(point -> reader.setups.fileOf(point.getValue().mechanism()).isPresent())
        .forEach(
            point ->
                points
                    .computeIfAbsent(
                        point.getKey().cell() + "." + point.getKey().section(),
                        key -> new ArrayList<>())
                    .add(point.getValue()));
    Set<Cell> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    model
        .cells()
        .forEach(
            (name, cell) -> {
              if (seen.add(cell)) {
                values.checkIons(name, cell, points);
              }
            });
  }

  private void checkIons(String name, Cell cell, Map<String, List<Setup>> points) {
    if (cell.settings().stream().allMatch(setting -> setting.ion().isEmpty())) {
      return;
    }
    Regions.ofSections(cell)
        .forEach(
            (section, region) -> {
              List<String> regions = List.of(Cell.ALL, region, section);
              Set<Mechanism> stack = new LinkedHashSet<>();
              cell.paints().stream()
                  .filter(paint -> regions.contains(paint.region()))
                  .forEach(paint -> stack.add(paint.setup().mechanism()));
              for (String owner : List.of("", name)) {
                points
                    .getOrDefault(owner + "." + section, List.of())
                    .forEach(point -> stack.add(point.mechanism()));
              }
              Map<List<Object>, Cell.Setting> last = new LinkedHashMap<>();
              for (Cell.Setting setting : cell.settings()) {
                if (!setting.ion().isEmpty() && regions.contains(setting.region())) {
                  last.put(
                      List.of(setting.ion(), isConcentration(setting) ? setting.property() : ""),
                      setting);
                }
              }
              last.values().forEach(setting -> check(setting, section, stack));
            });
  }

  private void check(Cell.Setting setting, String section, Set<Mechanism> stack) {
    if (warned.contains(setting)) {
      return;
    }
    for (Mechanism mechanism : stack) {
      Optional<String> cause = overruled(setting, mechanism, stack);
      if (cause.isPresent()) {
        warned.add(setting);
        String what =
            !isConcentration(setting)
                ? "reversal potential"
                : setting.property() == Cell.Property.INSIDE
                    ? "inside concentration"
                    : "outside concentration";
        reader.warn(
            reader.origins.of(setting),
            "the %s of %s is not used in %s, where %s %s"
                .formatted(what, setting.ion(), section, mechanism.name(), cause.get()));
        return;
      }
    }
  }

  private Optional<String> overruled(Cell.Setting setting, Mechanism by, Set<Mechanism> stack) {
    Optional<LoadedFile> file = reader.setups.fileOf(by);
    String ion = setting.ion();
    if (isConcentration(setting)) {
      String slot = ion + (setting.property() == Cell.Property.INSIDE ? "i" : "o");
      return file.filter(f -> f.declared.restarted.contains(slot))
          .map(f -> "sets its start in INITIAL");
    }
    Optional<IonUse> use =
        file.stream()
            .flatMap(f -> f.declared.neuron.ions.stream())
            .filter(u -> u.ion().name().equals(ion))
            .findFirst();
    if (setting.property() != Cell.Property.NERNST
        && use.filter(IonUse::writesReversal).isPresent()) {
      return Optional.of("writes it");
    }
    boolean nernst =
        setting.property() == Cell.Property.REVERSAL
            && (file.isPresent()
                ? use.filter(IonUse::usesConcentration).isPresent()
                : bringsNernst(by, ion, stack));
    String value =
        setting.value().isNumber()
            ? NumberText.brief(reader.scope.evaluate(setting.value()))
            : "...";
    return nernst
        ? Optional.of(
            "uses its concentration, so that it follows Nernst as in NEURON. To hold it, write reversal = { %s = { fixed = %s } }"
                .formatted(ion, value))
        : Optional.empty();
  }

  /** A Java mechanism does so only where some mechanism asks for NEURON's rule. */
  private boolean bringsNernst(Mechanism java, String ion, Set<Mechanism> stack) {
    boolean uses =
        java.states().stream().anyMatch(state -> has(state.ion().stream().toList(), ion))
            || has(List.copyOf(profile(java).concentrationIons()), ion);
    return uses
        && stack.stream().anyMatch(other -> has(List.copyOf(profile(other).nernstIons()), ion));
  }

  private Profile profile(Mechanism mechanism) {
    return profiles.computeIfAbsent(
        mechanism, unused -> reader.root.self().attempt(() -> new Profile(mechanism)));
  }

  private static boolean has(List<Ion> ions, String name) {
    return ions.stream().anyMatch(ion -> ion.name().equals(name));
  }

  private static boolean isConcentration(Cell.Setting setting) {
    return setting.property() == Cell.Property.INSIDE
        || setting.property() == Cell.Property.OUTSIDE;
  }
}
