package org.dualcable.solver.internal.stimuli;

/** A mechanism that passes no current, and gives a variable of its compartment its value. */
public interface VariableSource {
  /**
   * A parameter or link such as {@code pas.g}, or an ion's {@code ek}, {@code ki} or {@code ko}.
   */
  String variable();
}
