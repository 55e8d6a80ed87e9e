/**
 * Keeps the runs of a start on disk, so that an interrupted fit can replay them and go on. {@link
 * FitCheckpoint} is the file, and {@link Journal} the replay.
 */
package org.dualcable.tuning.fit.internal.checkpoint;
