/**
 * Axon binary files. Start at {@code AbfReader}; each version has a layout that gives the same
 * {@code AbfHeader}.
 */
package org.dualcable.formats.recording.internal.abf;
