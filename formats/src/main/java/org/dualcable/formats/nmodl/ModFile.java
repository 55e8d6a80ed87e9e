package org.dualcable.formats.nmodl;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.dualcable.formats.InputException;
import org.dualcable.formats.nmodl.internal.mechanism.LoadedFile;
import org.dualcable.formats.nmodl.internal.mechanism.ModLibrary;
import org.dualcable.formats.nmodl.internal.symbolic.FunctionTable;
import org.dualcable.formats.nmodl.internal.syntax.IonUse;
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
  private final LoadedFile loaded;

  private ModFile(LoadedFile loaded) {
    this.loaded = loaded;
  }

  /**
   * Reads a file. As in NEURON, another file in its folder may give an ion's VALENCE.
   *
   * @throws InputException naming the line and construct that cannot be run
   */
  public static ModFile read(Path file) {
    return new ModFile(ModLibrary.read(file));
  }

  /**
   * Reads files, and all {@code .mod} files directly in folders.
   *
   * @throws InputException listing all that cannot be run, or if two have the same name
   */
  public static List<ModFile> readAll(List<Path> filesAndFolders) {
    ModLibrary library = new ModLibrary(filesAndFolders);
    if (library.refused.size() == 1) {
      throw library.refused.get(0).reason();
    } else if (!library.refused.isEmpty()) {
      throw new InputException(
          library.refused.get(0).file(), "this and other files are refused:" + library.refusals());
    }
    return library.byName().values().stream().map(ModFile::new).toList();
  }

  /**
   * This file with the values of a FUNCTION_TABLE, which is linear between the points and level
   * beyond them. A mechanism cannot run until each table that it uses has values.
   *
   * @throws IllegalArgumentException if there is no such table, or x does not rise
   */
  public ModFile withTable(String name, double[] x, double[] y) {
    FunctionTable table =
        new FunctionTable(Arrays.stream(x).boxed().toList(), Arrays.stream(y).boxed().toList());
    return new ModFile(loaded.withTable(name, table));
  }

  /**
   * This file with another value for a PARAMETER that bounds a loop or chooses an element of an
   * array. Such a one is not among the mechanism's parameters; {@link #notes} names it.
   *
   * @throws IllegalArgumentException if it is no such PARAMETER
   */
  public ModFile withConstant(String name, double value) {
    return new ModFile(loaded.withConstant(name, value));
  }

  /** Where the file was read from. */
  public Path path() {
    return loaded.declared.file;
  }

  /** The mechanism, named by its SUFFIX; for a POINT_PROCESS it is a {@link PointMechanism}. */
  public Mechanism mechanism() {
    return loaded.mechanism;
  }

  /** What it does with each ion, such as {@code ca: reads cai, cao; writes ica}. */
  public List<String> ions() {
    return loaded.declared.neuron.ions.stream().map(IonUse::toString).toList();
  }

  /** Where the mechanism differs from what the file suggests, such as that TABLE is not used. */
  public List<String> notes() {
    return List.copyOf(loaded.declared.notes);
  }
}
