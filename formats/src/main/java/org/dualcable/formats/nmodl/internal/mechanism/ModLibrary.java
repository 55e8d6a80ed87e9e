package org.dualcable.formats.nmodl.internal.mechanism;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.dualcable.formats.InputException;
import org.dualcable.formats.nmodl.internal.NmodlParser.DeclarationContext;
import org.dualcable.formats.nmodl.internal.syntax.ModFolder;
import org.dualcable.formats.nmodl.internal.syntax.Syntax;
import org.dualcable.formats.nmodl.internal.syntax.Valences;

/** Files that are read together: those that load, and those that are refused. */
public final class ModLibrary {
  /** A file that cannot be run, with the name of its mechanism. */
  public record Refused(Path file, String name, InputException reason) {}

  public final List<LoadedFile> loaded = new ArrayList<>();
  public final List<Refused> refused = new ArrayList<>();

  /** Reads files, and all {@code .mod} files directly in folders. */
  public ModLibrary(List<Path> filesAndFolders) {
    Map<Path, List<DeclarationContext>> parsed = new LinkedHashMap<>();
    Valences valences = new Valences();
    Set<Path> seen = new HashSet<>();
    for (Path given : filesAndFolders) {
      for (Path file : Files.isDirectory(given) ? ModFolder.filesIn(given) : List.of(given)) {
        if (seen.add(file.toAbsolutePath().normalize())) {
          attempt(file, () -> parsed.put(file, parse(file, valences)));
        }
      }
    }
    parsed.forEach(
        (file, declarations) ->
            attempt(file, () -> loaded.add(LoadedFile.of(file, declarations, valences))));
    refused.sort(Comparator.comparing(Refused::file));
  }

  /** Reads one file, or throws why it is refused. */
  public static LoadedFile read(Path file) {
    Valences valences = new Valences();
    return LoadedFile.of(file, parse(file, valences), valences);
  }

  /** The files that load, by the name of their mechanism, which no two may share. */
  public Map<String, LoadedFile> byName() {
    Map<String, LoadedFile> byName = new LinkedHashMap<>();
    for (LoadedFile file : loaded) {
      LoadedFile twin = byName.putIfAbsent(file.mechanism.name(), file);
      if (twin != null) {
        throw new InputException(
            file.declared.file,
            "the mechanism " + file.mechanism.name() + " is also in " + twin.declared.file);
      }
    }
    return byName;
  }

  /** Each refusal on a line of its own, which starts with a line break. */
  public String refusals() {
    return refused.stream().map(r -> "\n  " + r.reason.getMessage()).collect(Collectors.joining());
  }

  private static List<DeclarationContext> parse(Path file, Valences valences) {
    List<DeclarationContext> declarations = Syntax.shallow(file, () -> Syntax.read(file));
    valences.add(file, declarations);
    return declarations;
  }

  private void attempt(Path file, Runnable step) {
    try {
      step.run();
    } catch (InputException reason) {
      refused.add(new Refused(file, ModFolder.mechanismName(file), reason));
    }
  }
}
