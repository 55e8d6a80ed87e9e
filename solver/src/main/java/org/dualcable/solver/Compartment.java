package org.dualcable.solver;

/** A node of a cell as it is simulated, in µm, at the model's own parameter values. */
public interface Compartment {
  /** Its centre. */
  Place place();

  /** The region of its section. */
  String region();

  /** Its membrane area; 0 for a branch point, which holds no mechanism. */
  double area();

  /** Its diameter. */
  double diameter();

  /** Its path length from the middle of the soma. */
  double distance();

  /** Its parent's position in the cell's list, or -1. */
  int parent();

  /**
   * The cross-section over the length of the path to its parent. Times a diffusion coefficient,
   * that is the volume exchanged in unit time.
   */
  double coupling();
}
