/**
 * Takes the recorded blocks, decides which variables must be states, and gives a mechanism that
 * runs over any number type. Start at {@code RecordedBlocks}.
 */
package org.dualcable.formats.nmodl.internal.mechanism;
