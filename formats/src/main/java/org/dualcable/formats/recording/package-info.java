/**
 * Reads intracellular recordings. It takes a file in one of the formats of acquisition software and
 * gives sweeps in ms, mV and nA, each with its stimulus.
 *
 * <p>Start at {@link org.dualcable.formats.recording.RecordingFiles}, which picks a reader. Each
 * format has a package under {@code internal}.
 */
package org.dualcable.formats.recording;
