/**
 * What reaches a cell from outside its equations: spikes, noise and the samples of waveforms. Start
 * with {@code Spikes}.
 */
package org.dualcable.solver.internal.events;
