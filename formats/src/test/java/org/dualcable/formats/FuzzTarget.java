package org.dualcable.formats;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.dualcable.formats.model.ModelFile;
import org.dualcable.formats.morphology.MorphologyFiles;
import org.dualcable.formats.morphology.MorphologyOptions;
import org.dualcable.formats.nmodl.ModFile;
import org.dualcable.formats.recording.DamagedRecordings;
import org.dualcable.formats.recording.RecordingOptions;
import org.dualcable.solver.Morphology;

/**
 * What {@code .ci/fuzz} gives to Jazzer. Whatever the bytes, a reader must give a sound result or
 * an {@link InputException}, and soon.
 */
public final class FuzzTarget {
  private static FuzzTarget current;

  private final String extension;
  private final Path file;
  private final Path emptyFolder;

  /** For the format with this extension. Its files go in the folder. */
  FuzzTarget(String extension, Path folder, FileSystem empty) {
    this.extension = extension;
    file = folder.resolve("input." + extension);
    emptyFolder = empty.getPath("/");
  }

  /**
   * The paths in a model or an INCLUDE must not lead to this machine's files, so they lead here.
   */
  static FileSystem emptyFileSystem(Path folder) throws IOException {
    return FileSystems.newFileSystem(folder.resolve("empty.zip"), Map.of("create", true));
  }

  public static void fuzzerInitialize(String[] extensionAndFolder) throws IOException {
    Path folder = Path.of(extensionAndFolder[1]);
    current = new FuzzTarget(extensionAndFolder[0], folder, emptyFileSystem(folder));
  }

  public static void fuzzerTestOneInput(byte[] bytes) throws IOException {
    current.read(bytes);
  }

  void read(byte[] bytes) throws IOException {
    try {
      switch (extension) {
        case "toml" -> ModelFile.read(Files.write(emptyFolder.resolve("model.toml"), bytes));
        case "mod" -> ModFile.read(Files.write(emptyFolder.resolve("input.mod"), bytes));
        case "swc", "asc" -> {
          Morphology cell =
              MorphologyFiles.read(
                  Files.write(file, bytes), MorphologyOptions.defaults(), warning -> {});
          assertThat(cell.area() + cell.length()).isFinite();
        }
        default -> DamagedRecordings.assertSound(Files.write(file, bytes), options(bytes.length));
      }
    } catch (InputException refusal) {
      assertThat(refusal.getMessage()).isNotBlank();
    }
  }

  /** The length picks the options, so that an input is still a plain file. */
  private static RecordingOptions options(int length) {
    RecordingOptions defaults = RecordingOptions.defaults();
    return switch (length % 5) {
      case 1 ->
          defaults
              .withUnit("pA")
              .withTimeUnit("s")
              .withStimulusUnit("mV")
              .withOverridingUnits(true);
      case 2 -> defaults.withSampleRate(1000).withStimulusAs("step");
      case 3 -> defaults.asSignalIn("nA").withChannel("1");
      default -> defaults;
    };
  }
}
