/**
 * Takes a file's declarations, runs its blocks over recorded numbers by NEURON's methods, and gives
 * each variable's new value as an expression. Start at {@code Blocks}.
 */
package org.dualcable.formats.nmodl.internal.blocks;
