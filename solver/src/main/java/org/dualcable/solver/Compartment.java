package org.dualcable.solver;

/**
 * A node of a cell as it is simulated, in µm, at the model's own parameter values.
 *
 * @param place its centre
 * @param area its membrane area; 0 for a branch point, which holds no mechanism
 * @param distance its path length from the middle of the soma
 * @param parent its parent's position in the cell's list, or -1
 * @param coupling the cross-section over the length of the path to its parent; times a diffusion
 *     coefficient, that is the volume exchanged in unit time
 */
public record Compartment(
    Place place,
    String region,
    double area,
    double diameter,
    double distance,
    int parent,
    double coupling) {}
