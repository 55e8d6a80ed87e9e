package org.dualcable.formats.model;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.dualcable.formats.nmodl.ModFile;

/** Reads {@code mod_files}: NMODL files and folders of them. */
final class ModFileSection {
  private ModFileSection() {}

  static void read(ModelReader reader) {
    if (!reader.root.has("mod_files")) {
      return;
    }
    Value given = reader.root.get("mod_files");
    if (reader.modFiles.isEmpty()) {
      List<Path> paths = new ArrayList<>();
      for (Value entry : given.list()) {
        if (!Files.exists(entry.path())) {
          throw entry.invalid("there is no file or folder " + entry.path());
        }
        paths.add(entry.path());
      }
      reader.modFiles.addAll(ModFile.readAll(paths));
    }
    for (ModFile file : reader.modFiles) {
      String name = file.mechanism().name();
      if (reader.setups.all().stream().anyMatch(known -> known.name().equals(name))) {
        reader.warn(given, file.path() + " takes the place of the mechanism " + name);
      }
      reader.setups.add(file.mechanism());
    }
  }
}
