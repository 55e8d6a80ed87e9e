/**
 * NEURON's NMODL files as mechanisms. Start at {@link org.dualcable.formats.nmodl.ModFile}.
 *
 * <p>A file passes through {@code internal.syntax}, {@code internal.blocks} and {@code
 * internal.mechanism}, which all use the algebra of {@code internal.symbolic}. {@link
 * org.dualcable.formats.nmodl.ModComparison} checks the result against NEURON itself.
 */
package org.dualcable.formats.nmodl;
