package org.dualcable.formats.morphology;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import org.dualcable.formats.InputException;
import org.dualcable.solver.Morphology;

/** Reads reconstructed cells from SWC and Neurolucida text files. */
public final class MorphologyFiles {
  private MorphologyFiles() {}

  /** Whether the name ends in {@code .swc} or {@code .asc}, in any letter case. */
  public static boolean isMorphology(Path file) {
    return hasExtension(file, ".swc") || hasExtension(file, ".asc");
  }

  /**
   * Reads a file in the format that its extension names.
   *
   * @param warnings told, with the file's name, of whatever was left out or looks doubtful
   * @throws InputException if the file cannot be read, or does not describe one usable cell
   */
  public static Morphology read(Path file, MorphologyOptions options, Consumer<String> warnings) {
    MorphologyInput input = new MorphologyInput(file, options, warnings);
    List<TracedSection> sections;
    if (hasExtension(file, ".swc")) {
      sections = SwcReader.read(input);
    } else if (hasExtension(file, ".asc")) {
      sections = AscReader.read(input);
    } else {
      throw input.error("a morphology's name must end in .swc or .asc (Neurolucida text)");
    }
    Morphology cell = MorphologyBuilder.of(DetachedTrees.resolve(sections, input), input);
    Plausibility.check(cell, input);
    return cell;
  }

  private static boolean hasExtension(Path file, String extension) {
    return file.toString().toLowerCase(Locale.ROOT).endsWith(extension);
  }
}
