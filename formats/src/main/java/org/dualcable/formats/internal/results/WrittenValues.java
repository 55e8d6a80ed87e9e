package org.dualcable.formats.internal.results;

import org.dualcable.formats.internal.NumberText;
import org.dualcable.formats.model.ModelFile;

/** Shows values of one parameter or constant in the unit that its file writes it in. */
public record WrittenValues(ModelFile file, String name) {
  /** The unit; empty if it is not known. */
  public String unit() {
    return file.writtenUnit(name).filter(symbol -> !symbol.equals("1")).orElse("");
  }

  /** A value of the model, in that unit. */
  public double of(double value) {
    return file.inWrittenUnit(name, value);
  }

  /** Such as {@code 56 mS/cm2}. */
  public String text(double value) {
    return (NumberText.brief(of(value)) + " " + unit()).strip();
  }
}
