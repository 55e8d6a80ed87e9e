/**
 * How each parameter is searched. From its bounds and its use in the model, {@link ParameterScale}
 * chooses a linear or a logarithmic coordinate, in which a change of 1 means about as much for all.
 */
package org.dualcable.tuning.fit.internal.parameters;
