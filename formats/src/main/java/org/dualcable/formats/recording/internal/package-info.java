/**
 * What the readers of all formats share. Start at {@code RecordingBuilder}, to which a reader hands
 * each {@code StoredSweep}. A {@code SweepLoader} reads one when it is wanted, {@code UnitRules}
 * settles its units, and {@code SampledStimuli} makes its stimulus.
 */
package org.dualcable.formats.recording.internal;
