package org.dualcable.mechanisms;

/** An independent source of white noise in each instance. See {@link Mechanism#noise}. */
public record Noise(String name) {}
