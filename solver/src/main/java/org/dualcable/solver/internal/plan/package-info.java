/**
 * Takes a model and its meshes, and gives all that a run never changes: the groups of compartments
 * that share a formula, their columns of numbers, the tangent lanes and the order of elimination.
 * Start with {@code Plan}.
 */
package org.dualcable.solver.internal.plan;
