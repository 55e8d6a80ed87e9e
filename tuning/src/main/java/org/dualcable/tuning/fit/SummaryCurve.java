package org.dualcable.tuning.fit;

import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Consumer;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.Quantity;
import org.jspecify.annotations.Nullable;

/**
 * How a family of runs becomes a curve, such as peak current against voltage. The model runs once
 * for each value of a constant, and one number is measured on each run. Immutable.
 *
 * <pre>{@code
 * SummaryCurve activation =
 *     SummaryCurve.of(Kind.PEAK, "x").inSegment(1).overDrivingForce(Quantity.of(60)).normalised();
 * }</pre>
 */
public final class SummaryCurve {
  /** What is measured on each run. */
  public enum Kind {
    /** The value that is furthest from 0. */
    PEAK,
    /** The lowest value, such as the peak of an inward current beside an outward one. */
    MINIMUM,
    /** The highest value. */
    MAXIMUM,
    /** The last value, or the mean over the window if there is one. */
    STEADY,
    /** The time constant in ms of an exponential that is fitted up to the peak. */
    RISE,
    /** The time constant in ms of an exponential that is fitted from the peak on. */
    DECAY;

    /** Whether it is a time, and not a value of the probe. */
    public boolean isTime() {
      return this == RISE || this == DECAY;
    }
  }

  private final Kind kind;
  private final String constant;
  private int segment;
  private int reference;
  private double power = 1;
  private boolean normalised;
  private Target.@Nullable Window window;
  private @Nullable Quantity reversal;

  private SummaryCurve(Kind kind, String constant) {
    this.kind = kind;
    this.constant = constant;
  }

  /** A measure of the whole run, against one of the model's constants. */
  public static SummaryCurve of(Kind kind, String constant) {
    return new SummaryCurve(kind, constant);
  }

  /** Measured during one segment of the clamp's command, counted from 1. */
  public SummaryCurve inSegment(int number) {
    return changed(copy -> copy.segment = counted(number));
  }

  /** Measured between two times in ms, which count from the segment's start. */
  public SummaryCurve withWindow(double from, double to) {
    if (from < 0) {
      throw new ModelException("a curve's window cannot begin before its segment");
    }
    return changed(copy -> copy.window = new Target.Window(from, to));
  }

  /** Divided by the same measure in another segment of the run, as for recovery. */
  public SummaryCurve relativeTo(int number) {
    return changed(copy -> copy.reference = counted(number));
  }

  /** Divided by the segment's voltage less a reversal potential, which gives a conductance. */
  public SummaryCurve overDrivingForce(Quantity reversalPotential) {
    if (kind.isTime()) {
      throw new ModelException("a time constant cannot be divided by a driving force");
    }
    return changed(copy -> copy.reversal = reversalPotential);
  }

  /** Scaled so that its largest point is 1, or -1 where that of the data is negative. */
  public SummaryCurve normalised() {
    return changed(copy -> copy.normalised = true);
  }

  /**
   * With a power n. A rise is then fitted by (1 - exp(-t / τ))ⁿ, and a steady value is raised to
   * it, as for m³.
   */
  public SummaryCurve withPower(double exponent) {
    if (kind != Kind.RISE && kind != Kind.STEADY) {
      throw new ModelException("only a rise or a steady value has a power");
    }
    if (!(exponent > 0) || Double.isInfinite(exponent)) {
      throw new ModelException("a power must be a positive number, not " + exponent);
    }
    return changed(copy -> copy.power = exponent);
  }

  /** What is measured. */
  public Kind kind() {
    return kind;
  }

  /** The constant that takes each value of x. */
  public String constant() {
    return constant;
  }

  /** The segment that is measured, if it is not the whole run. */
  public OptionalInt segment() {
    return segment == 0 ? OptionalInt.empty() : OptionalInt.of(segment);
  }

  /** The segment that it is divided by. */
  public OptionalInt reference() {
    return reference == 0 ? OptionalInt.empty() : OptionalInt.of(reference);
  }

  /** The part of the segment that is measured. */
  public Optional<Target.Window> window() {
    return Optional.ofNullable(window);
  }

  /** The reversal potential of its driving force, mV. */
  public Optional<Quantity> reversal() {
    return Optional.ofNullable(reversal);
  }

  /** Whether it is scaled by its largest point. */
  public boolean isNormalised() {
    return normalised;
  }

  /** The power, which is 1 by default. */
  public double power() {
    return power;
  }

  private static int counted(int number) {
    if (number < 1) {
      throw new ModelException("segments are counted from 1, so there is no " + number);
    }
    return number;
  }

  private SummaryCurve changed(Consumer<SummaryCurve> change) {
    SummaryCurve copy = new SummaryCurve(kind, constant);
    copy.segment = segment;
    copy.reference = reference;
    copy.power = power;
    copy.normalised = normalised;
    copy.window = window;
    copy.reversal = reversal;
    change.accept(copy);
    return copy;
  }
}
