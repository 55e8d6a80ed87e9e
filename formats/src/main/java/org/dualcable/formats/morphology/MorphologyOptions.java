package org.dualcable.formats.morphology;

import java.util.OptionalDouble;

/** How to read a morphology, and how to mend a faulty one. Immutable. */
public final class MorphologyOptions {
  /** What the samples of an SWC file stand for. */
  public enum SwcConvention {
    /** The sections that NEURON's Import3d makes. */
    NEURON,
    /** A truncated cone of the child's type from every sample to its parent. */
    FRUSTA
  }

  /** What to do with trees that are not connected to the soma's. */
  public enum Detached {
    /** Refuse the file. */
    REFUSE,
    /** Keep only the soma's tree, or the longest tree if there is no soma. */
    DROP,
    /** Wire each to the middle of the soma, with no membrane or resistance in between. */
    ATTACH
  }

  private final SwcConvention swcConvention;
  private final OptionalDouble scale;
  private final double minRadius;
  private final Detached detached;

  private MorphologyOptions(
      SwcConvention swcConvention, OptionalDouble scale, double minRadius, Detached detached) {
    this.swcConvention = swcConvention;
    this.scale = scale;
    this.minRadius = minRadius;
    this.detached = detached;
  }

  /** NEURON's convention, lengths in µm, and no mending. */
  public static MorphologyOptions defaults() {
    return new MorphologyOptions(SwcConvention.NEURON, OptionalDouble.empty(), 0, Detached.REFUSE);
  }

  /** Sets the convention for SWC files. Other formats ignore it. */
  public MorphologyOptions withSwcConvention(SwcConvention convention) {
    return new MorphologyOptions(convention, scale, minRadius, detached);
  }

  /**
   * Multiplies coordinates and radii: 0.001 for a file in nm. Any scale, 1 included, also turns off
   * the check that the cell has a likely size.
   *
   * @throws IllegalArgumentException unless the factor is positive and finite
   */
  public MorphologyOptions withScale(double factor) {
    if (!(factor > 0 && Double.isFinite(factor))) {
      throw new IllegalArgumentException("scale must be a positive number, not " + factor);
    }
    return new MorphologyOptions(swcConvention, OptionalDouble.of(factor), minRadius, detached);
  }

  /**
   * Raises every smaller or missing radius to this one, in µm, after scaling.
   *
   * @throws IllegalArgumentException if the radius is negative or not finite
   */
  public MorphologyOptions withMinRadius(double radius) {
    if (!(radius >= 0 && Double.isFinite(radius))) {
      throw new IllegalArgumentException("min_radius must be 0 or more, not " + radius);
    }
    return new MorphologyOptions(swcConvention, scale, radius, detached);
  }

  /** Sets what to do with a file that holds several trees. */
  public MorphologyOptions withDetached(Detached treatment) {
    return new MorphologyOptions(swcConvention, scale, minRadius, treatment);
  }

  SwcConvention swcConvention() {
    return swcConvention;
  }

  OptionalDouble scale() {
    return scale;
  }

  double minRadius() {
    return minRadius;
  }

  Detached detached() {
    return detached;
  }
}
