package org.dualcable.tuning.fit;

import java.io.Serializable;

/**
 * The state of one start after an evaluation of the loss.
 *
 * @param start its number, from 0
 * @param seconds since it began
 * @param simulations runs of all fitted sweeps so far, whole or cut short
 * @param stage what it is doing, in a few words
 * @param stageLoss the least of what this stage minimises, which may be a pulled run's error
 * @param loss the least loss of any free run so far; infinite while all have diverged
 */
public record Progress(
    int start, double seconds, int simulations, String stage, double stageLoss, double loss)
    implements Serializable {}
