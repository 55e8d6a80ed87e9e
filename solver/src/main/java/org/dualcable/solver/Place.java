package org.dualcable.solver;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A compartment, written {@code [cell.]section(x)} for the one that contains the fraction x of a
 * section, or {@code [cell.]sample(id)} for the one that holds a sample of a reconstruction.
 *
 * @param cell the cell's name, or empty in a model with one cell
 * @param section the section's name, or {@code sample}
 * @param x the fraction, or the sample's id
 */
public record Place(String cell, String section, double x) {
  private static final Pattern FORM =
      Pattern.compile(
          "(?:([^.()]+)\\.)?([^.()]+)\\(\\s*([-+]?(?:\\d+\\.?\\d*|\\.\\d+)(?:[eE][-+]?\\d+)?)\\s*\\)");

  /** Reads the written form. */
  public static Place parse(String text) {
    Matcher match = FORM.matcher(text.strip());
    if (!match.matches()) {
      throw new ModelException(
          "'" + text + "' is not a place; write it like soma(0.5), cell.dend(0.2) or sample(12)");
    }
    String cell = match.group(1) == null ? "" : match.group(1).strip();
    return new Place(cell, match.group(2).strip(), Double.parseDouble(match.group(3)));
  }

  @Override
  public String toString() {
    String position = x == Math.rint(x) ? Long.toString((long) x) : Double.toString(x);
    return (cell.isEmpty() ? "" : cell + ".") + section + "(" + position + ")";
  }
}
