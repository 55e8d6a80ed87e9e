/**
 * Reads reconstructed cells. It takes an SWC or Neurolucida file and gives the solver's {@link
 * org.dualcable.solver.Morphology}.
 *
 * <p>Start at {@link org.dualcable.formats.morphology.MorphologyFiles}. A reader gives a list of
 * {@code TracedSection}s, {@code DetachedTrees} makes one tree of them, and {@code
 * MorphologyBuilder} names its branches.
 */
package org.dualcable.formats.morphology;
