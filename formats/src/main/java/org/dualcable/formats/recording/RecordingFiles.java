package org.dualcable.formats.recording;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Consumer;
import org.dualcable.formats.InputException;
import org.dualcable.formats.internal.ForeignFormats;
import org.dualcable.formats.recording.internal.RecordingBuilder;
import org.dualcable.formats.recording.internal.SweepListing;
import org.dualcable.formats.recording.internal.abf.AbfReader;
import org.dualcable.formats.recording.internal.igor.IgorReader;
import org.dualcable.formats.recording.internal.nwb.NwbReader;
import org.dualcable.formats.recording.internal.text.AtfReader;
import org.dualcable.formats.recording.internal.text.TextReader;

/** Reads intracellular recordings: ABF 1 and 2, NWB 2, ATF, Igor binary waves and text tables. */
public final class RecordingFiles {
  private static final Set<String> EXTENSIONS =
      Set.of("abf", "nwb", "ibw", "atf", "csv", "tsv", "txt", "dat");

  private RecordingFiles() {}

  /** Whether the name has one of the usual extensions of recordings, in any letter case. */
  public static boolean isRecording(Path file) {
    return EXTENSIONS.contains(extension(file));
  }

  /**
   * Reads a file in the format that its extension names. Any other extension means a text table.
   *
   * @throws InputException if the file cannot be read, is damaged, or leaves its units in doubt
   */
  public static Recording read(Path file, RecordingOptions options) {
    return open(file, options, warning -> {}).loaded();
  }

  /**
   * Lists a file's sweeps, and reads each only when its samples or its stimulus are asked for. That
   * may then throw an {@link InputException}, so the file must stay as it is. Nothing is left open.
   *
   * @param warnings told of each of {@link Recording#warnings}, which grow as sweeps are read
   * @throws InputException as {@link #read} does
   */
  public static Recording open(Path file, RecordingOptions options, Consumer<String> warnings) {
    RecordingBuilder builder = new RecordingBuilder(file, options.values, warnings);
    SweepListing found = list(builder);
    Path stimuli = options.values.stimulusFile;
    if (stimuli != null) {
      builder.takeStimuliFrom(how -> list(new RecordingBuilder(stimuli, how, builder::passOn)));
    }
    List<Sweep> sweeps =
        found.sweeps().stream()
            .map(each -> new Sweep(each.name(), each.isVoltageClamp(), each::samples))
            .toList();
    return new Recording(file, found.format(), sweeps, builder::warnings, found.leftOut());
  }

  private static SweepListing list(RecordingBuilder builder) {
    ForeignFormats.refuse(builder.file);
    return switch (extension(builder.file)) {
      case "abf" -> AbfReader.read(builder);
      case "nwb" -> NwbReader.read(builder);
      case "ibw" -> IgorReader.read(builder);
      case "atf" -> AtfReader.read(builder);
      default -> TextReader.read(builder);
    };
  }

  private static String extension(Path file) {
    String name = file.toString();
    return name.substring(name.lastIndexOf('.') + 1).toLowerCase(Locale.ROOT);
  }
}
