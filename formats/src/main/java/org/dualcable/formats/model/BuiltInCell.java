package org.dualcable.formats.model;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.dualcable.formats.InputException;
import org.dualcable.formats.model.internal.builtin.CellTemplate;
import org.dualcable.formats.recording.RecordingOptions;

/**
 * The model that {@code dualcable fit RECORDING} fits: a small cell whose start is read off the
 * recording, with the even sweeps as its targets and the odd ones held out. Give it to {@link
 * FitFile#of}.
 */
public final class BuiltInCell {
  private BuiltInCell() {}

  /**
   * The model for one cell's recordings under current clamp. A folder stands for the files in it,
   * and those that are left out are named in {@link ModelFile#warnings}.
   *
   * @throws InputException if a file cannot be read, or the even sweeps have no voltage or stimulus
   */
  public static ModelFile read(List<Path> recordings, RecordingOptions options) {
    List<String> leftOut = new ArrayList<>();
    String text = text(recordings, options, leftOut::add);
    ModelFile file =
        ModelFile.parse(text, CellTemplate.folder(recordings.get(0)), ModelOptions.defaults());
    file.reader.warnings.addAll(leftOut);
    return file;
  }

  /**
   * That model's text, to edit or to give to {@link ModelFile#parse}. Its paths are relative to the
   * folder in which the first of the files or folders lies.
   *
   * @param warnings told of the files that are left out
   * @throws InputException as {@link #read} does
   */
  public static String text(
      List<Path> recordings, RecordingOptions options, Consumer<String> warnings) {
    if (recordings.isEmpty()) {
      throw new IllegalArgumentException("the built-in cell needs a recording to start from");
    }
    return CellTemplate.text(recordings, options, warnings);
  }
}
