package org.dualcable.formats.nmodl;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.dualcable.formats.InputException;
import org.dualcable.formats.nmodl.internal.NmodlParser.DeclarationContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.UseIonContext;
import org.dualcable.formats.nmodl.internal.mechanism.RecordedBlocks;
import org.dualcable.formats.nmodl.internal.syntax.Declarations;
import org.dualcable.formats.nmodl.internal.syntax.IonUse;
import org.dualcable.formats.nmodl.internal.syntax.Syntax;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.PointMechanism;

/**
 * An NMODL file, as a mechanism that runs on every back end with sensitivities to any PARAMETER.
 *
 * <pre>{@code
 * Mechanism sodium = ModFile.read(Path.of("NaTa_t.mod")).mechanism();
 * cell = cell.paint("soma", Setup.of(sodium).with("gNaTa_tbar", Quantity.named("gna")));
 * }</pre>
 */
public final class ModFile {
  private final Declarations declared;
  private final Mechanism mechanism;

  private ModFile(Declarations declared) {
    this.declared = declared;
    mechanism = new RecordedBlocks(declared).mechanism();
    for (String pointer : declared.listed("POINTER")) {
      declared.notes.add("POINTER " + pointer + " must be linked to a state in its compartment");
    }
  }

  /**
   * Reads a file.
   *
   * @throws InputException naming the line and construct that cannot be run
   */
  public static ModFile read(Path file) {
    Map<String, Integer> valences = new HashMap<>();
    return read(file, parse(file, valences), valences);
  }

  /**
   * Reads files, and all {@code .mod} files directly in folders. As in NEURON, one of them may give
   * an ion's VALENCE for all.
   *
   * @throws InputException if any cannot be run, or two have the same name
   */
  public static List<ModFile> readAll(List<Path> filesAndFolders) {
    Map<Path, List<DeclarationContext>> parsed = new LinkedHashMap<>();
    Map<String, Integer> valences = new HashMap<>();
    Set<Path> seen = new HashSet<>();
    for (Path given : filesAndFolders) {
      for (Path file : Files.isDirectory(given) ? filesIn(given) : List.of(given)) {
        if (seen.add(file.toAbsolutePath().normalize())) {
          parsed.put(file, parse(file, valences));
        }
      }
    }
    Map<String, ModFile> byName = new LinkedHashMap<>();
    parsed.forEach(
        (file, declarations) -> {
          ModFile read = read(file, declarations, valences);
          ModFile twin = byName.putIfAbsent(read.mechanism.name(), read);
          if (twin != null) {
            throw new InputException(
                file, "the mechanism " + read.mechanism.name() + " is also in " + twin.path());
          }
        });
    return List.copyOf(byName.values());
  }

  /** Where the file was read from. */
  public Path path() {
    return declared.file;
  }

  /** The mechanism, named by its SUFFIX; for a POINT_PROCESS it is a {@link PointMechanism}. */
  public Mechanism mechanism() {
    return mechanism;
  }

  /** What it does with each ion, such as {@code ca: reads cai, cao; writes ica}. */
  public List<String> ions() {
    return declared.ions.stream().map(IonUse::toString).toList();
  }

  /** Where the mechanism differs from what the file suggests, such as that TABLE is not used. */
  public List<String> notes() {
    return List.copyOf(declared.notes);
  }

  /** The file's values for variables that the model sets, such as {@code celsius}, by name. */
  public Map<String, Double> ignoredValues() {
    return Map.copyOf(declared.ignoredValues);
  }

  Declarations declared() {
    return declared;
  }

  /** The {@code .mod} files directly in a folder, by name. */
  static List<Path> filesIn(Path folder) {
    try (Stream<Path> entries = Files.list(folder)) {
      List<Path> files =
          entries
              .filter(Files::isRegularFile)
              .filter(file -> String.valueOf(file.getFileName()).matches("(?i)[^.].*\\.mod"))
              .sorted()
              .toList();
      if (files.isEmpty()) {
        throw new InputException(folder, "there is no .mod file in this folder");
      }
      return files;
    } catch (IOException e) {
      throw new InputException(folder, "this is not a folder that can be read");
    }
  }

  /** The file's declarations. The valences that it states are added to the map. */
  static List<DeclarationContext> parse(Path file, Map<String, Integer> valences) {
    List<DeclarationContext> declarations = shallow(file, () -> Syntax.read(file));
    for (UseIonContext use : Syntax.find(declarations, UseIonContext.class)) {
      if (use.signed() != null) {
        valences.putIfAbsent(use.NAME().getText(), IonUse.valence(use));
      }
    }
    return declarations;
  }

  static ModFile read(Path file, List<DeclarationContext> parsed, Map<String, Integer> valences) {
    return shallow(file, () -> new ModFile(new Declarations(file, parsed, valences)));
  }

  private static <R> R shallow(Path file, Supplier<R> recursive) {
    try {
      return recursive.get();
    } catch (StackOverflowError e) {
      throw new InputException(file, "expressions, blocks or calls are nested too deeply");
    }
  }
}
