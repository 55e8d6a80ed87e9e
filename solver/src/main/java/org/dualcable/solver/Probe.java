package org.dualcable.solver;

/**
 * A variable at a place, written like {@code soma(0.5).v}.
 *
 * @param variable {@code v}; {@code mechanism.state}; {@code mechanism.state.tau} for that state's
 *     time constant, with all others held; {@code mechanism.parameter}; {@code mechanism.i} for its
 *     outward current; or for an ion such as calcium {@code ica}, {@code eca}, {@code cai} or
 *     {@code cao}; or a parameter or constant of the model, for its value there
 */
public record Probe(Place place, String variable) {
  /** Reads the written form. */
  public static Probe parse(String text) {
    int end = text.indexOf(").");
    if (end < 0) {
      throw new ModelException(
          "'" + text + "' is not a probe; write it like soma(0.5).v or soma(0.5).hh.m");
    }
    return new Probe(Place.parse(text.substring(0, end + 1)), text.substring(end + 2).strip());
  }

  @Override
  public String toString() {
    return place + "." + variable;
  }
}
