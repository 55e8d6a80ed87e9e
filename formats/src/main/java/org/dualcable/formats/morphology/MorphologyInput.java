package org.dualcable.formats.morphology;

import java.nio.file.Path;
import java.util.function.Consumer;
import org.dualcable.formats.InputException;
import org.dualcable.solver.Morphology.Point;

/** The file being read, with its options and the place for its warnings. */
record MorphologyInput(Path file, MorphologyOptions options, Consumer<String> warnings) {
  private static final double MAX_COORDINATE = 1e12;

  /** A point in µm from the file's numbers. A diameter that the file lacks is NaN. */
  Point point(int line, double x, double y, double z, double diameter) {
    if (!(diameter >= 0) && options.minRadius() == 0) {
      throw error(
          line,
          "the radius is negative or missing; set min_radius (in um) to give such points a radius");
    }
    double scale = options.scale().orElse(1);
    double mended = Math.max(diameter >= 0 ? diameter * scale : 0, 2 * options.minRadius());
    if (!((Math.abs(x) + Math.abs(y) + Math.abs(z)) * scale + mended < MAX_COORDINATE)) {
      throw error(line, "a coordinate or the radius is far too large for a cell");
    }
    return new Point(x * scale, y * scale, z * scale, mended);
  }

  InputException error(String cause) {
    return new InputException(file, cause);
  }

  InputException error(int line, String cause) {
    return new InputException(file, line, cause);
  }

  void warn(String message) {
    warnings.accept(file + ": " + message);
  }
}
