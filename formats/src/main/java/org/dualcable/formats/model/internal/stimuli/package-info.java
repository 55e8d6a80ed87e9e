/**
 * What drives a model: electrodes, their commands and waveforms, and spike sources. Start at {@code
 * StimulusSection}.
 */
package org.dualcable.formats.model.internal.stimuli;
