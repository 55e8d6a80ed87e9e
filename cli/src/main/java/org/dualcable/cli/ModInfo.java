package org.dualcable.cli;

import java.nio.file.Path;
import java.util.List;
import org.dualcable.formats.nmodl.ModFile;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.PointMechanism;
import org.dualcable.mechanisms.State;

/** What {@code info} tells of an NMODL file. */
final class ModInfo {
  private ModInfo() {}

  static void describe(Path path, Facts facts) {
    ModFile file = ModFile.read(path);
    Mechanism mechanism = file.mechanism();
    facts
        .put("kind", mechanism instanceof PointMechanism ? "point mechanism" : "density mechanism")
        .put("name", mechanism.name())
        .put("states", mechanism.states().stream().map(State::name).toList());
    facts.table(
        "parameters",
        List.of("name", "default", "unit"),
        mechanism.parameters().stream()
            .map(p -> List.<Object>of(p.name(), p.defaultValue(), p.unit().symbol()))
            .toList());
    facts.table("ions", List.of("use"), rows(file.ions()));
    facts.table("notes", List.of("note"), rows(file.notes()));
  }

  private static List<List<Object>> rows(List<String> lines) {
    return lines.stream().map(List::<Object>of).toList();
  }
}
