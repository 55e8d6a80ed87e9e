package org.dualcable.formats.model.internal.cells;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.OptionalInt;
import java.util.stream.Stream;
import org.dualcable.formats.model.internal.reader.ModelReader;
import org.dualcable.formats.model.internal.run.RunSection;
import org.dualcable.formats.model.internal.stimuli.Commands;
import org.dualcable.formats.model.internal.toml.ModelTable;
import org.dualcable.formats.model.internal.toml.Value;
import org.dualcable.mechanisms.PointMechanism;
import org.dualcable.mechanisms.Unit;
import org.dualcable.mechanisms.internal.Profile;
import org.dualcable.mechanisms.internal.Signal;
import org.dualcable.solver.Cell;
import org.dualcable.solver.PatchClamp;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.Section;
import org.dualcable.solver.Setup;

/** Reads {@code [patch]}: channels under an ideal clamp, in place of cells. */
public final class PatchSection {
  private static final List<String> ION_KEYS = List.of("reversal", "inside", "outside");
  private static final List<String> KEYS =
      List.of("holding", "channel", "area", "temperature", "command");

  private PatchSection() {}

  public static void read(ModelReader reader) {
    if (!reader.root.has("patch")) {
      return;
    }
    ModelTable table =
        reader.root.table("patch").allow(Stream.concat(KEYS.stream(), ION_KEYS.stream()).toList());
    reader.root.allowOneOf("patch", "cell");
    for (String key : List.of("stimulus", "gap_junction", "detector", "homeostasis")) {
      if (reader.root.has(key)) {
        throw reader.root.get(key).error("a patch's voltage is its command, so it takes no " + key);
      }
    }
    PatchClamp patch = withIons(reader, table, withChannels(reader, table));
    if (table.has("holding")) {
      patch = patch.withHolding(reader.scope.quantity(table.get("holding"), Unit.MV));
    }
    if (table.has("area")) {
      Quantity area = reader.scope.quantity(table.get("area"), new Unit("um2"));
      if (!area.names().stream().allMatch(reader.scope::isDeclared)
          || !(reader.scope.evaluate(area) > 0)) {
        throw table.get("area").expected("positive");
      }
      patch = patch.withArea(area);
    }
    if (table.has("command")) {
      patch = patch.withCommand(Commands.voltage(reader, table.get("command")));
    }
    table.find("temperature").ifPresent(value -> temperature(reader, value));
    reader.populations.add(table.get("name", "patch"), OptionalInt.empty());
    reader.builder.patch(reader.origins.note(patch, table.self()));
    reader.placements.add(table.self());
    noteDensities(reader, table);
    warnOfIdleIons(reader, table, patch);
  }

  private static PatchClamp withChannels(ModelReader reader, ModelTable table) {
    PatchClamp patch = PatchClamp.of();
    if (table.tables("channel").isEmpty()) {
      throw table.error("the patch needs a [[patch.channel]]");
    }
    for (ModelTable channel : table.tables("channel")) {
      Setup bare = reader.setups.named(channel.getFirst("mechanism"));
      Setup setup = reader.setups.configure(bare, channel, List.of("mechanism"));
      patch = patch.with(reader.origins.note(setup, channel.self()));
      if (setup.mechanism() instanceof PointMechanism) {
        reader.placements.add(channel.self());
      }
    }
    return patch;
  }

  /** They are read as a cell's are. */
  private static PatchClamp withIons(ModelReader reader, ModelTable table, PatchClamp bare) {
    Cell holder = Cell.of(Section.of("patch", 1, 1));
    PatchClamp patch = bare;
    for (Cell.Setting ion :
        new Properties(reader).apply(holder, Cell.ALL, table, ION_KEYS).settings()) {
      patch = patch.with(ion);
    }
    return patch;
  }

  private static void noteDensities(ModelReader reader, ModelTable table) {
    Cell membrane = reader.builder.build().cells().values().iterator().next();
    reader.origins.note(membrane, table.self());
    membrane.paints().forEach(each -> reader.origins.note(each, reader.origins.of(each.setup())));
  }

  /** An ion's values act only through a channel that reads them. */
  private static void warnOfIdleIons(ModelReader reader, ModelTable table, PatchClamp patch) {
    List<Profile> profiles = new ArrayList<>();
    for (Setup channel : patch.channels()) {
      try {
        profiles.add(new Profile(channel.mechanism()));
      } catch (RuntimeException fault) {
        // The start of the run reports it.
        return;
      }
    }
    for (String key : ION_KEYS) {
      for (Value value : table.table(key).values()) {
        List<Profile> users =
            profiles.stream()
                .filter(
                    each -> each.ions().stream().anyMatch(ion -> ion.name().equals(value.key())))
                .toList();
        boolean isNernst =
            table
                .table("reversal")
                .find(value.key())
                .filter(rule -> rule.raw().toString().toLowerCase(Locale.ROOT).startsWith("nernst"))
                .isPresent();
        if (users.isEmpty()) {
          reader.warn(value, "no channel of the patch uses the ion " + value.key());
        } else if (!key.equals("reversal")
            && !isNernst
            && users.stream().noneMatch(PatchSection::needsConcentrations)) {
          reader.warn(
              value,
              "no channel reads this concentration; for it to set the reversal potential, add reversal = { %s = \"nernst\" }"
                  .formatted(value.key()));
        }
      }
    }
  }

  private static boolean needsConcentrations(Profile channel) {
    return channel.reads(Signal.INSIDE)
        || channel.reads(Signal.OUTSIDE)
        || channel.mechanism().states().stream().anyMatch(state -> state.ion().isPresent());
  }

  private static void temperature(ModelReader reader, Value value) {
    ModelTable run = RunSection.table(reader);
    if (!run.has("temperature")) {
      RunSection.temperature(reader, value);
    } else if (run.get("temperature").line() > 0) {
      throw value.error("the temperature is given twice, here and in [run]");
    }
  }
}
