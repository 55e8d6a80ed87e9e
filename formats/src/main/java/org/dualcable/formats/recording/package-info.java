/**
 * Reads intracellular recordings. It takes a file in one of the formats of acquisition software and
 * gives sweeps in ms, mV and nA, each with its stimulus.
 *
 * <p>Start at {@link org.dualcable.formats.recording.RecordingFiles}, which picks a reader. Every
 * reader hands its sweeps to a {@code RecordingBuilder}, which makes the checks that all share.
 */
package org.dualcable.formats.recording;
