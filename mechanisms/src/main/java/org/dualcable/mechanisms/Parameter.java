package org.dualcable.mechanisms;

/** A number that a model may set, fit and differentiate by. See {@link Mechanism#parameter}. */
public record Parameter(String name, double defaultValue, Unit unit) {}
