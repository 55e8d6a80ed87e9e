package org.dualcable.mechanisms;

/**
 * A state of another mechanism in the same compartment. See {@link Mechanism#link}.
 *
 * @param defaultTarget {@code mechanism.state}, unless the model links it elsewhere; or empty if
 *     the model must link it
 */
public record Link(String name, String defaultTarget) {}
